import {
  roomFor,
  accumulate,
  copyInto,
  entrywise,
  norm,
  quotients,
  subtract,
  unitVector,
  zeros,
  type Vector,
} from '../linalg/vector.ts';
import { length, tangentBasis, type Manifold, type TangentSpace } from '../manifolds/manifold.ts';
import { once, oncePer } from '../once.ts';
import { spectrumOf, type Spectrum } from './steps/model.ts';
import type { Evaluation, Problem } from './problem.ts';

/** A point with its geometry and function values, each computed once. */
export interface EvaluatedPoint {
  readonly manifold: Manifold;
  readonly x: Vector;
  readonly space: TangentSpace;
  readonly values: Evaluation;
}

export function pointAt(problem: Problem, manifold: Manifold, x: Vector): EvaluatedPoint {
  return { manifold, x, space: manifold.at(x), values: problem.evaluate(x) };
}

/** A point with multipliers: everything that does not depend on μ. */
export interface Iterate extends EvaluatedPoint {
  readonly y: Vector;
  /** ‖grad L‖ */
  gradientNorm(): number;
  /** H[v] = Hess L[v] + Σ (y_i/g_i) ⟨grad g_i, v⟩ grad g_i. It is written to `into`, which is not v, or to a new vector. */
  apply(v: Vector, into?: Vector): Vector;
  /** Of H. Every radius, and both the step and the stopping test, share this one factorisation. */
  spectrum(): Spectrum;
}

/** ∇f − Σ y_i ∇g_i, in ambient coordinates. */
export const lagrangianEgrad = ({ values }: EvaluatedPoint, y: Vector): Vector =>
  y.length === 0 ? values.objectiveGradient() : subtract(values.objectiveGradient(), values.jacobianTranspose(y));

/** grad g_i */
export const constraintGradient = ({ space, values }: EvaluatedPoint, i: number): Vector =>
  space.gradient(values.jacobianTranspose(unitVector(values.constraints.length, i)));

/** v ↦ Hess L[v], plus Σ weights_i ⟨grad g_i, v⟩ grad g_i if there are weights. */
export function lagrangianHessian(point: EvaluatedPoint, y: Vector, weights?: Vector): Iterate['apply'] {
  const { space, values } = point;
  const ehess = values.lagrangianHessian(y);
  const convert = space.hessian(lagrangianEgrad(point, y));
  const scratch = once(() => [zeros(y.length), zeros(point.x.length)]);
  return (v, into) => {
    const room = roomFor(into, v.length);
    const image = copyInto(room, ehess(v, room));
    // ⟨grad g_i, v⟩ = ∇g_i·v, and conversion is linear, so the weighted term joins the Euclidean Hessian.
    if (weights?.length) {
      const [slopes, pull] = scratch();
      accumulate(image, 1, values.jacobianTranspose(entrywise(weights, values.jacobian(v, slopes), slopes), pull));
    }
    return copyInto(room, convert(image, v, true));
  };
}

/** The spectrum of a self-adjoint operator on the tangent space at the point. */
export function spectrumAt({ manifold, space }: EvaluatedPoint, operator: (v: Vector) => Vector): Spectrum {
  const basis = tangentBasis(manifold, space);
  return spectrumOf(operator, manifold.size, basis, space.lower && basis.map(space.lower));
}

export function iterateAt(point: EvaluatedPoint, y: Vector): Iterate {
  const { manifold, x, space, values } = point;
  const operator = once(() => lagrangianHessian(point, y, quotients(y, values.constraints)));
  const spectrum = once(() => spectrumAt(point, operator()));
  const gradientNorm = once(() => length(space, space.gradient(lagrangianEgrad(point, y))));
  return { manifold, x, space, values, y, gradientNorm, apply: (v, into) => operator()(v, into), spectrum };
}

export const kktResidual = oncePer(({ y, space, values, gradientNorm }: Iterate): number => {
  const g = values.constraints;
  const parts = entrywise(y, g);
  for (let i = 0; i < y.length; i++)
    if (y[i] < 0 || g[i] < 0) parts[i] = Math.hypot(Math.min(0, y[i]), Math.min(0, g[i]), parts[i]);
  return Math.hypot(gradientNorm(), norm(parts), space.violation());
});
