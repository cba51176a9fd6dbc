// Judges of a run's final answer. They need no trace, so they apply to any constrained solver.
import type { SolverOptions } from '../src/formats/options.ts';
import type { RunResult } from '../src/formats/trace.ts';
import type { Problem } from '../src/functions/problem.ts';
import { norm, type Numbers } from '../src/linalg/vector.ts';
import { Geometry } from './geometry/geometry.ts';
import { judgeSamePoint } from './points.ts';
import { Site, type Local } from './site.ts';
import { kktParts, kktResidual, leastCurvature } from './stationarity.ts';
import { noiseFloor, SAME_SOLUTION, solutionError, toleranceFor } from './tolerance.ts';
import { allOf, atLeast, atMost, claim, equalVectors, skipped, unlessBlind, type Verdict } from './verdict.ts';

export interface FinishedRun {
  readonly problem: Problem;
  readonly options: SolverOptions;
  readonly result: RunResult;
  readonly accuracy: number;
}

const NOT_CONVERGED = skipped('the run does not claim to have converged');

/** Applies `judge` to the answer of a run that claims convergence. */
function ifConverged({ problem, result, accuracy }: FinishedRun, judge: (site: Site) => Verdict): Verdict {
  if (result.status !== 'converged') return NOT_CONVERGED;
  const site = Site.at(problem, result.x, accuracy, 'reported');
  return site ? judge(site) : claim('the answer', false, 'a point of the manifold', result.x);
}

const multipliersOf = (site: Site, { result }: FinishedRun) => result.y.map((value) => site.reported(value));

/** The site's errors grow with its defect, so the defect is judged first and on its own. */
function judgeDistanceOffManifold({ frame }: Site, { options, accuracy }: FinishedRun): Verdict {
  const size = norm(frame.x);
  const allowed =
    toleranceFor(accuracy, frame.x.length, frame.conditioning).relative * size * Math.sqrt(options.maxIterations + 1);
  return atMost('the distance off the manifold', options.tolerance, frame.geometry.defect(frame.x) * size, {
    allowed,
    scale: size,
  });
}

/** How steep the Lagrangian is within reach of the point: the residual of an answer that is grossly wrong. */
function steepness({ f, g, frame }: Site, y: Numbers): number {
  const of = ({ gradient, hessianSize }: Local): number => norm(gradient.value) + hessianSize * frame.reach;
  return g.reduce((total, constraint, i) => total + Math.abs(y[i]) * of(constraint), of(f));
}

export const judgeHonestStatus = (run: FinishedRun): Verdict =>
  ifConverged(run, (site) => {
    const { value, error } = kktResidual(site, multipliersOf(site, run));
    const residual = atMost('the KKT residual of an answer called converged', run.options.tolerance, value, {
      allowed: error,
      scale: steepness(site, run.result.y),
    });
    return allOf([judgeDistanceOffManifold(site, run), residual]);
  });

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
  const verdict = claim('the status on a problem with a wide margin', status === 'converged', 'converged', status);
  return unlessToleranceIsLoose(verdict, run);
}

const KKT_PARTS = {
  feasibility: 'the violation of g ≥ 0',
  sign: 'the violation of y ≥ 0',
  stationarity: '‖grad L‖',
  complementarity: '‖y∘g‖',
} as const;

/** Each KKT condition holds to the tolerance. */
export const judgeKkt = (run: FinishedRun): Verdict =>
  ifConverged(run, (site) => {
    const parts = kktParts(site, multipliersOf(site, run));
    const conditions = Object.entries(KKT_PARTS).map(([part, what]) => {
      const { value, error } = parts[part as keyof typeof KKT_PARTS];
      return atMost(what, run.options.tolerance, value, { allowed: error, scale: steepness(site, run.result.y) });
    });
    return unlessToleranceIsLoose(allOf([judgeDistanceOffManifold(site, run), ...conditions]), run);
  });

export interface KnownSolution {
  readonly x: Numbers;
  readonly y: Numbers;
  readonly strictlyComplementary: boolean;
}

/** An answer near a known, well-conditioned solution is that solution. One elsewhere is another local solution. */
export const judgeKnownSolution = (run: FinishedRun, known: KnownSolution): Verdict =>
  ifConverged(run, (site) => {
    const { geometry } = site.frame;
    if (geometry.separation(known.x, run.result.x) > SAME_SOLUTION) return skipped('another local solution');
    const residual = run.options.tolerance + kktResidual(site, multipliersOf(site, run)).error;
    const allowed = site.frame.conditioning * solutionError(residual, known.strictlyComplementary);
    const size = Math.max(1, norm(known.y));
    return allOf([
      judgeSamePoint('x', geometry, known.x, run.result.x, { allowed, scale: SAME_SOLUTION }),
      equalVectors('y', known.y, run.result.y, { allowed: allowed * size, scale: size }),
    ]);
  });

