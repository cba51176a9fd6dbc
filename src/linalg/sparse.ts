// Matrices in compressed sparse rows (CSR).
import { addSimdSparseProduct } from './simd/sparse-product.ts';
import { zeros, type Numbers, type Vector } from './vector.ts';

/** Where a matrix may be other than zero. */
export interface Pattern {
  readonly rows: number;
  readonly columns: number;
  /** Row i has the stored entries from `starts[i]` up to, and without, `starts[i + 1]`. */
  readonly starts: Int32Array;
  /** The column of each stored entry, strictly ascending within a row. */
  readonly indices: Int32Array;
}

export interface SparseMatrix extends Pattern {
  readonly values: Vector;
}

type Indices = ArrayLike<number>;

/** `order` sorted stably by `keys`, which lie below `range`. */
function countingSort(order: Int32Array, keys: Indices, range: number): Int32Array {
  const next = new Int32Array(range + 1);
  for (let k = 0; k < order.length; k++) next[keys[k] + 1]++;
  for (let key = 0; key < range; key++) next[key + 1] += next[key];
  const sorted = new Int32Array(order.length);
  for (let k = 0; k < order.length; k++) sorted[next[keys[order[k]]]++] = order[k];
  return sorted;
}

/** The pattern of the places (down[k], across[k]), and which stored entry each of them is. */
export function compress(
  rows: number,
  columns: number,
  down: Indices,
  across: Indices,
): { pattern: Pattern; slots: Int32Array } {
  const slots = new Int32Array(down.length);
  for (let k = 0; k < slots.length; k++) slots[k] = k;
  const order = countingSort(countingSort(slots, across, columns), down, rows);
  const [starts, indices] = [new Int32Array(rows + 1), new Int32Array(order.length)];
  let stored = 0;
  for (let at = 0; at < order.length; at++) {
    const k = order[at];
    if (at === 0 || down[k] !== down[order[at - 1]] || across[k] !== across[order[at - 1]]) {
      starts[down[k] + 1]++;
      indices[stored++] = across[k];
    }
    slots[k] = stored - 1;
  }
  for (let i = 0; i < rows; i++) starts[i + 1] += starts[i];
  return { pattern: { rows, columns, starts, indices: indices.subarray(0, stored) }, slots };
}

/** The matrix with `values[k]` at (down[k], across[k]), counted from 0 and in any order. Values at one place add up. */
export function fromTriplets(
  rows: number,
  columns: number,
  down: Indices,
  across: Indices,
  values: ArrayLike<number>,
): SparseMatrix {
  const { pattern, slots } = compress(rows, columns, down, across);
  const sums = zeros(pattern.indices.length);
  for (let k = 0; k < slots.length; k++) sums[slots[k]] += values[k];
  return { ...pattern, values: sums };
}

/** The row of each stored entry. */
export function rowIndices({ rows, starts, indices }: Pattern): Int32Array {
  const down = new Int32Array(indices.length);
  for (let i = 0; i < rows; i++) down.fill(i, starts[i], starts[i + 1]);
  return down;
}

export function toDense({ rows, columns, starts, indices, values }: SparseMatrix): Vector {
  const out = zeros(rows * columns);
  for (let i = 0; i < rows; i++)
    for (let k = starts[i]; k < starts[i + 1]; k++) out[i * columns + indices[k]] = values[k];
  return out;
}

/** The entries other than zero, unless there are more than `most` of them. */
export function fromDense(a: Numbers, rows: number, most = Infinity): SparseMatrix | undefined {
  let stored = 0;
  for (let k = 0; k < a.length; k++) if (a[k] !== 0 && ++stored > most) return undefined;
  const columns = a.length / rows;
  const [starts, indices, values] = [new Int32Array(rows + 1), new Int32Array(stored), zeros(stored)];
  for (let i = 0, next = 0; i < rows; starts[++i] = next) {
    for (let j = 0; j < columns; j++) {
      if (a[i * columns + j] === 0) continue;
      indices[next] = j;
      values[next++] = a[i * columns + j];
    }
  }
  return { rows, columns, starts, indices, values };
}

/**
 * Adds weight·A·X to `out`, where X has `width` columns; or, if `turned`, weight·X·Aᵀ, where X has `width` rows.
 * X may be several matrices, one after another. Four columns at a time share each reading of A.
 */
export function addSparseProduct(
  out: Vector,
  weight: number,
  a: SparseMatrix,
  x: Vector,
  width: number,
  turned: boolean,
): Vector {
  if (addSimdSparseProduct(out, weight, a, x, width, turned)) return out;
  const { rows, columns, starts, indices, values } = a;
  const [step, across, outAcross] = turned ? [1, columns, rows] : [width, 1, 1];
  for (let matrix = 0; matrix < x.length / (columns * width); matrix++) {
    for (let j = 0; j < width; j += 4) {
      const from = matrix * columns * width + j * across;
      const left = width - j;
      for (let i = 0, to = matrix * rows * width + j * outAcross; i < rows; i++, to += step) {
        let first = 0,
          second = 0,
          third = 0,
          fourth = 0;
        const end = starts[i + 1];
        if (left >= 4) {
          for (let k = starts[i]; k < end; k++) {
            const value = values[k],
              at = from + indices[k] * step;
            first += value * x[at];
            second += value * x[at + across];
            third += value * x[at + 2 * across];
            fourth += value * x[at + 3 * across];
          }
        } else {
          for (let k = starts[i]; k < end; k++) {
            const value = values[k],
              at = from + indices[k] * step;
            first += value * x[at];
            if (left > 1) second += value * x[at + across];
            if (left > 2) third += value * x[at + 2 * across];
          }
        }
        out[to] += weight * first;
        if (left > 1) out[to + outAcross] += weight * second;
        if (left > 2) out[to + 2 * outAcross] += weight * third;
        if (left > 3) out[to + 3 * outAcross] += weight * fourth;
      }
    }
  }
  return out;
}
