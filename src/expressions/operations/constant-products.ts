import { constant } from '../../linalg/compiled.ts';
import { multiply, symmetricPart, transposeTimes } from '../../linalg/matrix.ts';
import { addSparseProduct, constantSparse, type SparseMatrix } from '../../linalg/sparse.ts';
import { accumulate, scale, zeros, type Vector } from '../../linalg/vector.ts';
import { once } from '../../once.ts';
import { chainSizes, magnitudes, quadraticSizes, type Operation } from './operation.ts';

export type Side = 'left' | 'right';

/** The product with a constant M: M·X from the left, and X·Mᵀ from the right. */
export interface Multiplier {
  /** Adds `weight` times the product to `out`, and returns that. */
  add(out: Vector, weight: number, x: Vector): Vector;
  /** The same for the magnitudes of M's entries. */
  unsigned(): Multiplier;
}

/** X has `width` columns, or from the right that many rows. It may be several such matrices, one after another. */
export function sparseMultiplier(given: SparseMatrix, width: number, side: Side): Multiplier {
  const matrix = constantSparse(given);
  return {
    add: (out, weight, x) => addSparseProduct(out, weight, matrix, x, width, side === 'right'),
    unsigned: once(() => sparseMultiplier({ ...matrix, values: magnitudes(matrix.values) }, width, side)),
  };
}

/** For a multiple of a symmetric n × n matrix. */
export function denseMultiplier(factor: number, given: Vector, n: number, side: Side): Multiplier {
  const matrix = constant(given);
  let weighted: Vector | undefined;
  return {
    add(out, weight, x) {
      weighted = accumulate(weighted?.fill(0) ?? zeros(x.length), factor * weight, x);
      return side === 'left' ? multiply(matrix, weighted, n, out) : multiply(weighted, matrix, n, out);
    },
    unsigned: once(() => denseMultiplier(factor, magnitudes(matrix), n, side)),
  };
}

/** A linear map to `length` numbers, and its transpose. */
export function multiplied(length: number, forwards: Multiplier, backwards: Multiplier): Operation {
  return ([x]) => {
    const value = forwards.add(zeros(length), 1, x);
    return {
      value,
      push: ([dx], out) => dx && forwards.add(out, 1, dx),
      pull: (adjoint, [out]) => out && backwards.add(out, 1, adjoint),
      sizes: chainSizes(value, ([p]) => forwards.unsigned().add(zeros(length), 1, p)),
    };
  };
}

/**
 * ½XᵀHX for a symmetric H and a rows × columns X, which with one column is a quadratic form. The value with its
 * gradient takes one product with H, and so does a Hessian product.
 */
export function congruenceOperation(hessian: Multiplier, rows: number, columns: number): Operation {
  const crossed = (a: Vector, b: Vector): Vector => symmetricPart(transposeTimes(a, b, rows), columns);
  return ([x]) => {
    const image = hessian.add(zeros(x.length), 1, x);
    const value = scale(0.5, crossed(x, image));
    return {
      value,
      push: ([dx], out) => dx && accumulate(out, 1, crossed(dx, image)),
      pull: (adjoint, [out]) => out && multiply(image, symmetricPart(adjoint, columns), columns, out),
      curve(adjoint) {
        const weights = symmetricPart(adjoint, columns);
        if (columns === 1) return ([dx], [out]) => dx && out && hessian.add(out, weights[0], dx);
        return ([dx], [out]) => dx && out && hessian.add(out, 1, multiply(dx, weights, columns));
      },
      sizes: quadraticSizes(value, [x], ([p], [q]) => crossed(p, hessian.unsigned().add(zeros(q.length), 1, q))),
    };
  };
}
