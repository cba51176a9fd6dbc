// Matrices in compressed sparse rows (CSR).
import { compiled, constant } from './compiled.ts';
import { addSparseProducts } from './kernels/sparse-products.ts';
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

/** The same matrix, for many products. */
export const constantSparse = ({ rows, columns, starts, indices, values }: SparseMatrix): SparseMatrix => ({
  rows,
  columns,
  starts: constant(starts),
  indices: constant(indices),
  values: constant(values),
});

const addProducts = compiled(addSparseProducts, 1);

/**
 * Adds weight·A·X to `out`, where X has `width` columns; or, if `turned`, weight·X·Aᵀ, where X has `width` rows.
 * X may be several matrices, one after another.
 */
export function addSparseProduct(
  out: Vector,
  weight: number,
  { rows, columns, starts, indices, values }: SparseMatrix,
  x: Vector,
  width: number,
  turned: boolean,
): Vector {
  addProducts(out, weight, starts, indices, values, rows, columns, x, width, turned, x.length / (columns * width));
  return out;
}
