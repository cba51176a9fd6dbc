// The barrier problem for one μ: its merit function, its quadratic model, and the multipliers' update (Section 3.3).
import { add, entrywise, mapVector, quotients, type Vector } from '../linalg/vector.ts';
import { inner } from '../manifolds/manifold.ts';
import { lagrangianEgrad, spectrumAt, type EvaluatedPoint, type Iterate } from './iterate.ts';
import type { SolverOptions } from './options.ts';
import type { Model } from './steps/model.ts';

/** P(x) = f − μ Σ log g_i, the log barrier function of Section 3.3. */
export function merit({ values: { objective, constraints: g } }: EvaluatedPoint, mu: number): number {
  let logarithms = 0;
  for (let i = 0; i < g.length; i++) logarithms += Math.log(g[i]);
  return objective - mu * logarithms;
}

/** c = grad f − μ Σ grad g_i / g_i (Section 3.3), which is grad P (Lemma 4.2). */
export function barrierGradient(point: EvaluatedPoint, mu: number): Vector {
  const central = mapVector(point.values.constraints, (g) => mu / g);
  // Near a solution c is a small difference of large terms. Projecting again removes their rounding off the tangent space.
  return point.space.project(point.space.gradient(lagrangianEgrad(point, central)));
}

/** H[v] = Hess L[v] + Σ (y_i/g_i) ⟨grad g_i, v⟩ grad g_i (Section 3.3). */
export function barrierHessian(
  iterate: Iterate,
  weights = quotients(iterate.y, iterate.values.constraints),
): (v: Vector) => Vector {
  const { y, space, values } = iterate;
  const ehess = values.lagrangianHessian(y);
  const convert = space.hessian(lagrangianEgrad(iterate, y));
  // In any metric ⟨grad g_i, v⟩ = ∇g_i·v, and the conversion is linear, so the sum can join the Euclidean Hessian.
  return (v) => convert(add(ehess(v), values.jacobianTranspose(entrywise(weights, values.jacobian(v)))), v);
}

/** The model of the trust-region subproblem (Section 3.3). */
export function barrierModel(iterate: Iterate, mu: number): Model {
  const { manifold, space } = iterate;
  const apply = barrierHessian(iterate);
  return {
    dimension: manifold.dimension,
    c: barrierGradient(iterate, mu),
    inner: (u, v) => inner(space, u, v),
    apply,
    project: (v) => space.project(v),
    spectrum: () => spectrumAt(iterate, apply),
  };
}

/** dy_i = −y_i + μ/g_i − (y_i/g_i) ⟨grad g_i, d⟩, the dual half of Newton's equation (Section 3.3). */
export function dualStep({ y, values }: Iterate, mu: number, d: Vector): Vector {
  const slopes = values.jacobian(d);
  return mapVector(values.constraints, (g, i) => -y[i] + (mu - y[i] * slopes[i]) / g);
}

/** The multipliers after an accepted step. `g` holds the constraints at the new point. */
export type DualRule = (y: Vector, dy: Vector, g: Vector, mu: number, options: SolverOptions) => Vector;

/** The clipping of Appendix E. It keeps y positive, and Theorem E.1 bounds y within an inner loop. */
export const clipDuals: DualRule = (y, dy, g, mu, { clipLower, clipUpper }) =>
  mapVector(y, (yi, i) => {
    const lower = clipLower * Math.min(1, yi, mu / g[i]);
    const upper = Math.max(clipUpper, yi, clipUpper / mu, clipUpper / g[i]);
    return Math.max(lower, Math.min(upper, yi + dy[i]));
  });
