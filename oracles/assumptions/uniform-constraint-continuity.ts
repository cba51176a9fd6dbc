import { add, maxAbs, scale, toVector } from '../../src/linalg/vector.ts';
import type { LocalProblem } from '../local/local-problem.ts';
import { halvings } from '../measure/rate.ts';
import type { Assumption } from './assumption.ts';
import type { Evidence } from './evidence.ts';
import { probingDirections, type Retract } from './runs/case.ts';
import type { RunHistory } from './runs/history.ts';
import { change, growthOf, looksUnbounded, spaced, valuesOf } from './runs/trends.ts';
import { GROWTH, PROBES } from './thresholds.ts';

/** The most that a step of each length changes a constraint by. */
function changeOver({ setting }: RunHistory, retract: Retract, { frame, g }: LocalProblem): (t: number) => number {
  const directions = probingDirections(frame);
  return (t) => {
    const ends = directions.map((v) => setting.problem.evaluate(toVector(retract(frame.x, scale(t, v)))).constraints);
    return maxAbs(ends.flatMap((end) => g.map(({ value }, i) => end[i] - value || 0)));
  };
}

/** Whether ever shorter steps change a constraint by a fixed amount: half of the largest at the first iterate. */
function modulusOfContinuity(run: RunHistory, retract: Retract): Evidence {
  const iterates = run.setting.problem.constraintCount > 0 ? spaced(run.trendIterates()) : [];
  const amount = Math.max(1, ...(run.interior(iterates)[0]?.local.g.map(({ value }) => value) ?? [])) / 2;
  const lengths = halvings(1, PROBES.halvings).reverse();
  const points = run.samples(iterates, (local) => {
    const changeAt = changeOver(run, retract, local);
    return lengths.find((t) => changeAt(t) > amount) ?? 1;
  });
  const halved = valuesOf(points).map((length) => Math.log2(points[0][1] / length));
  return {
    violated: looksUnbounded(halved, Math.log2(GROWTH.steady)),
    summary: `The length of step that can change a constraint by a fixed amount ${change(points)} along the run.`,
    curve: { x: 'iteration', y: 'step that changes g by a fixed amount', scale: 'log', points },
  };
}

export const uniformConstraintContinuity: Assumption = {
  source: 'the assumption of uniformly continuous constraints, Section 4.2',
  statement: 'A short step changes the constraints little, with one meaning of "short" for all the inner iterates.',
  // A trace does not hold its retraction, so the probes are straight, which agrees with any to first order.
  inRun: (run) => modulusOfContinuity(run, add),
  *inCase({ run, retract }) {
    yield modulusOfContinuity(run(), retract);
    const overFixedStep = (at: LocalProblem): number => changeOver(run(), retract, at)(PROBES.reach * at.frame.reach);
    yield growthOf(run(), 'change in g over a fixed step', overFixedStep);
  },
  alongRay: (ray) => ray.rising(2, 'its slope has no bound'),
};
