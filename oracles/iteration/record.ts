// The rules that one record must obey by itself.
import { AS_RIPTRM, type Declared, type OwnRule } from '../../src/formats/declared.ts';
import { allFinite, norm } from '../../src/linalg/vector.ts';
import type { TraceRecord } from '../../src/riptrm/trace.ts';
import type { Geometry } from '../geometry/geometry.ts';
import { judgeOnManifold, judgeSamePoint, pointScale } from '../geometry/points.ts';
import { judgeSecondOrderStep, judgeShortStep } from '../geometry/retractions.ts';
import type { LocalProblem } from '../local/local-problem.ts';
import { magnitude } from '../measure/estimate.ts';
import { noiseFloor, toleranceFor, type Accuracy } from '../measure/tolerance.ts';
import {
  allOf,
  atLeast,
  atMost,
  claim,
  equalNumbers,
  equalVectors,
  jointly,
  sizeOr,
  skipped,
  undecided,
  type Verdict,
} from '../measure/verdict.ts';
import { curvatureShareOf, judgeAlongGradient, judgePromisedDecrease } from '../step/decrease.ts';
import { judgePromiseFromProducts } from './from-products.ts';
import { judgeNearOptimum } from './near-optimum.ts';
import type { RecordedIteration } from './recorded-iteration.ts';

/** What is known of how a run should begin. */
export type Beginning = Partial<Pick<TraceRecord, 'x' | 'y' | 'mu' | 'radius'>>;

export function judgeStart(
  geometry: Geometry,
  record: TraceRecord,
  { x, y, mu, radius }: Beginning,
  accuracy: Accuracy,
  { ownRules, constraints }: Declared,
): Verdict {
  const follows = (...rules: OwnRule[]): boolean => !rules.some((rule) => ownRules.includes(rule));
  const { relative } = toleranceFor(accuracy, geometry.size, geometry.conditioning(record.x));
  const checks: Verdict[] = [];
  if (x) {
    // A solver may first put a start that is slightly off the manifold onto it.
    const scale = pointScale(x, record.x);
    const allowed = (relative + 2 * geometry.defect(x)) * scale;
    checks.push(judgeSamePoint('the first x', geometry, x, record.x, { allowed, scale }));
  }
  if (y && follows('dual')) checks.push(equalVectors('the first y', y, record.y, { allowed: relative * norm(y) }));
  const firstMu = `the first μ${record.mu === 0 ? ' (a solver that has none declares "constraints": false)' : ''}`;
  if (mu && constraints)
    checks.push(
      follows('barrier', 'stopping')
        ? equalNumbers(firstMu, mu, record.mu, { allowed: relative * mu })
        : claim(firstMu, record.mu > 0, 'positive', record.mu),
    );
  if (!(record.radius > 0)) checks.push(claim('the first Δ', false, radius ?? 'positive', record.radius));
  if (radius && follows('radius'))
    checks.push(equalNumbers('the first Δ', radius, record.radius, { allowed: relative * radius }));
  return allOf(checks);
}

/** Each retraction so far may have added its own error. */
export function judgeStaysOnManifold(
  geometry: Geometry,
  record: TraceRecord,
  index: number,
  accuracy: Accuracy,
  initialDefect: number,
): Verdict {
  const conditioning = geometry.conditioning(record.x);
  const { relative } = toleranceFor(accuracy, geometry.size, conditioning < Infinity ? conditioning : 1);
  const allowed = (index + 1) * relative + 2 * initialDefect;
  return allOf([
    judgeOnManifold('x', geometry, record.x, allowed),
    judgeOnManifold('the trial point', geometry, record.trial, allowed + relative),
  ]);
}

export const judgeStrictFeasibility = (local: LocalProblem): Verdict =>
  allOf(
    local.g.map(({ value, error }, i) => atLeast(`g[${i}] at an iterate`, 0, value, { allowed: error, scale: value })),
  );

export function judgePositiveMultipliers({ y }: { y: number[] }): Verdict {
  const holds = y.every((value) => value > 0);
  return claim('the multipliers', holds, 'all positive', y);
}

