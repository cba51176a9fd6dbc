import { mapVector, subtract, sum, type Vector } from '../linalg/vector.ts';
import { inner } from '../manifolds/manifold.ts';
import type { Model } from '../steps/model.ts';
import type { EvaluatedPoint, Iterate } from './iterate.ts';
import type { SolverOptions } from './options.ts';
import { boundsPreconditioner } from './preconditioner.ts';

/** P(x) = f − μ Σ log g_i */
export const merit = ({ values }: EvaluatedPoint, mu: number): number =>
  values.objective - mu * sum(mapVector(values.constraints, Math.log));

/** The model of P at the iterate, with c = grad f − μ Σ grad g_i / g_i. */
export function barrierModel(iterate: Iterate, mu: number): Model {
  const { manifold, space, values, apply, spectrum } = iterate;
  const egrad = subtract(
    values.objectiveGradient(),
    values.jacobianTranspose(mapVector(values.constraints, (g) => mu / g)),
  );
  return {
    dimension: manifold.dimension,
    // Near a solution c is a small difference of large terms; projecting again removes their rounding off the tangent space.
    c: space.project(space.gradient(egrad)),
    inner: (u, v) => inner(space, u, v),
    // Likewise along a flat direction, where CG would otherwise follow the rounding out of the tangent space.
    apply: (v) => space.project(apply(v)),
    spectrum,
    // The residual is grad L at the trial point, to first order, and the stopping test holds that to about μ.
    accuracy: mu / 2,
    preconditioner: () => boundsPreconditioner(iterate),
  };
}

/** dy_i = −y_i + μ/g_i − (y_i/g_i) ⟨grad g_i, d⟩ */
export function dualStep({ y, values }: Iterate, mu: number, d: Vector): Vector {
  const slopes = values.jacobian(d);
  return mapVector(values.constraints, (g, i) => -y[i] + (mu - y[i] * slopes[i]) / g);
}

/** The multipliers after an accepted step; `g` holds the constraints at the new point. */
export type DualRule = (y: Vector, dy: Vector, g: Vector, mu: number, options: SolverOptions) => Vector;

export const clipDuals: DualRule = (y, dy, g, mu, { clipLower, clipUpper }) =>
  mapVector(y, (yi, i) => {
    const lower = clipLower * Math.min(1, yi, mu / g[i]);
    const upper = Math.max(clipUpper, yi, clipUpper / mu, clipUpper / g[i]);
    return Math.max(lower, Math.min(upper, yi + dy[i]));
  });
