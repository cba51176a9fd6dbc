// Preconditioned CG is plain CG in another metric (Conn, Gould and Toint, Trust-Region Methods, section 7.5.1).
import { matrixFunction, positiveDefiniteSolver, symmetricEigen } from '../linalg/decompositions.ts';
import { multiply, toRows } from '../linalg/matrix.ts';
import { dot, toVector, type Vector } from '../linalg/vector.ts';
import { spectrumOf, type Model } from '../riptrm/steps/model.ts';

/** The same function as a Euclidean model, with its gradient, Hessian and lengths in the metric uᵀP⁻¹v. */
export function preconditionedModel(model: Model, P: Vector): Model {
  const n = model.dimension;
  const lower = positiveDefiniteSolver(P, n);
  if (!lower) throw new RangeError('the preconditioner is not positive definite');
  const apply = (v: Vector): Vector => multiply(P, model.apply(v), n);
  const basis = (): Vector[] => toRows(matrixFunction(symmetricEigen(P, n), Math.sqrt), n).map((row) => toVector(row));
  return {
    dimension: n,
    c: multiply(P, model.c, n),
    inner: (u, v) => dot(lower(u), v),
    apply,
    spectrum: () => spectrumOf(apply, n, basis(), lower),
  };
}
