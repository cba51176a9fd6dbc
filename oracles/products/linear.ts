// A matrix, written out or known by its products, with the sizes of the terms that a product sums.
import { multiply, transpose } from '../../src/linalg/matrix.ts';
import { entrywise, mapVector, tabulate, zeros, type Vector } from '../../src/linalg/vector.ts';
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

/** Entry by entry. */
export function rootMeanSquare(vectors: readonly Vector[]): Vector {
  const squares = zeros(vectors[0].length);
  for (const v of vectors) for (let k = 0; k < v.length; k++) squares[k] += v[k] * v[k];
  return mapVector(squares, (square) => Math.sqrt(square / vectors.length));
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
  rowLengths: (weights) =>
    tabulate(rows, (i) => {
      let square = 0;
      for (let k = 0; k < columns; k++) square += (matrix[i * columns + k] * weights[k]) ** 2;
      return Math.sqrt(square);
    }),
});

export function writtenTranspose(matrix: Vector, rows: number, columns: number): Linear {
  const turned = once(() => written(rows > 0 ? transpose(matrix, rows) : matrix, columns, rows));
  return { times: (w) => turned().times(w), rowLengths: (weights) => turned().rowLengths(weights) };
}
