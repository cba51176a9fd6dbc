// Judges of a run's final answer. They need no trace, so they apply to any constrained solver.
import { norm, sum, toVector, zeros, type Numbers } from '../../src/linalg/vector.ts';
import { oncePer } from '../../src/once.ts';
import type { RunResult } from '../../src/riptrm/trace.ts';
import type { Setting } from '../assumptions/runs/history.ts';
import { activeSetNear } from '../certificate/locate.ts';
import { Geometry } from '../geometry/geometry.ts';
import { judgeSamePoint } from '../geometry/points.ts';
import type { LocalFunction } from '../local/local-function.ts';
import { LocalProblem } from '../local/local-problem.ts';
import type { Estimate } from '../measure/estimate.ts';
import { BLIND_SHARE, noiseFloor, SAME_SOLUTION, solutionError, toleranceFor } from '../measure/tolerance.ts';
import { allOf, atMost, claim, equalVectors, skipped, unlessBlind, type Verdict } from '../measure/verdict.ts';
import { judgeCurvatureOff, kktParts, kktResidual, type Measures } from './stationarity.ts';

export interface FinishedRun extends Setting {
  readonly result: RunResult;
}

const NOT_CONVERGED = skipped('the run does not claim to have converged');

/** Applies `judge` to the answer of a run that claims convergence. */
function ifConverged({ problem, result, accuracy }: FinishedRun, judge: (local: LocalProblem) => Verdict): Verdict {
  if (result.status !== 'converged') return NOT_CONVERGED;
  const local = LocalProblem.at(problem, result.x, accuracy, 'reported');
  if (local) return judge(local);
  // At a loose enough accuracy, a right answer may be reported with no tangent space.
  const mayBeRight = toleranceFor(accuracy, 1).relative > BLIND_SHARE;
  return claim('the answer', mayBeRight ? undefined : false, 'a point of the manifold', result.x);
}

/** The local problem's errors grow with its defect, so the defect is judged first and on its own. */
function judgeDistanceOffManifold({ frame }: LocalProblem, { options, accuracy }: FinishedRun): Verdict {
  const size = norm(frame.x);
  const allowed =
    toleranceFor(accuracy, frame.x.length, frame.conditioning).relative * size * Math.sqrt(options.maxIterations + 1);
  const off = frame.geometry.defect(frame.x) * size;
  return atMost('the distance off the manifold', options.tolerance, off, { allowed, scale: size });
}

/** How steep the Lagrangian is within reach of the point: the residual of an answer that is grossly wrong. */
function steepness({ f, g, frame }: LocalProblem, y: Numbers): number {
  const of = ({ slope, hessianSize }: LocalFunction): number => slope.value + hessianSize * frame.reach;
  return g.reduce((total, constraint, i) => total + Math.abs(y[i]) * of(constraint), of(f));
}

/** The answer is on its manifold, and each of these measures is within the tolerance. */
const judgeWithinTolerance = (run: FinishedRun, measures: (local: LocalProblem, y: Estimate[]) => Measures): Verdict =>
  ifConverged(run, (local) => {
    const scale = steepness(local, run.result.y);
    const each = Object.entries(measures(local, local.multipliers(run.result.y))).map(([what, { value, error }]) =>
      atMost(what, run.options.tolerance, value, { allowed: error, scale }),
    );
    return allOf([judgeDistanceOffManifold(local, run), ...each]);
  });

export const judgeHonestStatus = (run: FinishedRun): Verdict =>
  judgeWithinTolerance(run, (local, y) => ({
    'the KKT residual of an answer called converged': kktResidual(local, y),
  }));

/** A `limit` must be the one that the options set. */
export function judgeHonestLimit({ options }: FinishedRun, records: number): Verdict {
  const what = 'the iterations of a run that reports "limit"';
  return records >= options.maxIterations ? NOT_CONVERGED : claim(what, false, options.maxIterations, records);
}

/** Planted problems are of unit scale, so with a tolerance near 1 their starts would count as solutions. */
const unlessToleranceIsLoose = (verdict: Verdict, { options }: FinishedRun): Verdict =>
  unlessBlind(verdict, { allowed: options.tolerance, scale: 1 });

export function judgeConverges(run: FinishedRun): Verdict {
  const { status } = run.result;
  const verdict = claim('the status on a problem that is easy to solve', status === 'converged', 'converged', status);
  return unlessToleranceIsLoose(verdict, run);
}

/** Each KKT condition holds to the tolerance. */
export const judgeKkt = (run: FinishedRun): Verdict => unlessToleranceIsLoose(judgeWithinTolerance(run, kktParts), run);

export interface KnownSolution {
  readonly x: Numbers;
  readonly y: Numbers;
  readonly strictlyComplementary: boolean;
}

