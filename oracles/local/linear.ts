// A matrix, written out or known by its products, with the sizes of the terms that a product sums.
import { seededRandom } from '../../src/functions/shake.ts';
import { multiply } from '../../src/linalg/matrix.ts';
import { absolute, entrywise, mapVector, norm, scale, tabulate, zeros, type Vector } from '../../src/linalg/vector.ts';
import { arbitraryVector } from '../../src/oracle-linalg/arbitrary.ts';

export type LinearMap = (v: Vector) => Vector;

export interface Linear {
  readonly times: LinearMap;
  /** The length of each row, once its entries are multiplied by these weights. */
  rowLengths(weights: Vector): Vector;
}

/** The probes behind a size that only sets an allowance. Each costs a product, and k of them err by about 1/√(2k). */
export const SIZE_PROBES = 6;
/** Those behind the length of a gradient, which scales a Gram matrix: they err by about 12%. */
const LENGTH_PROBES = 32;
/** Probes are kept for so many sizes, which trades memory for time. A problem uses three: x's, the frame's and g's. */
const KEPT = 4;
const kept = new Map<number, Vector[]>();

/** Random signs, of sizes near 1. Sizes that were equal could cancel exactly. */
export function probesOf(size: number): Vector[] {
  const probes =
    kept.get(size) ??
    Array.from({ length: SIZE_PROBES }, (_, seed) =>
      mapVector(arbitraryVector(size, seed), (u) => 0.7 * Math.sign(u) + 0.6 * u),
    );
  if (kept.set(size, probes).size > KEPT) kept.delete([...kept.keys()][0]);
  return probes;
}

function addInSquares(lengths: Vector, more: Vector): void {
  for (let k = 0; k < lengths.length; k++) {
    const square = lengths[k] * lengths[k] + more[k] * more[k];
    // Math.hypot is many times slower, and needed only where the squares overflow or underflow.
    if (square > 1e-280 && square < Infinity) lengths[k] = Math.sqrt(square);
    else if (more[k] !== 0) lengths[k] = Math.hypot(lengths[k], more[k]);
  }
}

/** The root mean square of each entry over `count` products with vectors of this size, which `draw` fills. */
function rootMeanSquare(apply: LinearMap, size: number, count: number, draw: (v: Vector, k: number) => Vector): Vector {
  const probe = zeros(size);
  const lengths = absolute(apply(draw(probe, 0)));
  for (let k = 1; k < count; k++) addInSquares(lengths, apply(draw(probe, k)));
  return scale(1 / Math.sqrt(count), lengths);
}

/** Lengths are estimates, from a few random products (Hutchinson, 1989). */
export const probed = (times: LinearMap, count = SIZE_PROBES): Linear => ({
  times,
  rowLengths: (weights) =>
    rootMeanSquare(times, weights.length, count, (v, k) => entrywise(probesOf(v.length)[k], weights, v)),
});

/** The same for a long map, with more probes. They are ±1, so a row with one entry comes out exact. */
export function probedRowLengths(apply: LinearMap, size: number, count = LENGTH_PROBES): Vector {
  const random = seededRandom(2);
  return rootMeanSquare(apply, size, count, (v) => {
    for (let k = 0; k < size; k++) v[k] = 1 - 2 * Number(random() < 0);
    return v;
  });
}

export const written = (matrix: () => Vector, rows: number, columns: number): Linear => ({
  times: (v) => (rows * columns > 0 ? multiply(matrix(), v, columns) : zeros(rows)),
  rowLengths(weights) {
    const [entries, row] = [matrix(), zeros(columns)];
    return tabulate(rows, (i) => {
      for (let k = 0; k < columns; k++) row[k] = entries[i * columns + k] * weights[k];
      return norm(row);
    });
  },
});
