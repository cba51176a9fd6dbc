// A point with multipliers, and the Lagrangian L = f − Σ y_i g_i there (Section 2.2).
import { entrywise, mapVector, norm, subtract, unitVector, type Vector } from '../linalg/vector.ts';
import { length, tangentBasis, type Manifold, type TangentSpace } from '../manifolds/manifold.ts';
import type { Evaluation, Problem } from './problem.ts';
import { spectrumOf, type Spectrum } from './steps/model.ts';

export interface EvaluatedPoint {
  readonly manifold: Manifold;
  readonly x: Vector;
  readonly space: TangentSpace;
  readonly values: Evaluation;
}

/** The paper's ω = (x, y). */
export interface Iterate extends EvaluatedPoint {
  readonly y: Vector;
}

export function pointAt(problem: Problem, manifold: Manifold, x: Vector): EvaluatedPoint {
  return { manifold, x, space: manifold.at(x), values: problem.evaluate(x) };
}

export function iterateAt({ manifold, x, space, values }: EvaluatedPoint, y: Vector): Iterate {
  return { manifold, x, space, values, y };
}

/** The Euclidean gradient of L: ∇f − Σ y_i ∇g_i. */
export const lagrangianEgrad = ({ values }: EvaluatedPoint, y: Vector): Vector =>
  y.length === 0 ? values.objectiveGradient() : subtract(values.objectiveGradient(), values.jacobianTranspose(y));

/** ‖grad L‖, of the KKT conditions in Theorem 2.3. */
export const gradientNorm = (iterate: Iterate): number =>
  length(iterate.space, iterate.space.gradient(lagrangianEgrad(iterate, iterate.y)));

/** grad g_i, as in the model's Hessian (Section 3.3). */
export const constraintGradient = ({ space, values }: EvaluatedPoint, i: number): Vector =>
  space.gradient(values.jacobianTranspose(unitVector(values.constraints.length, i)));

/** v ↦ Hess L[v], of the second-order conditions in Theorem 2.7. */
export function lagrangianHessian(point: EvaluatedPoint, y: Vector): (v: Vector) => Vector {
  const ehess = point.values.lagrangianHessian(y);
  const convert = point.space.hessian(lagrangianEgrad(point, y));
  return (v) => convert(ehess(v), v);
}

/** The spectrum of a self-adjoint operator on the tangent space, for the condition on curvature (Section 3.2). */
export const spectrumAt = ({ manifold, space }: EvaluatedPoint, operator: (v: Vector) => Vector): Spectrum =>
  spectrumOf(operator, manifold.size, tangentBasis(manifold, space), space.lower);

/** The KKT residual of Section 5.2. Its last part is the point's distance from the manifold. */
export function kktResidual(iterate: Iterate): number {
  const { y, space, values } = iterate;
  const g = values.constraints;
  const negativePart = (values: Vector): number => norm(mapVector(values, (value) => Math.min(0, value)));
  return Math.hypot(gradientNorm(iterate), norm(entrywise(y, g)), negativePart(y), negativePart(g), space.violation());
}