/** The μ at which a converged run may have ended: complementarity ties it to the tolerance, if there are constraints. */
function largestFinalMu({ problem, options: { mu0, tolerance, complementarityForcing } }: FinishedRun): number {
  const tied = problem.constraintCount > 0 && complementarityForcing < 1;
  return tied ? Math.min(mu0, tolerance / (1 - complementarityForcing)) : mu0;
}

/** How near a constraint is to its boundary, and how hard it pushes. Their product is y·g. */
function nearnessAndPush({ value, gradient }: Local, y: number) {
  const steepness = norm(gradient.value);
  return { nearness: value / steepness, push: y * steepness };
}

/**
 * Hess L on the directions that keep the `active` constraints fixed. The stopping test bounds λmin(H) by
 * −curvatureForcing·μ, and there H exceeds Hess L by no more than the other constraints' barrier terms.
 */
function judgeCurvatureOn(where: string, site: Site, run: FinishedRun, active: readonly boolean[]): Verdict {
  const { options, result } = run;
  const hessian = site.lagrangianHessian(multipliersOf(site, run));
  const normals = site.g.filter((_, i) => active[i]).map(({ gradient }) => gradient.value);
  const barrierTerms = site.g.map(
    ({ value, gradient }, i) => Math.abs((result.y[i] * norm(gradient.value) ** 2) / value) || 0,
  );
  const allowed =
    options.curvatureForcing * largestFinalMu(run) +
    barrierTerms.reduce((total, term, i) => total + (active[i] ? noiseFloor(term < Infinity ? term : 0) : term), 0) +
    Math.sqrt(options.tolerance) * norm(hessian.value) +
    hessian.error;
  // A saddle curves down about as much as f curves at all.
  const ofObjective = site.lagrangianHessian(result.y.map(() => site.reported(0)));
  const typical = Math.max(norm(hessian.value), norm(ofObjective.value)) / Math.sqrt(site.frame.dimension);
  const scale = Math.max(typical, norm(site.f.gradient.value) / site.frame.reach);
  const least = leastCurvature(hessian.value, normals);
  const along = least.direction && [...site.frame.expand(least.direction)].map((value) => Number(value.toPrecision(3)));
  return atLeast(`the least curvature of L ${where}${along ? `, along [${along.join(', ')}]` : ''}`, 0, least.value, {
    allowed,
    scale,
  });
}

function classifyConstraints(site: Site, { options, result }: FinishedRun) {
  // Without strict complementarity g and y are both about √μ, so the threshold must come from the tolerance.
  const threshold = solutionError(options.tolerance, false);
  return site.g.map((g, i) => {
    const { nearness, push } = nearnessAndPush(g, result.y[i]);
    return { active: !(nearness > threshold), pushing: push > threshold };
  });
}

const SECOND_ORDER_OFF = skipped('the run does not ask for second order');

export function judgeWeakSecondOrder(run: FinishedRun): Verdict {
  if (!run.options.secondOrder) return SECOND_ORDER_OFF;
  return ifConverged(run, (site) => {
    const active = classifyConstraints(site, run).map((constraint) => constraint.active);
    return judgeCurvatureOn('on the null space of the active gradients', site, run, active);
  });
}

/** Under strict complementarity the critical cone is the null space of the constraints that push. */
export function judgeSecondOrder(run: FinishedRun): Verdict {
  if (!run.options.secondOrder) return SECOND_ORDER_OFF;
  return ifConverged(run, (site) => {
    const constraints = classifyConstraints(site, run);
    if (constraints.some(({ active, pushing }) => active !== pushing))
      return skipped('strict complementarity does not clearly hold');
    return judgeCurvatureOn(
      'on the critical cone',
      site,
      run,
      constraints.map(({ pushing }) => pushing),
    );
  });
}

export function judgeLeavesSaddle({ problem, result }: FinishedRun, saddle: Numbers): Verdict {
  const distance = new Geometry(problem.manifold).separation(saddle, result.x);
  return claim(
    'where the run ends',
    distance > SAME_SOLUTION,
    `away from the saddle [${[...saddle].join(', ')}]`,
    result.x,
  );
}
