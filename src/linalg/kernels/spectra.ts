// Functions of matrices through their eigenvalues. Divided differences are formed without cancellation, so eigenvalues
// may repeat or nearly repeat. Each of `count` matrices is V·Λ·Z, with Z = V⁻¹ in `bases` and Vᵀ in `duals`.
import { room, type double, type Doubles, type int } from './machine.ts';
import { addProductAt, stripFor } from './products.ts';

/** The functions f. Near b, each is a constant plus factor·Σ series[k]·tᵏ, at b + t·unit. */
export const EXP = 0,
  LOG = 1,
  SQRT = 2;
/** Of L = f(A): trace(L), trace(L·L), or trace(Lᵀ·L) for a symmetric A. */
export const TRACE = 0,
  TRACE_OF_SQUARE = 1,
  SUM_OF_SQUARES = 2;
/** Slopes this many units apart lose about one digit when subtracted. Nearer than that, 15 terms of a series suffice. */
export const NEAR = 0.0625;
export const TERMS = 15;

function imageOf(f: int, a: double): double {
  return f === EXP ? Math.exp(a) : f === LOG ? Math.log(a) : Math.sqrt(a);
}

/** f[a, b] */
export function slopeOf(f: int, a: double, b: double): double {
  if (a < b) return slopeOf(f, b, a);
  if (f === SQRT) return 1 / (Math.sqrt(a) + Math.sqrt(b));
  if (f === LOG) return a === b ? 1 / a : Math.log1p((a - b) / b) / (a - b);
  return a === b ? Math.exp(a) : Math.exp(a) * (Math.expm1(b - a) / (b - a));
}

/** f[a, b, c] for a ≥ b ≥ c, given f[a, b] − f[b, c]. */
export function bendOf(f: int, series: Doubles, a: double, b: double, c: double, change: double): double {
  const unit: double = f === EXP ? 1 : b;
  if (a - c > NEAR * unit) return change / (a - c);
  // The second difference of tᵐ⁺² at (x, 0, y) is the sum of all products of m factors x or y.
  const x = (a - b) / unit,
    y = (c - b) / unit;
  let total: double = 0;
  for (let m = 0, products: double = 1, power: double = 1; m < TERMS; m++, products = x * products + (power *= y))
    total += series[m + 2] * products;
  return (f === LOG ? total : total * imageOf(f, b)) / unit / unit;
}

/** In the eigenbasis, the trace's Hessian takes E to direct∘E + crossed∘Eᵀ, transposed. */
// prettier-ignore
export function traceCurvatures(
  direct: Doubles, crossed: Doubles, values: Doubles, images: Doubles, series: Doubles,
  f: int, trace: int, count: int, n: int,
): void {
  for (let at = 0, slopes = room(n); at < count * n; at += n) {
    for (let i = 0; i < n; i++) slopes[i] = slopeOf(f, values[at + i], values[at + i]);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j <= i; j++) {
        const upper = values[at + i] < values[at + j] ? j : i, lower = i + j - upper;
        const a = values[at + upper], b = values[at + lower], slope = slopeOf(f, a, b);
        const nearA = bendOf(f, series, a, a, b, slopes[upper] - slope);
        const nearB = bendOf(f, series, a, b, b, slope - slopes[lower]);
        const bend = trace === TRACE ? nearA + nearB : 2 * (images[at + upper] * nearA + images[at + lower] * nearB);
        const square = 2 * slope * slope, ij = (at + i) * n + j, ji = (at + j) * n + i;
        direct[ij] = direct[ji] = trace === TRACE_OF_SQUARE ? bend + square : bend;
        crossed[ij] = crossed[ji] = trace === SUM_OF_SQUARES ? square : 0;
      }
    }
  }
}

/** C += A·B for n × n matrices that lie row by row, or for a step across of n, column by column. */
// prettier-ignore
function add(
  c: Doubles, cAt: int, a: Doubles, aAt: int, aAcross: int, b: Doubles, bAt: int, bAcross: int, n: int, strip: Doubles,
): void {
  addProductAt(c, cAt, n, 1, a, aAt, n + 1 - aAcross, aAcross, b, bAt, n + 1 - bAcross, bAcross, n, n, n, strip);
}

/** @inline */
function cleared(a: Doubles, length: int): Doubles {
  for (let k = 0; k < length; k++) a[k] = 0;
  return a;
}

/** Adds the gradient of each trace, Zᵀ·diag(slopes)·Vᵀ, to `out`. */
// prettier-ignore
export function traceGradients(
  out: Doubles, bases: Doubles, duals: Doubles, values: Doubles, images: Doubles, f: int, trace: int, count: int, n: int,
): void {
  for (let at = 0, scaled = room(n * n), strip = stripFor(n); at < count * n; at += n) {
    for (let i = 0; i < n; i++) {
      const own = slopeOf(f, values[at + i], values[at + i]), slope = trace === TRACE ? own : 2 * images[at + i] * own;
      for (let k = i * n; k < i * n + n; k++) scaled[k] = slope * duals[at * n + k];
    }
    add(out, at * n, bases, at * n, n, scaled, 0, 1, n, strip);
  }
}

/** Adds each trace's Hessian product with its matrix of `v`, times its weight, to `out`: four products in all. */
// prettier-ignore
export function addTraceHessians(
  out: Doubles, v: Doubles, weights: Doubles, bases: Doubles, duals: Doubles, direct: Doubles, crossed: Doubles,
  count: int, n: int,
): void {
  const size = n * n, half = room(size), whole = room(size), strip = stripFor(n);
  for (let k = 0, at = 0; k < count; k++, at += size) {
    add(cleared(half, size), 0, bases, at, 1, v, at, 1, n, strip);
    add(cleared(whole, size), 0, half, 0, 1, duals, at, n, n, strip);
    for (let i = 0; i < n; i++)
      for (let j = 0, ij = i * n, ji = i; j < n; j++, ij++, ji += n)
        half[ij] = weights[k] * (direct[at + ij] * whole[ji] + crossed[at + ij] * whole[ij]);
    add(cleared(whole, size), 0, bases, at, n, half, 0, 1, n, strip);
    add(out, at, whole, 0, 1, duals, at, 1, n, strip);
  }
}
