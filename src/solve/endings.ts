// What rounding means for the end of a run. It is measured, by evaluations that differ only as rounding could make them.
import { brief } from '../formats/certificate.ts';
import { arbitraryVector } from '../linalg/arbitrary.ts';
import { concatenate, entrywise, mapVector, maxAbs, norm, zeros, type Vector } from '../linalg/vector.ts';
import { length } from '../manifolds/manifold.ts';
import type { State } from '../riptrm/inner-iteration.ts';
import {
  gradientNorm,
  iterateAt,
  lagrangianEgrad,
  pointAt,
  type EvaluatedPoint,
  type Iterate,
} from '../riptrm/iterate.ts';
import type { SolverOptions } from '../riptrm/options.ts';
import { polish } from '../large/polish.ts';
import type { Evaluation } from '../riptrm/problem.ts';
import { toSolution, type Solution } from '../riptrm/outer-iteration.ts';
import { meetsCurvature } from '../large/riptrm.ts';
import { typicalSlope } from '../functions/scale.ts';
import { deviation, seededRandom, shake, shakenEvaluations } from '../functions/shake.ts';
import type { Terrain } from './terrain.ts';
import type { Stop } from './watch.ts';

/** Rounding puts convergence in doubt once it is above so many tolerances, and above this share of the objective's slope. */
const DOUBT = { tolerances: 100, slope: 1e-9 };
/** How many times its measured rounding a part of the residual may be, and still be put down to it. */
const MARGIN = 2;
const SHAKEN_POINTS = 6;
/** Constraints that pull this many times as hard as the objective are pulling against each other. */
const STRAIN = 1e5;

/** The KKT residual as a slope, to be compared with one: y∘g is a slope times a length, so a long x is divided out. */
function asSlope(iterate: Iterate): number {
  const { x, y, values, space } = iterate;
  const violations = mapVector(values.constraints, (g) => Math.min(0, g));
  const gap = norm(entrywise(y, values.constraints)) / Math.max(1, maxAbs(x));
  // The metric of a cone multiplies a slope by the point's size too.
  const covector = space.lower ? norm(space.lower(space.gradient(lagrangianEgrad(iterate, y)))) : Infinity;
  return Math.hypot(Math.min(gradientNorm(iterate), covector), gap, norm(violations), space.violation());
}

/** A residual that rounding could have made small by chance, as by absorbing a term in a far larger one, shows nothing. */
export function reviewRounding(
  { problem, manifold }: Terrain,
  { x, y }: Solution,
  tolerance: number,
): Stop | undefined {
  const point = pointAt(problem, manifold, x);
  const residualWith = (values: Evaluation): number => asSlope(iterateAt({ ...point, values }, y));
  const reach = Math.max(...shakenEvaluations(problem, x).map((values) => residualWith(values) || 0));
  if (reach <= DOUBT.tolerances * tolerance || reach <= DOUBT.slope * typicalSlope(problem, x)) return undefined;
  return { status: 'stalled', reason: `rounding hides the KKT residual, which may be as large as ${brief(reach)}` };
}

/** Polishing finds the active set by a step of CG, which fails where H is too badly conditioned. Then y > g decides. */
export function refine({ problem, manifold }: Terrain, solution: Solution): Solution {
  const first = polish(problem, solution, manifold);
  const g = problem.evaluate(solution.x).constraints;
  const y = mapVector(solution.y, (yi, i) => (yi > g[i] ? yi : 0));
  if (y.every((yi, i) => yi > 0 === first.y[i] > 0)) return first;
  const second = polish(problem, { ...solution, y }, manifold);
  return second.residual < first.residual ? second : first;
}

/** The KKT residual, entry by entry: grad L, then y∘g, then the violations. */
function partsOf(point: EvaluatedPoint, y: Vector): Vector {
  const { space, values } = point;
  const gradient = space.gradient(lagrangianEgrad(point, y));
  const lowered = space.lower?.(gradient) ?? gradient;
  // Back to the length that it has in the metric.
  const unit = space.lower ? length(space, gradient) / norm(lowered) || 1 : 1;
  const g = values.constraints;
  return concatenate([
    mapVector(lowered, (entry) => unit * entry),
    entrywise(y, g),
    mapVector(g, (gi) => Math.min(0, gi)),
    [space.violation()],
  ]);
}

/** The residual less what rounding explains of each entry: one entry's rounding is no excuse for another. */
function unexplained({ problem, manifold }: Terrain, { x, y }: Solution): number {
  const point = pointAt(problem, manifold, x);
  const random = seededRandom(1);
  const copies = [
    ...shakenEvaluations(problem, x).map((values) => ({ ...point, values })),
    ...Array.from({ length: SHAKEN_POINTS }, () => pointAt(problem, manifold, shake(x, random))),
  ];
  const parts = partsOf(point, y);
  const noise = copies
    .map((copy) => deviation(partsOf(copy, y), parts))
    .reduce((most, change) => mapVector(most, (entry, k) => Math.max(entry, Math.abs(change[k]))), zeros(parts.length));
  return norm(mapVector(parts, (part, k) => Math.max(0, Math.abs(part) - MARGIN * noise[k])));
}

/**
 * The answer of a run that has come to rest, if only rounding keeps its residual above the tolerance. Its μ can fall no
 * further, and leaves its mark on every y_i g_i, so the answer may have to be polished.
 */
export function atRoundingFloor(
  terrain: Terrain,
  { iterate, mu }: State,
  options: SolverOptions,
): Solution | undefined {
  const { problem } = terrain;
  const reached = toSolution(iterate, 'converged', 0);
  // Further off than this, polishing could lead to another point than the one whose curvature is tested.
  const allowed = DOUBT.slope * typicalSlope(problem, iterate.x);
  if (!(asSlope(iterate) <= DOUBT.tolerances * Math.max(allowed, options.tolerance))) return undefined;
  const isSettled = (solution: Solution): boolean =>
    unexplained(terrain, solution) <= options.tolerance && !reviewRounding(terrain, solution, options.tolerance);
  // Rounding is most of the residual, so a polished point may be better though its residual is no smaller.
  const answer = isSettled(reached) ? reached : [refine(terrain, { ...reached, residual: Infinity })].find(isSettled);
  return answer && meetsCurvature(iterate, mu, options) ? answer : undefined;
}

/** Says so if the multipliers are growing without bound, as they do where the active gradients are dependent. */
export function strainAt({ values, y }: Iterate): string | undefined {
  const pull = norm(values.jacobianTranspose(entrywise(y, arbitraryVector(y.length, 0))));
  if (!(pull > STRAIN * norm(values.objectiveGradient()) && pull > 1)) return undefined;
  return `the multipliers have grown to ${brief(maxAbs(y))} and nearly cancel, so the active constraints' gradients are dependent here, and the minimum may be no KKT point`;
}
