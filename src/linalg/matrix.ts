// Matrices are flat vectors, row by row. Each routine is told the one size that it cannot infer.
import { compiled } from './compiled.ts';
import { addPlainProduct, addProducts } from './kernels/products.ts';
import { asVector, partsOf, tabulate, toList, zeros, type Numbers, type Vector } from './vector.ts';

export const identity = (n: number): Vector => tabulate(n * n, (k) => (k % (n + 1) === 0 ? 1 : 0));

/** Below this many multiplications, those of 10 × 10 matrices, a product is done sooner than it is handed to WebAssembly. */
export const WORTH_COPYING = 1000;
export const addLargeProducts = compiled(addProducts, 1);
const START = Int32Array.of(0);

/** Adds A·B to `onto`, with either factor read as its transpose. */
// prettier-ignore
function product(a: Numbers, b: Numbers, inner: number, transposeA: boolean, transposeB: boolean, onto?: Vector): Vector {
  // A manifold of dimension 0 has matrices with no rows and no columns.
  if (inner === 0) return onto ?? zeros(0);
  const rows = a.length / inner, columns = b.length / inner;
  const left = asVector(a), down = transposeA ? 1 : inner, across = transposeA ? rows : 1;
  const right = asVector(b), bDown = transposeB ? 1 : columns, bAcross = transposeB ? inner : 1;
  const out = onto ?? zeros(rows * columns);
  if (a.length * columns < WORTH_COPYING)
    addPlainProduct(out, 0, columns, 1, left, 0, down, across, right, 0, bDown, bAcross, rows, inner, columns);
  else
    addLargeProducts(out, START, columns, 1, left, START, down, across, right, START, bDown, bAcross, rows, inner, columns, 1);
  return out;
}

/** A·B, where A has `inner` columns. It is added in place to any `onto`, which must share no entry with a factor. */
export const multiply = (a: Numbers, b: Numbers, inner: number, onto?: Vector): Vector =>
  product(a, b, inner, false, false, onto);

/** Aᵀ·B, where both have `rows` rows. */
export const transposeTimes = (a: Numbers, b: Numbers, rows: number): Vector => product(a, b, rows, true, false);

/** A·Bᵀ, where both have `columns` columns. */
export const timesTranspose = (a: Numbers, b: Numbers, columns: number): Vector => product(a, b, columns, false, true);

/** A·B·C for n × n matrices. */
export const multiplyThree = (a: Numbers, b: Numbers, c: Numbers, n: number): Vector =>
  multiply(multiply(a, b, n), c, n);

export function transpose(a: Numbers, rows: number): Vector {
  const columns = a.length / rows;
  const out = zeros(a.length);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) out[j * rows + i] = a[i * columns + j];
  return out;
}

function halfSumWithTranspose(a: Numbers, n: number, sign: number, out: Vector): Vector {
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      const below = a[i * n + j] / 2,
        above = a[j * n + i] / 2;
      out[i * n + j] = below + sign * above;
      out[j * n + i] = above + sign * below;
    }
  }
  return out;
}

// Each is written to `out`, which may be A.
export const symmetricPart = (a: Numbers, n: number, out = zeros(n * n)): Vector => halfSumWithTranspose(a, n, 1, out);
export const skewPart = (a: Numbers, n: number, out = zeros(n * n)): Vector => halfSumWithTranspose(a, n, -1, out);

export const column = (a: Numbers, columns: number, j: number): Vector =>
  tabulate(a.length / columns, (i) => a[i * columns + j]);

/** A·diag(factors) */
export function scaleColumns(a: Numbers, factors: Numbers): Vector {
  const out = zeros(a.length);
  for (let k = 0; k < a.length; k++) out[k] = a[k] * factors[k % factors.length];
  return out;
}

/** The columns from `from` up to, and without, `to`. */
export function sliceColumns(a: Numbers, columns: number, from: number, to: number): Vector {
  const width = to - from;
  return tabulate((a.length / columns) * width, (k) => a[Math.floor(k / width) * columns + from + (k % width)]);
}

/** [A B], where both have `rows` rows. */
export function sideBySide(a: Numbers, b: Numbers, rows: number): Vector {
  const left = a.length / rows;
  const right = b.length / rows;
  return tabulate(a.length + b.length, (k) => {
    const i = Math.floor(k / (left + right));
    const j = k % (left + right);
    return j < left ? a[i * left + j] : b[i * right + j - left];
  });
}

export const toRows = (a: Numbers, rows: number): number[][] => partsOf(asVector(a), rows).map(toList);