export function judgeTrialPoint(iteration: RecordedIteration, isSecondOrder = false): Verdict {
  const { local, record } = iteration;
  const tolerance = { ...local.tolerance, relative: local.tolerance.relative * local.frame.conditioning };
  const first = judgeShortStep(local.frame, record.d, record.trial, tolerance);
  const mayBeSecond = isSecondOrder && first.outcome !== 'fail';
  const second = mayBeSecond ? judgeSecondOrderStep(local.frame, record.d, record.trial, tolerance) : first;
  return unlessCgStrayed(iteration, second.outcome === 'fail' ? second : first);
}

/**
 * Once CG has converged inside the region its residual is rounding, partly off the tangent space, where there is no
 * curvature to hold it. A solver with a tight stopping rule may follow that a long way, and the ratio test then
 * rejects the step. A step that reaches the boundary in its first iteration has no such excuse.
 */
function unlessCgStrayed(iteration: RecordedIteration, verdict: Verdict): Verdict {
  const { options, record, local } = iteration;
  if (verdict.outcome !== 'fail' || (options.step !== 'tcg' && options.step !== 'hybrid')) return verdict;
  const iterated = iteration.subproblem().cauchy().length < record.radius;
  const strayed = norm(local.frame.normalPart(record.d)) > local.tolerance.relative * norm(record.d);
  return iterated && strayed ? undecided('conjugate gradients followed rounding off the tangent space') : verdict;
}

export function judgeStepInRegion(iteration: RecordedIteration): Verdict {
  const { local, record } = iteration;
  const { frame, tolerance } = local;
  const { value, error } = magnitude(iteration.step());
  // c is a small difference of large terms, whose rounding need not be tangent, and d inherits that share.
  const c = magnitude(iteration.subproblem().c);
  const inherited = (norm(record.d) * c.error) / c.value || 0;
  const allowed = inherited + tolerance.relative * frame.conditioning * (norm(record.d) + norm(record.x));
  const scale = sizeOr(norm(record.d), norm(record.d) + norm(record.x));
  const off = norm(frame.normalPart(record.d));
  const tangent = equalNumbers('the part of d off the tangent space', 0, off, { allowed, scale });
  const inside = atMost('‖d‖', record.radius, value, { allowed: error + local.reported(record.radius).error });
  return allOf([inside, unlessCgStrayed(iteration, tangent)]);
}

/** The step does what the run's `step` option promises. */
export function judgeStepDecrease(iteration: RecordedIteration, declared = AS_RIPTRM): Verdict {
  const problem = iteration.subproblem();
  if (!Number.isFinite(problem.H.size) || !allFinite(problem.c.value)) return undecided('the model is not finite');
  const { value: d, error } = iteration.step();
  const { step } = iteration.options;
  const { frame } = iteration.local;
  const share = curvatureShareOf(step, declared);
  const promised = unlessCgStrayed(
    iteration,
    frame.matrixFree
      ? judgePromiseFromProducts(step, problem, d, frame, share)
      : judgePromisedDecrease(step, problem, d, share),
  );
  if (step === 'cauchy') return allOf([promised, judgeAlongGradient(problem, d, error)]);
  return step === 'exact' && !frame.matrixFree ? jointly([promised, judgeNearOptimum(iteration)]) : promised;
}

/**
 * No solver has cause to stall within `records` iterations, while pred is `margin` times its noise. Both are free
 * choices: fewer records or a wider margin excuse more solvers that give up.
 */
const STALL = { records: 20, margin: 1e4 };

/** A short run may not be called stalled while its last step still promised a decrease well above the noise. */
export function judgeHonestStall(last: RecordedIteration | undefined, records: number): Verdict {
  if (!last || records > STALL.records || last.overflows()) return skipped('a solver may give up here');
  const [{ value, error }, merit, { tolerance }] = [last.predicted(), last.local.merit(last.record.mu), last.local];
  const promising = value > STALL.margin * (error + merit.error + noiseFloor(0, tolerance));
  const exhausted = value + error <= STALL.margin * noiseFloor(Math.abs(merit.value), tolerance);
  const what = `the status after ${records} iterations, the last with pred = ${value.toPrecision(3)}`;
  return claim(what, promising ? false : exhausted || undefined, 'the run goes on, or reports "limit"', 'stalled');
}
