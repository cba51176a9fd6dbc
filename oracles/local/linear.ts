// A matrix, written out or known by its products, with the sizes of the terms that a product sums.
import { multiply, transpose } from '../../src/linalg/matrix.ts';
import { entrywise, mapVector, norm, tabulate, zeros, type Vector } from '../../src/linalg/vector.ts';
import { once } from '../../src/once.ts';
import { arbitraryVector } from '../../src/oracle-linalg/arbitrary.ts';
import type { LinearMap } from '../measure/form.ts';
import { PROBING } from '../measure/tolerance.ts';

export interface Linear {
  readonly times: LinearMap;
  /** The length of each row, once its entries are multiplied by these weights. */
  rowLengths(weights: Vector): Vector;
}

/** Beyond this many, the oldest probes are made again when they are next needed. */
const KEPT = 4;
const kept = new Map<number, Vector[]>();

/** Random signs, of sizes near 1. Sizes that were equal could cancel exactly. */
export function probesOf(size: number): Vector[] {
  const probes =
    kept.get(size) ??
    Array.from({ length: PROBING.form }, (_, seed) =>
      mapVector(arbitraryVector(size, seed), (u) => 0.7 * Math.sign(u) + 0.6 * u),
    );
  if (kept.set(size, probes).size > KEPT) kept.delete([...kept.keys()][0]);
  return probes;
}

/** Whether no square in this sum has overflowed, nor all of them underflowed. */
const isSafe = (squares: number): boolean => squares > 1e-280 && squares < Infinity;

/** Entry by entry. */
function rootMeanSquare(vectors: readonly Vector[]): Vector {
  const squares = zeros(vectors[0].length);
  for (const v of vectors) for (let k = 0; k < v.length; k++) squares[k] += v[k] * v[k];
  const lengthAt = (k: number): number =>
    vectors.reduce((length, v) => (v[k] === 0 ? length : Math.hypot(length, v[k])), 0);
  return mapVector(
    squares,
    (square, k) => (isSafe(square) ? Math.sqrt(square) : lengthAt(k)) / Math.sqrt(vectors.length),
  );
}

/** Lengths are estimates, from a few random products (Hutchinson, 1989). */
export const probed = (times: LinearMap, count = PROBING.form): Linear => ({
  times,
  rowLengths: (weights) =>
    rootMeanSquare(
      probesOf(weights.length)
        .slice(0, count)
        .map((probe) => times(entrywise(probe, weights))),
    ),
});

export const written = (matrix: Vector, rows: number, columns: number): Linear => ({
  times: (v) => (matrix.length > 0 ? multiply(matrix, v, columns) : zeros(rows)),
  rowLengths(weights) {
    const row = zeros(columns);
    return tabulate(rows, (i) => {
      for (let k = 0; k < columns; k++) row[k] = matrix[i * columns + k] * weights[k];
      return norm(row);
    });
  },
});

export function writtenTranspose(matrix: Vector, rows: number, columns: number): Linear {
  const turned = once(() => written(rows > 0 ? transpose(matrix, rows) : matrix, columns, rows));
  return { times: (w) => turned().times(w), rowLengths: (weights) => turned().rowLengths(weights) };
}
