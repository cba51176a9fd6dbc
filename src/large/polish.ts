import { NonFiniteMatrixError, positiveDefiniteSolver } from '../linalg/decompositions.ts';
import { add, concatenate, dot, EPSILON, mapVector, scale, subtract, zeros, type Vector } from '../linalg/vector.ts';
import { createManifold } from '../manifolds/index.ts';
import { inner, length } from '../manifolds/manifold.ts';
import { conjugateGradients } from './conjugate-gradients.ts';
import { fastModel } from './model.ts';
import { fastCgStep } from './steps.ts';
import { dualStep } from '../riptrm/barrier.ts';
import {
  constraintGradient,
  iterateAt,
  kktResidual,
  lagrangianEgrad,
  lagrangianHessian,
  pointAt,
  type EvaluatedPoint,
  type Iterate,
} from '../riptrm/iterate.ts';
import type { Problem } from '../riptrm/problem.ts';
import type { Solution } from '../riptrm/outer-iteration.ts';

/** Newton's method needs three or four. The rest are for changes of the active set. */
const MAX_STEPS = 12;
/** Steps in a row that may fail to improve: the first after a change of the active set often does. */
const MAX_SETBACKS = 2;
/** A step lowers the reduced gradient by the first of these factors that it can without running off along a flat direction. */
const FORCINGS = [1e-6, 1e-3, 0.1];
/** As a share of the typical distance. A longer step would not refine this answer, but look for another. */
const MAX_MOVE = 0.01;
/** Each step factorises a dense matrix with a row for each active constraint, which at this size takes seconds. */
const MAX_ACTIVE = 2000;

/**
 * Refines an answer by Newton's method on the KKT equations of its active constraints, with no barrier.
 * It returns the point of least residual, which is the solution itself unless a step improved on it.
 * Active constraints end at zero to rounding, on either side, and the multipliers of the others at exactly zero.
 */
export function polish(problem: Problem, solution: Solution, manifold = createManifold(problem.manifold)): Solution {
  if (problem.equalities?.length) throw new RangeError('polish takes no equalities: use solve, with polish: true');
  let best = solution;
  const given = iterateAt(pointAt(problem, manifold, solution.x), solution.y);
  try {
    let current = iterateAt(given, activeMultipliers(given));
    for (let steps = 0, setbacks = 0; steps < MAX_STEPS && setbacks < MAX_SETBACKS; steps++) {
      const next = newtonStep(problem, current);
      if (!next) break;
      current = next;
      const y = mapVector(next.y, (yi) => Math.max(0, yi));
      const residual = kktResidual(iterateAt(next, y));
      setbacks = residual < best.residual ? 0 : setbacks + 1;
      if (setbacks === 0) best = { ...solution, x: next.x, y, objective: next.values.objective, residual };
    }
  } catch (error) {
    if (!(error instanceof NonFiniteMatrixError)) throw error;
  }
  return best;
}

/**
 * The multipliers, with zero for the constraints that look inactive. Comparing y with g would depend on their units,
 * so this uses Tapia's indicators: a step towards a smaller μ shrinks an active g and an inactive y.
 */
function activeMultipliers(iterate: Iterate): Vector {
  const { y, manifold, values } = iterate;
  const g = values.constraints;
  if (!y.every((yi, i) => yi > 0 && g[i] > 0)) return mapVector(y, (yi, i) => (yi > g[i] ? yi : 0));
  if (y.length === 0) return y;
  const mu = dot(y, g) / y.length / 10;
  const d = fastCgStep(fastModel(iterate, mu), MAX_MOVE * manifold.typicalDistance);
  const [dy, dg] = [dualStep(iterate, mu, d), values.jacobian(d)];
  return mapVector(y, (yi, i) => (dy[i] / yi > dg[i] / g[i] ? yi : 0));
}

/** Undefined where the step would be long, an active gradient vanishes, or too many constraints are active. */
function newtonStep(problem: Problem, iterate: Iterate): Iterate | undefined {
  const { manifold, space, values } = iterate;
  // A constraint is let go when its multiplier turns negative, and taken in when it has been crossed.
  const active = [...iterate.y.keys()].filter(
    (i) => iterate.y[i] > 0 || (iterate.y[i] === 0 && values.constraints[i] < 0),
  );
  const multipliersFor = leastSquaresMultipliers(iterate, active);
  if (!multipliersFor) return undefined;
  /** The shortest tangent vector along which the active constraints have these slopes. */
  const withSlopes = (slopes: Vector): Vector => space.gradient(values.jacobianTranspose(multipliersFor(slopes)));
  const alongActive = (v: Vector): Vector => subtract(v, withSlopes(values.jacobian(v)));

  const y = mapVector(iterate.y, (yi) => Math.max(0, yi));
  const hessian = lagrangianHessian(iterate, y);
  const gradient = space.project(space.gradient(lagrangianEgrad(iterate, y)));
  const normal = withSlopes(scale(-1, values.constraints));
  const reach = MAX_MOVE * manifold.typicalDistance;
  if (!(length(space, normal) <= reach)) return undefined;

  const reduced = {
    c: alongActive(add(gradient, hessian(normal))),
    inner: (u: Vector, v: Vector) => inner(space, u, v),
    apply: (v: Vector) => alongActive(hessian(v)),
  };
  const noise = EPSILON * length(space, space.gradient(values.objectiveGradient()));
  let d = normal;
  for (const forcing of FORCINGS) {
    const target = Math.max(forcing * length(space, reduced.c), noise);
    const done = (square: number, count: number): boolean => square <= target ** 2 || count >= 4 * manifold.dimension;
    const tangential = conjugateGradients(reduced, reach, { done });
    if (!tangential.interior) continue;
    d = add(normal, alongActive(tangential.d));
    break;
  }
  const z = pointAt(problem, manifold, space.retract(d));
  return iterateAt(z, add(y, multipliersFor(values.jacobian(add(gradient, hessian(d))))));
}

/** b ↦ the w, zero off the active set, with ⟨grad g_i, Σ w_j grad g_j⟩ = b_i on it. */
function leastSquaresMultipliers(
  point: EvaluatedPoint,
  active: readonly number[],
): ((b: Vector) => Vector) | undefined {
  const count = active.length;
  if (count > MAX_ACTIVE) return undefined;
  const pick = (all: Vector): Vector => mapVector(active, (i) => all[i]);
  const gram = concatenate(active.map((i) => pick(point.values.jacobian(constraintGradient(point, i)))));
  // A slightly heavier diagonal lets dependent gradients share a multiplier, and later steps undo its error.
  for (let k = 0; k < count; k++) gram[k * (count + 1)] *= 1 + 1e3 * count * EPSILON;
  const solve = positiveDefiniteSolver(gram, count);
  if (!solve) return undefined;
  return (b) => {
    const w = zeros(b.length);
    solve(pick(b)).forEach((value, k) => (w[active[k]] = value));
    return w;
  };
}
