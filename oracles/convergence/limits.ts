// The paper's limits, each through the finite bound that implies it.
import { norm } from '../../src/linalg/vector.ts';
import type { TraceRecord } from '../../src/riptrm/trace.ts';
import { RunHistory, type Interior } from '../assumptions/runs/history.ts';
import { magnitude, over, times, type VectorEstimate } from '../measure/estimate.ts';
import { noiseFloor } from '../measure/tolerance.ts';
import { allOf, atLeast, atMost, claim, jointly, skipped, undecided, type Verdict } from '../measure/verdict.ts';
import type { FinishedRun } from './answer.ts';
import { judgeCurvatureOff, leastEigenvalue } from './stationarity.ts';

type Trace = readonly TraceRecord[];

const NOT_INTERIOR = undecided('an iterate is not clearly a point of the manifold with g > 0 and y > 0');
/** Only a trace shows that a solver has inner loops at all. */
const NO_TRACE = skipped('solve returns no trace');

const hessianAt = ({ local, y }: Interior) => local.barrierHessian(local.multipliers(y));

function afterInnerLoop(run: FinishedRun, trace: Trace, judge: (end: Interior, start: Interior) => Verdict): Verdict {
  if (trace.length === 0) return NO_TRACE;
  const history = RunHistory.of(run, trace, run.result);
  const end = history.outerIterates().at(0);
  if (!end)
    return claim('the first inner loop', false, 'it ends', `"${run.result.status}" after ${trace.length} iterations`);
  const [first, last] = history.interior([history.records()[0], end]);
  return last ? { ...judge(last, first), record: end.index - 1 } : NOT_INTERIOR;
}

/** At a fixed μ, grad L and c = grad L + Σ (y_i − μ/g_i) grad g_i fall as far as the stopping test is set to ask. */
export const judgeGradientsVanish = (run: FinishedRun, trace: Trace): Verdict =>
  afterInnerLoop(run, trace, (last, first) => {
    const { local } = last;
    const { mu0, gradientForcing, complementarityForcing } = run.options;
    const floor = noiseFloor(local.f.steepness * (1 + norm(local.frame.x)), local.tolerance);
    const asked = gradientForcing * mu0 + floor;
    const leverage = norm(local.g.map(({ value, slope }) => slope.value / value));
    const vanishes = (name: string, gradientAt: (at: Interior) => VectorEstimate, bound: number): Verdict => {
      const [{ value, error }, scale] = [magnitude(gradientAt(last)), norm(gradientAt(first).value)];
      return atMost(`${name} at the end of an inner loop`, 0, value, { allowed: bound + error, scale });
    };
    return allOf([
      vanishes('‖c‖', (at) => at.local.meritGradient(mu0), asked + (complementarityForcing * mu0 + floor) * leverage),
      vanishes('‖grad L‖', (at) => at.local.lagrangianGradient(at.local.multipliers(at.y)), asked),
    ]);
  });

/** At a fixed μ, H loses the negative curvature that it had at the start. */
export const judgeCurvatureRises = (run: FinishedRun, trace: Trace): Verdict =>
  afterInnerLoop(run, trace, (last, first) => {
    const scale = -leastEigenvalue(hessianAt(first)).value;
    if (!(scale > 0)) return skipped('H has no negative eigenvalue at the start');
    const H = hessianAt(last);
    const allowed = run.options.curvatureForcing * run.options.mu0 + H.error + noiseFloor(H.size, last.local.tolerance);
    return atLeast('λmin(H) at the end of an inner loop', 0, leastEigenvalue(H).value, { allowed, scale });
  });

/**
 * An outer iterate has λmin(H) ≥ −curvatureForcing·μ. On the directions that keep any set of constraints fixed, H exceeds
 * Hess L by no more than the others' barrier terms. The set is those whose term would hide the saddle's curvature.
 */
function judgeCriticalCurvature(run: FinishedRun, iterate: Interior, scale: number): Verdict {
  const { local, mu } = iterate;
  const y = local.multipliers(iterate.y);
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
  const history = RunHistory.of(run, trace, run.result);
  const [first] = history.interior(history.records().slice(0, 1));
  if (!first) return NOT_INTERIOR;
  const scale = -leastEigenvalue(first.local.lagrangianHessian(first.local.multipliers(first.y))).value;
  if (!(scale > 0)) return skipped('Hess L has no negative eigenvalue at the start');
  const verdicts = history.outerIterates().map((iterate) => {
    const [inside] = history.interior([iterate]);
    return { ...(inside ? judgeCriticalCurvature(run, inside, scale) : NOT_INTERIOR), record: iterate.index - 1 };
  });
  return jointly(verdicts);
}
