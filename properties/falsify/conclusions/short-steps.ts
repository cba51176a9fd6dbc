// Conclusions about single short steps, and the steps that they are judged on.
import { probingDirections, spaced } from '../../../oracles/assumptions/growth.ts';
import { judgeLadder, type RetractedStep } from '../../../oracles/assumptions/retraction.ts';
import { change } from '../../../oracles/assumptions/evidence.ts';
import { minus } from '../../../oracles/measure/estimate.ts';
import { judgeStaysFeasible, safeStepSize } from '../../../oracles/barrier/gap.ts';
import { Frame } from '../../../oracles/geometry/frame.ts';
import { Geometry } from '../../../oracles/geometry/geometry.ts';
import { fitOrder, halvings, type RateSample } from '../../../oracles/measure/rate.ts';
import { RecordedIteration } from '../../../oracles/iteration/recorded-iteration.ts';
import { LocalProblem } from '../../../oracles/barrier/local-problem.ts';
import { allOf, undecided } from '../../../oracles/measure/verdict.ts';
import { brief } from '../../../src/formats/certificate.ts';
import { norm, scale, toVector } from '../../../src/linalg/vector.ts';
import type { Conclusion, Judgement } from '../family.ts';
import type { CompiledSetup } from '../compiled-setup.ts';
import { judgeGapAlongRun } from './inner-limits.ts';

const HALVING = { largest: 2 ** -5, count: 12 };

/** Ever shorter steps in the setup's direction, each half the one before. */
export function halvingSteps({ setup: { steps, port }, problem, start, retract }: CompiledSetup): RetractedStep[] {
  const geometry = new Geometry(problem.manifold);
  const origin = new Frame(geometry, start.x);
  if (steps && port?.moves) return port.moves.map((move) => ({ ...move, frame: new Frame(geometry, move.x) }));
  const direction = steps ? origin.tangentPart(steps.direction) : origin.basis[0];
  const largest =
    2 ** Math.floor(Math.log2(((steps?.longest ?? HALVING.largest) * origin.reach) / origin.length(direction)));
  return halvings(largest, Number.isFinite(largest) ? HALVING.count : 0).map((t, index) => {
    const frame = steps?.across ? new Frame(geometry, retract(start.x, scale(-t / 2, direction))) : origin;
    const d = frame.tangentPart(scale(t, direction));
    return { index, frame, d, trial: retract(frame.x, d) };
  });
}

/** pred − ared for one step, with y = μ/g. Undefined if the step leaves the feasible set. */
function gapOf(
  { problem, options, accuracy }: CompiledSetup,
  { frame, d, trial }: RetractedStep,
): RateSample | undefined {
  const [local, end] = [frame.x, trial].map((x) => LocalProblem.at(problem, x, accuracy, 'reported'));
  if (!local || !end) return undefined;
  const [mu, t] = [options.mu0, frame.length(d)];
  const y = local.centralMultipliers(mu).map(({ value }) => value);
  const record = { mu, radius: t, x: [...frame.x], y, d: [...d], trial: [...trial] };
  const iteration = new RecordedIteration(record, options, local, end);
  const { value, error } = minus(iteration.predicted(), minus(local.merit(mu), end.merit(mu)));
  return Number.isFinite(value + error) ? { t, remainder: [value], noise: error } : undefined;
}

function judgeGapRate(compiled: CompiledSetup, order: number): Judgement {
  const samples = halvingSteps(compiled).flatMap((move) => gapOf(compiled, move) ?? []);
  const fit = fitOrder(samples);
  const measured = fit ? `falls like ‖d‖^${fit.order.toFixed(2)}` : 'stays within rounding';
  const visible = samples.filter(({ remainder, noise }) => norm(remainder) > noise / 100);
  const points = visible.map(({ t, remainder }) => [t, norm(remainder)] as const);
  const complete = samples.length === HALVING.count;
  return {
    verdict: complete
      ? judgeLadder('pred − ared', samples, order, 1)
      : undecided('pred − ared is not finite on every step'),
    summary: `|pred − ared| ${measured}.`,
    curve: { x: '‖d‖', y: '|pred − ared|', scale: 'log-log', points, slopes: [2, 3] },
  };
}

export const gapIsQuadratic: Conclusion = {
  law: 'barrier/gap-rate',
  source: 'lemm:diffpredared',
  statement: '|pred − ared| ≤ C·‖d‖² for short steps d, with one C for all the iterates.',
  judge: (compiled) => (compiled.setup.steps ? judgeGapRate(compiled, 2) : judgeGapAlongRun(compiled)),
};

export const gapIsCubic: Conclusion = {
  law: 'barrier/gap-rate-central',
  statement: 'With y = μ/g, |pred − ared| = O(‖d‖³).',
  judge: (compiled) => judgeGapRate(compiled, 3),
};

/** Steps of a few lengths within the radius, because a constraint may oscillate. */
const PROBED_LENGTHS = 8;

/** At iterates all along the run, steps in every direction within the radius that is safe at the start. */
export function stepsAlong({ run, retract, setup: { port } }: CompiledSetup) {
  const history = run();
  const records = history.records();
  const [radius = NaN] = history.measureAt(records.slice(0, 1), (local) => safeStepSize(local, local.frame.basis[0]));
  const iterates = history.measureAt(spaced(records), (local, { index }) => {
    const { frame } = local;
    const recorded: RetractedStep[] | undefined = port?.moves
      ?.filter((move) => move.index === index)
      .map((move) => ({ ...move, frame }));
    if (recorded) return recorded.length > 0 ? { local, moves: recorded } : undefined;
    const steps = probingDirections(frame).flatMap((v) => halvings(radius, PROBED_LENGTHS).map((t) => scale(t, v)));
    return { local, moves: steps.map((d) => ({ index, frame, d, trial: retract(frame.x, d) })) };
  });
  return { radius, iterates };
}

export const oneRadiusIsSafe: Conclusion = {
  law: 'barrier/short-steps-stay-feasible',
  source: 'lemm:ineqfunbound',
  statement: 'There is one radius within which no step from any iterate comes near the boundary.',
  judge(compiled) {
    const { radius, iterates } = stepsAlong(compiled);
    const probed = iterates.map(({ local, moves }) => {
      const ends = moves.map(({ trial }) => compiled.problem.evaluate(toVector(trial)).constraints);
      const least = Math.min(...ends.flatMap((g) => [...g]));
      return { verdict: allOf(ends.map((g) => judgeStaysFeasible(local, g))), point: [moves[0].index, least] as const };
    });
    const points = probed.map(({ point }) => point);
    const level = { value: 0, label: 'the boundary' };
    return {
      verdict: allOf(probed.map(({ verdict }) => verdict)),
      summary: `Within the radius ${brief(radius)}, which is safe at the start, the least g ${change(points)} along the run.`,
      curve: { x: 'iteration', y: `least g within ${brief(radius)}`, scale: 'signed-log', points, level },
    };
  },
};
