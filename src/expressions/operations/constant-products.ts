import { constant } from '../../linalg/compiled.ts';
import { multiply } from '../../linalg/matrix.ts';
import { addSparseProduct, constantSparse, type SparseMatrix } from '../../linalg/sparse.ts';
import { accumulate, dot, zeros, type Vector } from '../../linalg/vector.ts';
import type { Operation } from './operation.ts';

export type Side = 'left' | 'right';

/** Adds `weight` times a product with a constant M to `out`, and returns that: M·X from the left, and X·Mᵀ from the right. */
export type Multiplier = (out: Vector, weight: number, x: Vector) => Vector;

/** X has `width` columns, or from the right that many rows. It may be several such matrices, one after another. */
export function sparseMultiplier(given: SparseMatrix, width: number, side: Side): Multiplier {
  const matrix = constantSparse(given);
  return (out, weight, x) => addSparseProduct(out, weight, matrix, x, width, side === 'right');
}

/** For a multiple of a symmetric n × n matrix. */
export function denseMultiplier(factor: number, given: Vector, n: number, side: Side): Multiplier {
  const matrix = constant(given);
  let weighted: Vector | undefined;
  return (out, weight, x) => {
    weighted = accumulate(weighted?.fill(0) ?? zeros(x.length), factor * weight, x);
    return side === 'left' ? multiply(matrix, weighted, n, out) : multiply(weighted, matrix, n, out);
  };
}

/** A linear map to `length` numbers, and its transpose. */
export function multiplied(length: number, forwards: Multiplier, backwards: Multiplier): Operation {
  return ([x]) => ({
    value: forwards(zeros(length), 1, x),
    push: ([dx], out) => dx && forwards(out, 1, dx),
    pull: (adjoint, [out]) => out && backwards(out, 1, adjoint),
  });
}

/** ½·trace(XᵀHX) for a symmetric H. The value with its gradient takes one product with H, and so does a Hessian product. */
export function quadraticForm(hessian: Multiplier): Operation {
  return ([x]) => {
    const image = hessian(zeros(x.length), 1, x);
    return {
      value: Float64Array.of(dot(x, image) / 2),
      push: ([dx], out) => dx && (out[0] += dot(dx, image)),
      pull: ([weight], [out]) => out && accumulate(out, weight, image),
      curve: (adjoint) => (tangents, outs) => tangents[0] && outs[0] && hessian(outs[0], adjoint[0], tangents[0]),
    };
  };
}
