import { arbitraryVector } from '../linalg/arbitrary.ts';
import { mapVector, norm, zeros, type Vector } from '../linalg/vector.ts';
import { oncePer } from '../once.ts';
import { lagrangianHessian, type Iterate } from './iterate.ts';

/** How nearly the barrier term must act as a diagonal matrix on the probe. */
const DIAGONAL_TOLERANCE = 1e-8;

/**
 * An approximate inverse of H for constraints that each bound one coordinate. The barrier term Σ (y_i/g_i) ∇g_i∇g_iᵀ,
 * which holds all of H's large eigenvalues, is then diagonal, and Hess L is replaced by a multiple of the identity.
 * Undefined for other constraints, and for a metric that is not the ambient one.
 */
export function boundsPreconditioner(iterate: Iterate): ((residual: Vector) => Vector) | undefined {
  const { x, y, space, values } = iterate;
  if (space.lower || y.length === 0) return undefined;
  const barrierTerm = (v: Vector): Vector =>
    values.jacobianTranspose(mapVector(values.jacobian(v), (slope, i) => (y[i] / values.constraints[i]) * slope));
  const diagonal = barrierTerm(zeros(x.length).fill(1));
  const probe = arbitraryVector(x.length, 0);
  const fits = (entry: number, i: number): boolean =>
    Math.abs(entry - diagonal[i] * probe[i]) <= DIAGONAL_TOLERANCE * diagonal[i];
  if (!barrierTerm(probe).every(fits)) return undefined;

  const tangent = space.project(probe);
  const typicalCurvature = norm(lagrangianHessian(iterate, y)(tangent)) / norm(tangent);
  if (!(typicalCurvature > 0)) return undefined;
  return (residual) => space.project(mapVector(residual, (entry, i) => entry / (typicalCurvature + diagonal[i])));
}

export const preconditionerAt = oncePer(boundsPreconditioner);