/** An answer near a known, well-conditioned solution is that solution. One elsewhere is another local solution. */
export const judgeKnownSolution = (run: FinishedRun, known: KnownSolution): Verdict =>
  ifConverged(run, (local) => {
    const { geometry } = local.frame;
    if (geometry.separation(known.x, run.result.x) > SAME_SOLUTION) return skipped('another local solution');
    const residual = run.options.tolerance + kktResidual(local, local.multipliers(run.result.y)).error;
    const allowed = local.frame.conditioning * solutionError(residual, known.strictlyComplementary);
    const size = Math.max(1, norm(known.y));
    return allOf([
      judgeSamePoint('x', geometry, known.x, run.result.x, { allowed, scale: SAME_SOLUTION }),
      equalVectors('y', known.y, run.result.y, { allowed: allowed * size, scale: size }),
    ]);
  });

/** With no constraints the merit is f. A solver that goes uphill also ends at a stationary point, which only this tells apart. */
export function judgeEndsLower({ problem, result, accuracy }: FinishedRun, start: Numbers, least: Numbers): Verdict {
  if (problem.constraintCount > 0) return skipped('the problem has constraints');
  const [first, best, last] = [start, least, result.x].map((x) => LocalProblem.at(problem, x, accuracy, 'reported')?.f);
  if (!first || !best || !last || first.value <= best.value) return skipped('f cannot fall measurably from the start');
  const allowed = first.error + last.error + noiseFloor(Math.abs(first.value), toleranceFor(accuracy, 1));
  return atMost('f at the answer', first.value, last.value, { allowed, scale: first.value - best.value });
}

/** The μ at which a converged run may have ended: complementarity ties it to the tolerance, if there are constraints. */
function largestFinalMu({ problem, options: { mu0, tolerance, complementarityForcing } }: FinishedRun): number {
  const tied = problem.constraintCount > 0 && complementarityForcing < 1;
  return tied ? Math.min(mu0, tolerance / (1 - complementarityForcing)) : mu0;
}

/**
 * Hess L on the directions that keep the `held` constraints fixed. The stopping test bounds λmin(H) by
 * −curvatureForcing·μ, and there H exceeds Hess L by no more than the other constraints' barrier terms.
 */
function judgeCurvatureOn(where: string, local: LocalProblem, run: FinishedRun, held: readonly number[]): Verdict {
  const [{ options, result }, active] = [run, new Set(held)];
  const hessian = local.lagrangianHessian(local.multipliers(run.result.y));
  const barrierTerms = local.g.map(({ value, slope }, i) => Math.abs((result.y[i] * slope.value ** 2) / value) || 0);
  const ofBarrier = barrierTerms.map((term, i) =>
    active.has(i) ? noiseFloor(term < Infinity ? term : 0, local.tolerance) : term,
  );
  const ofAnswer = Math.sqrt(options.tolerance) * hessian.size + hessian.error;
  const allowed = options.curvatureForcing * largestFinalMu(run) + sum(ofBarrier) + ofAnswer;
  // A saddle curves down about as much as f curves at all.
  const ofObjective = local.hessL(zeros(result.y.length));
  const typical = Math.max(hessian.size, ofObjective.size) / Math.sqrt(local.frame.dimension);
  const scale = Math.max(typical, local.f.slope.value / local.frame.reach);
  return judgeCurvatureOff(`the least curvature of L ${where}`, local, hessian, held, { allowed, scale });
}

/** The constraints that the certificate finds active. Two laws ask. */
const activeSetOf = oncePer((run: FinishedRun) =>
  activeSetNear(run.problem, toVector(run.result.x), run.options.tolerance),
);

function judgeActiveCurvature(run: FinishedRun, where: string, needsStrict: boolean): Verdict {
  if (!run.options.secondOrder) return skipped('the run does not ask for second order');
  return ifConverged(run, (local) => {
    const set = activeSetOf(run);
    if (needsStrict && set.degenerate?.length !== 0) return skipped('strict complementarity does not clearly hold');
    return judgeCurvatureOn(where, local, run, set.active);
  });
}

export const judgeWeakSecondOrder = (run: FinishedRun): Verdict =>
  judgeActiveCurvature(run, 'on the null space of the active gradients', false);

/** Under strict complementarity the critical cone is the null space of the active gradients. */
export const judgeSecondOrder = (run: FinishedRun): Verdict => judgeActiveCurvature(run, 'on the critical cone', true);

/** A run that stays at a start beside the saddle has not escaped either. */
export function judgeLeavesSaddle({ problem, result }: FinishedRun, saddle: Numbers, start = saddle): Verdict {
  const geometry = new Geometry(problem.manifold);
  // A run is kept within the manifold's edge, however near that is.
  const room = Math.min(1, ...geometry.factors.map(({ facts, of }) => facts.edge?.(of(saddle)) ?? 1));
  return claim(
    'where the run ends',
    [saddle, start].every((point) => geometry.separation(point, result.x) > SAME_SOLUTION * room),
    `away from its start, and from the saddle [${[...saddle].join(', ')}]`,
    result.x,
  );
}
