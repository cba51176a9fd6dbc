// Evidence that the problem's own functions grow, or steepen, without bound along a run.
import { plural } from '../../src/formats/spelling.ts';
import { add, maxAbs, norm, scale, toVector, type Numbers, type Vector } from '../../src/linalg/vector.ts';
import { arbitraryVector } from '../../src/oracle-linalg/arbitrary.ts';
import type { Evaluation } from '../../src/riptrm/problem.ts';
import type { LocalProblem } from '../barrier/local-problem.ts';
import type { Frame } from '../geometry/frame.ts';
import { halvings } from '../measure/rate.ts';
import { GROWTH } from '../measure/tolerance.ts';
import {
  change,
  isFiniteSample,
  looksUnbounded,
  valuesOf,
  type Curve,
  type Evidence,
  type Sample,
} from './evidence.ts';
import type { RecordedIterate, RunHistory } from './history.ts';

/** Whether `sign` times a quantity grows without bound. A run that blows up may overflow before it shows a trend. */
const unbounded =
  (name: string, curve: Pick<Curve, 'y' | 'scale'>, sign: number, measure: (values: Evaluation) => number) =>
  (run: RunHistory): Evidence => {
    const along = (iterates: RecordedIterate[]): Sample[] =>
      iterates
        .map(({ index, x }): Sample => [index, measure(run.problem.evaluate(toVector(x)))])
        .filter(isFiniteSample);
    const points = along(run.records());
    const [all, course] = [points, along(run.course())].map((samples) => samples.map(([, value]) => sign * value));
    const explodes = !run.converged && Math.max(...all) - all[0] > GROWTH.explosive * Math.max(1, Math.abs(all[0]));
    return {
      // A run that converges should come to rest, so there a smaller growth is already telling.
      violated: explodes || looksUnbounded(course, run.converged ? GROWTH.unsettled : GROWTH.steady),
      summary: `${name} ${change(points)} in ${plural(run.counts.all, 'iteration')}.`,
      curve: { x: 'iteration', ...curve, points },
    };
  };

export const boundedObjective = unbounded('f', { y: 'f', scale: 'signed-log' }, -1, ({ objective }) => objective);
export const boundedConstraints = unbounded('The largest constraint', { y: 'largest g', scale: 'log' }, 1, (values) =>
  maxAbs(values.constraints),
);

export function boundedConstraintGradients(run: RunHistory): Evidence {
  const steepest = ({ g }: LocalProblem): number => maxAbs(g.map(({ slope }) => slope.value));
  const points = run
    .measureAt(run.outerIterates(), (local, { mu }): Sample => [mu, steepest(local)])
    .filter(isFiniteSample);
  return {
    violated: looksUnbounded(valuesOf(points)),
    summary: `Along the outer iterates the largest ‖grad g‖ ${change(points)}.`,
    curve: { x: 'μ', y: 'largest ‖grad g‖', scale: 'log-log', points },
  };
}

const PROBED_AXES = 4;
const PROBED_ITERATES = 16;
export const PROBED_RADII = 30;

/** Unit tangent vectors, both ways along the first axes, if there is a basis, and along one direction with no symmetry. */
export function probingDirections(frame: Frame): Vector[] {
  const oblique = frame.project(arbitraryVector(frame.dimension, 0));
  const directions = [
    ...(frame.matrixFree ? [] : frame.basis.slice(0, PROBED_AXES)),
    frame.expand(scale(1 / norm(oblique), oblique)),
  ];
  return directions.flatMap((v) => [v, scale(-1, v)]);
}

/** About `PROBED_ITERATES` of them, evenly spaced and ending with the last. */
export const spaced = <Item>(items: readonly Item[]): Item[] =>
  items.filter((_, k) => (items.length - 1 - k) % Math.ceil(items.length / PROBED_ITERATES) === 0);

export type Retract = (x: Numbers, v: Numbers) => Numbers;

/** A trace does not hold its retraction, so by default the probes are straight, which agrees with any to first order. */
export function uniformConstraintContinuity(run: RunHistory, retract: Retract = add): Evidence {
  const iterates = run.problem.constraintCount > 0 ? spaced(run.course()) : [];
  const [allowed] = run.measureAt(
    iterates.slice(0, 1),
    ({ g }) => Math.max(1, maxAbs(g.map(({ value }) => value))) / 2,
  );
  const radii = halvings(1, PROBED_RADII).reverse();
  const points = run.measureAt(iterates, ({ frame, g }, { index }): Sample => {
    const directions = probingDirections(frame);
    const changesMuch = (t: number): boolean =>
      directions.some((v) =>
        run.problem
          .evaluate(toVector(retract(frame.x, scale(t, v))))
          .constraints.some((value, i) => Math.abs(value - g[i].value) > allowed),
      );
    return [index, radii.find(changesMuch) ?? 1];
  });
  const halved = valuesOf(points).map((radius) => Math.log2(points[0][1] / radius));
  return {
    violated: looksUnbounded(halved, Math.log2(GROWTH.steady)),
    summary: `The length of step that can change a constraint by a fixed amount ${change(points)} along the run.`,
    curve: { x: 'iteration', y: 'step that changes g by a fixed amount', scale: 'log', points },
  };
}
