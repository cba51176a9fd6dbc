import { constant } from '../../linalg/compiled.ts';
import { multiply, symmetricPart, transposeTimes } from '../../linalg/matrix.ts';
import { addSparseProduct, constantSparse, type SparseMatrix } from '../../linalg/sparse.ts';
import { accumulate, scale, zeros, type Vector } from '../../linalg/vector.ts';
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

/**
 * ½XᵀHX for a symmetric H and a rows × columns X, which with one column is a quadratic form. The value with its
 * gradient takes one product with H, and so does a Hessian product.
 */
export function congruenceOperation(hessian: Multiplier, rows: number, columns: number): Operation {
  const crossed = (a: Vector, b: Vector): Vector => symmetricPart(transposeTimes(a, b, rows), columns);
  return ([x]) => {
    const image = hessian(zeros(x.length), 1, x);
    return {
      value: scale(0.5, crossed(x, image)),
      push: ([dx], out) => dx && accumulate(out, 1, crossed(dx, image)),
      pull: (adjoint, [out]) => out && multiply(image, symmetricPart(adjoint, columns), columns, out),
      curve(adjoint) {
        const weights = symmetricPart(adjoint, columns);
        if (columns === 1) return ([dx], [out]) => dx && out && hessian(out, weights[0], dx);
        return ([dx], [out]) => dx && out && hessian(out, 1, multiply(dx, weights, columns));
      },
    };
  };
}
