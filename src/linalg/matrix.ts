// Matrices are flat vectors, row by row. Each routine is told the one size that it cannot infer.
import { accumulate, norm, scale, tabulate, zeros, type Numbers, type Vector } from './vector.ts';

export const identity = (n: number): Vector => tabulate(n * n, (k) => (k % (n + 1) === 0 ? 1 : 0));

/** A·B, where A has `inner` columns and B has `inner` rows. */
export function multiply(a: Numbers, b: Numbers, inner: number): Vector {
  const rows = a.length / inner;
  const columns = b.length / inner;
  const out = zeros(rows * columns);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      let total = 0;
      for (let k = 0; k < inner; k++) total += a[i * inner + k] * b[k * columns + j];
      out[i * columns + j] = total;
    }
  }
  return out;
}

/** Aᵀ·B, where both have `rows` rows. */
export function transposeTimes(a: Numbers, b: Numbers, rows: number): Vector {
  const left = a.length / rows;
  const right = b.length / rows;
  const out = zeros(left * right);
  for (let k = 0; k < rows; k++) {
    for (let i = 0; i < left; i++) {
      const factor = a[k * left + i];
      for (let j = 0; j < right; j++) out[i * right + j] += factor * b[k * right + j];
    }
  }
  return out;
}

/** A·Bᵀ, where both have `columns` columns. */
export function timesTranspose(a: Numbers, b: Numbers, columns: number): Vector {
  return multiply(a, transpose(b, b.length / columns), columns);
}

/** A·B·C for n × n matrices. */
export const multiplyThree = (a: Numbers, b: Numbers, c: Numbers, n: number): Vector =>
  multiply(multiply(a, b, n), c, n);

export function transpose(a: Numbers, rows: number): Vector {
  const columns = a.length / rows;
  const out = zeros(a.length);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) out[j * rows + i] = a[i * columns + j];
  return out;
}

function halfSumWithTranspose(a: Numbers, n: number, sign: number): Vector {
  const out = zeros(n * n);
  for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) out[i * n + j] = (a[i * n + j] + sign * a[j * n + i]) / 2;
  return out;
}

export const symmetricPart = (a: Numbers, n: number): Vector => halfSumWithTranspose(a, n, 1);
export const skewPart = (a: Numbers, n: number): Vector => halfSumWithTranspose(a, n, -1);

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

/** The matrix exponential by scaling and squaring. At norm 1/2, sixteen Taylor terms reach rounding level. */
export function exponential(a: Numbers, n: number): Vector {
  const size = norm(a);
  if (!Number.isFinite(size)) return zeros(n * n).fill(NaN);
  const squarings = Math.max(0, Math.ceil(Math.log2(2 * size)));
  const small = scale(2 ** -squarings, a);
  let term = identity(n);
  let total = identity(n);
  for (let k = 1; k <= 16; k++) {
    term = scale(1 / k, multiply(term, small, n));
    accumulate(total, 1, term);
  }
  for (let k = 0; k < squarings; k++) total = multiply(total, total, n);
  return total;
}
