// The paper's limits, each through the finite bound that implies it.
import { norm, type Numbers } from '../../src/linalg/vector.ts';
import type { TraceRecord } from '../../src/riptrm/trace.ts';
import { LocalProblem } from '../local/local-problem.ts';
import { magnitude, over, times, type VectorEstimate } from '../measure/estimate.ts';
import { noiseFloor, toleranceFor } from '../measure/tolerance.ts';
import { allOf, atLeast, atMost, claim, jointly, skipped, undecided, type Verdict } from '../measure/verdict.ts';
import type { FinishedRun } from './answer.ts';
import { judgeCurvatureOff, leastEigenvalue } from './stationarity.ts';

interface Pair {
  readonly x: Numbers;
  readonly y: Numbers;
}

function localProblemOf({ problem, accuracy }: FinishedRun, { x, y }: Pair) {
  const local = LocalProblem.at(problem, x, accuracy, 'reported');
  if (!local?.g.every(({ value }, i) => value > 0 && y[i] > 0)) return undefined;
  return { local, y: local.multipliers(y) };
}
const NOT_INTERIOR = undecided('an iterate is not clearly a point of the manifold with g > 0 and y > 0');
type Interior = NonNullable<ReturnType<typeof localProblemOf>>;

type Trace = readonly TraceRecord[];
/** Only a trace shows that a solver has inner loops at all. */
const NO_TRACE = skipped('solve returns no trace');

/** Where each inner loop ended, with its μ and the index of its last record. */
const outerIterates = ({ result, accuracy }: FinishedRun, trace: Trace) =>
  trace.flatMap(({ mu }, record) => {
    const next = trace.at(record + 1);
    const ended = next ? next.mu < mu * (1 - toleranceFor(accuracy, 1).relative) : result.status === 'converged';
    return ended ? [{ iterate: next ?? result, mu, record }] : [];
  });

function afterInnerLoop(run: FinishedRun, trace: Trace, judge: (end: Interior, start: Interior) => Verdict): Verdict {
  if (trace.length === 0) return NO_TRACE;
  const end = outerIterates(run, trace).at(0);
  if (!end)
    return claim('the first inner loop', false, 'it ends', `"${run.result.status}" after ${trace.length} iterations`);
  const [first, last] = [localProblemOf(run, trace[0]), localProblemOf(run, end.iterate)];
  return first && last ? { ...judge(last, first), record: end.record } : NOT_INTERIOR;
}

/** At a fixed μ, grad L and c = grad L + Σ (y_i − μ/g_i) grad g_i fall as far as the stopping test is set to ask. */
export const judgeGradientsVanish = (run: FinishedRun, trace: Trace): Verdict =>
  afterInnerLoop(run, trace, ({ local, y }, first) => {
    const { mu0, gradientForcing, complementarityForcing } = run.options;
    const floor = noiseFloor(local.f.steepness * (1 + norm(local.frame.x)), local.tolerance);
    const asked = gradientForcing * mu0 + floor;
    const leverage = norm(local.g.map(({ value, slope }) => slope.value / value));
    const vanishes = (name: string, gradientAt: (at: Interior) => VectorEstimate, bound: number): Verdict => {
      const [{ value, error }, scale] = [magnitude(gradientAt({ local, y })), norm(gradientAt(first).value)];
      return atMost(`${name} at the end of an inner loop`, 0, value, { allowed: bound + error, scale });
    };
    return allOf([
      vanishes('‖c‖', (at) => at.local.meritGradient(mu0), asked + (complementarityForcing * mu0 + floor) * leverage),
      vanishes('‖grad L‖', (at) => at.local.lagrangianGradient(at.y), asked),
    ]);
  });

/** At a fixed μ, H loses the negative curvature that it had at the start. */
export const judgeCurvatureRises = (run: FinishedRun, trace: Trace): Verdict =>
  afterInnerLoop(run, trace, ({ local, y }, first) => {
    const scale = -leastEigenvalue(first.local.barrierHessian(first.y)).value;
    if (!(scale > 0)) return skipped('H has no negative eigenvalue at the start');
    const H = local.barrierHessian(y);
    const allowed = run.options.curvatureForcing * run.options.mu0 + H.error + noiseFloor(H.size, local.tolerance);
    return atLeast('λmin(H) at the end of an inner loop', 0, leastEigenvalue(H).value, { allowed, scale });
  });

/**
 * An outer iterate has λmin(H) ≥ −curvatureForcing·μ. On the directions that keep any set of constraints fixed, H exceeds
 * Hess L by no more than the others' barrier terms. The set is those whose term would hide the saddle's curvature.
 */
function judgeCriticalCurvature(run: FinishedRun, iterate: Pair, mu: number, scale: number): Verdict {
  const interior = localProblemOf(run, iterate);
  if (!interior) return NOT_INTERIOR;
  const { local, y } = interior;
  const hessian = local.lagrangianHessian(y);
  const held = [];
  let allowed = run.options.curvatureForcing * mu + hessian.error + noiseFloor(hessian.size, local.tolerance);
  for (const [i, g] of local.g.entries()) {
    const term = over(times(y[i], times(g.slope, g.slope)), g);
    if (term.value > scale) held.push(i);
    // An error in a normal turns the directions.
    const turn = (2 * hessian.size * g.slope.error) / g.slope.value;
    allowed += term.value > scale ? noiseFloor(term.value, local.tolerance) + turn : term.value + term.error;
  }
  if (held.length >= local.frame.dimension) return skipped('no direction keeps the active constraints fixed');
  const what = 'the least curvature of L that keeps the active constraints fixed, at an outer iterate';
  return judgeCurvatureOff(what, local, hessian, held, { allowed, scale });
}

/** Along the outer iterates of a run that began near a saddle. Staying there is the gross fault, and sets the scale. */
export function judgeOuterCurvature(run: FinishedRun, trace: Trace): Verdict {
  if (trace.length === 0) return NO_TRACE;
  const first = localProblemOf(run, trace[0]);
  if (!first) return NOT_INTERIOR;
  const scale = -leastEigenvalue(first.local.lagrangianHessian(first.y)).value;
  if (!(scale > 0)) return skipped('Hess L has no negative eigenvalue at the start');
  return jointly(
    outerIterates(run, trace).map(({ iterate, mu, record }) => ({
      ...judgeCriticalCurvature(run, iterate, mu, scale),
      record,
    })),
  );
}
