// Matrices are flat vectors, row by row. Each routine is told the one size that it cannot infer.
import { compiled } from './compiled.ts';
import { addProduct, addSymmetricProduct } from './kernels/products.ts';
import { asVector, accumulate, tabulate, zeros, type Numbers, type Vector } from './vector.ts';

export const identity = (n: number): Vector => tabulate(n * n, (k) => (k % (n + 1) === 0 ? 1 : 0));

/** Below this many multiplications, a product is done sooner than it is copied into WebAssembly's memory. */
const WORTH_COPYING = 1000;
const addLargeProduct = compiled(addProduct, 1);

/**
 * Adds A·B to `out`, with either factor read as its transpose.
 * It sums four rows at a time, which reads B a quarter as often and keeps four additions in flight.
 */
export function addPlainProduct(
  out: Vector,
  a: Numbers,
  b: Numbers,
  inner: number,
  transposeA: boolean,
  transposeB: boolean,
): Vector {
  const rows = a.length / inner;
  const columns = b.length / inner;
  const down = transposeA ? 1 : inner;
  const across = transposeA ? rows : 1;
  const bDown = transposeB ? 1 : columns;
  const bAcross = transposeB ? inner : 1;
  let i = 0;
  for (; i + 4 <= rows; i += 4) {
    for (let j = 0; j < columns; j++) {
      let first = 0,
        second = 0,
        third = 0,
        fourth = 0;
      for (let k = 0, at = i * down, bAt = j * bAcross; k < inner; k++, at += across, bAt += bDown) {
        const factor = b[bAt];
        first += a[at] * factor;
        second += a[at + down] * factor;
        third += a[at + 2 * down] * factor;
        fourth += a[at + 3 * down] * factor;
      }
      out[i * columns + j] += first;
      out[(i + 1) * columns + j] += second;
      out[(i + 2) * columns + j] += third;
      out[(i + 3) * columns + j] += fourth;
    }
  }
  for (; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      let total = 0;
      for (let k = 0; k < inner; k++) total += a[i * down + k * across] * b[k * bDown + j * bAcross];
      out[i * columns + j] += total;
    }
  }
  return out;
}

function product(
  a: Numbers,
  b: Numbers,
  inner: number,
  transposeA: boolean,
  transposeB: boolean,
  onto?: Vector,
): Vector {
  // A manifold of dimension 0 has matrices with no rows and no columns.
  if (inner === 0) return onto ?? zeros(0);
  const rows = a.length / inner;
  const columns = b.length / inner;
  const out = onto ?? zeros(rows * columns);
  if (a.length * columns < WORTH_COPYING) return addPlainProduct(out, a, b, inner, transposeA, transposeB);
  const [down, across, bDown, bAcross] = [
    transposeA ? 1 : inner,
    transposeA ? rows : 1,
    transposeB ? 1 : columns,
    transposeB ? inner : 1,
  ];
  addLargeProduct(out, asVector(a), down, across, asVector(b), bDown, bAcross, rows, inner, columns);
  return out;
}

const addSymmetric = compiled(addSymmetricProduct, 1);

/** Adds weight·A·x to `out`, for a symmetric A, of which it reads half. */
export function symmetricTimes(a: Vector, x: Vector, out = zeros(x.length), weight = 1): Vector {
  if (a.length < WORTH_COPYING) return accumulate(out, weight, multiply(a, x, x.length));
  addSymmetric(out, a, x, x.length, weight);
  return out;
}

// Each product is added to `onto`, in place, if that is given. It must share no entry with a factor.

/** A·B, where A has `inner` columns and B has `inner` rows. */
export const multiply = (a: Numbers, b: Numbers, inner: number, onto?: Vector): Vector =>
  product(a, b, inner, false, false, onto);

/** Aᵀ·B, where both have `rows` rows. */
export const transposeTimes = (a: Numbers, b: Numbers, rows: number, onto?: Vector): Vector =>
  product(a, b, rows, true, false, onto);

/** A·Bᵀ, where both have `columns` columns. */
export const timesTranspose = (a: Numbers, b: Numbers, columns: number, onto?: Vector): Vector =>
  product(a, b, columns, false, true, onto);

let firstTwo = zeros(0);

/** A·B·C for n × n matrices. */
export function multiplyThree(a: Numbers, b: Numbers, c: Numbers, n: number): Vector {
  firstTwo = firstTwo.length === n * n ? firstTwo.fill(0) : zeros(n * n);
  return multiply(multiply(a, b, n, firstTwo), c, n);
}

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
export const scaleColumns = (a: Numbers, factors: Numbers): Vector =>
  tabulate(a.length, (k) => a[k] * factors[k % factors.length]);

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

export function toRows(a: Numbers, rows: number): number[][] {
  const columns = a.length / rows;
  return Array.from({ length: rows }, (_, i) => Array.from(a.slice(i * columns, (i + 1) * columns)));
}
