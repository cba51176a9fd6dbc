// A = QTQ* with Q unitary and T upper triangular, by plane rotations: first to Hessenberg form, then by the QR
// iteration with Wilkinson's shift. Complex arithmetic spares every user the 2 × 2 blocks of the real form.
import { identity, multiply, transpose } from '../../../linalg/matrix.ts';
import { accumulate, EPSILON, norm, scale, toVector, zeros, type Vector } from '../../../linalg/vector.ts';

export type Complex = readonly [re: number, im: number];

export interface ComplexMatrix {
  readonly re: Vector;
  readonly im: Vector;
}

export const entryOf = ({ re, im }: ComplexMatrix, k: number): Complex => [re[k], im[k]];
export const modulus = ([re, im]: Complex): number => Math.hypot(re, im);
const plus = ([a, b]: Complex, [c, d]: Complex, sign = 1): Complex => [a + sign * c, b + sign * d];
const times = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];

/** The root whose real part is not negative. */
export function squareRoot([re, im]: Complex): Complex {
  const larger = Math.sqrt((Math.hypot(re, im) + Math.abs(re)) / 2);
  const smaller = larger && Math.abs(im) / (2 * larger);
  const sign = im < 0 ? -1 : 1;
  return re >= 0 ? [larger, sign * smaller] : [smaller, sign * larger];
}

export const realProduct = (a: ComplexMatrix, b: ComplexMatrix, n: number): Vector =>
  accumulate(multiply(a.re, b.re, n), -1, multiply(a.im, b.im, n));

export const complexProduct = (a: ComplexMatrix, b: ComplexMatrix, n: number): ComplexMatrix => ({
  re: realProduct(a, b, n),
  im: multiply(a.re, b.im, n, multiply(a.im, b.re, n)),
});

export interface Schur {
  readonly q: ComplexMatrix;
  /** Q* */
  readonly inverse: ComplexMatrix;
  readonly t: ComplexMatrix;
}

/** Replaces each of `count` pairs (u, v) by (c·u + s·v, c·v − s̄·u). */
function mix(
  { re, im }: ComplexMatrix,
  first: number,
  gap: number,
  step: number,
  count: number,
  c: number,
  s: Complex,
): void {
  const [sRe, sIm] = s;
  for (let u = first, k = 0; k < count; k++, u += step) {
    const v = u + gap,
      uRe = re[u],
      uIm = im[u],
      vRe = re[v],
      vIm = im[v];
    re[u] = c * uRe + sRe * vRe - sIm * vIm;
    im[u] = c * uIm + sRe * vIm + sIm * vRe;
    re[v] = c * vRe - sRe * uRe - sIm * uIm;
    im[v] = c * vIm - sRe * uIm + sIm * uRe;
  }
}

/** The eigenvalue of the 2 × 2 block that ends at the flat entry `last` which is nearer to that entry. */
function wilkinsonShift(t: ComplexMatrix, last: number, n: number): Complex {
  const [a, b, c, d] = [last - n - 1, last - n, last - 1, last].map((k) => entryOf(t, k));
  const half = times([0.5, 0], plus(a, d, -1));
  const root = squareRoot(plus(times(half, half), times(b, c)));
  return plus(d, plus(half, root, half[0] * root[0] + half[1] * root[1] > 0 ? -1 : 1));
}

/** The iteration takes about three steps for an eigenvalue, and dozens for a defective one. */
const MOST_STEPS = 300;
/** Some matrices, such as cyclic permutations, are fixed points of the usual shift. */
const STEPS_BEFORE_ODD_SHIFT = 10;

/** For a finite matrix whose largest entry is near 1. Undefined if the iteration does not converge. */
export function schur(a: Vector, n: number): Schur | undefined {
  const [t, inverse] = [toVector(a), identity(n)].map((re) => ({ re, im: zeros(n * n) }));
  const at = (i: number, j: number): Complex => entryOf(t, i * n + j);
  const clear = (i: number, j: number): number => (t.re[i * n + j] = t.im[i * n + j] = 0);

  /** Turns rows and columns k and k + 1, the columns down to `height`, so that (x, y) would lose its second entry. */
  function rotate(k: number, x: Complex, y: Complex, from: number, height: number): void {
    const [size, other] = [modulus(x), modulus(y)];
    if (other === 0) return;
    const length = Math.hypot(size, other);
    const s = times(size === 0 ? [1, 0] : [x[0] / size, x[1] / size], [y[0] / length, -y[1] / length]);
    mix(t, k * n + from, n, 1, n - from, size / length, s);
    mix(t, k, 1, n, height, size / length, [s[0], -s[1]]);
    mix(inverse, k * n, n, 1, n, size / length, s);
  }
  function annihilate(i: number, j: number, height: number): void {
    rotate(i - 1, at(i - 1, j), at(i, j), j, height);
    clear(i, j);
  }

  for (let j = 0; j < n - 2; j++) for (let i = n - 1; i > j + 1; i--) annihilate(i, j, n);
  const floor = EPSILON * norm(a);
  const isCoupled = (k: number): boolean =>
    modulus(at(k, k - 1)) > EPSILON * (modulus(at(k, k)) + modulus(at(k - 1, k - 1)) + floor);
  for (let last = n - 1, steps = 1; last > 0; steps++) {
    let first = last;
    while (first > 0 && isCoupled(first)) first--;
    if (first > 0) clear(first, first - 1);
    if (first === last) {
      [last, steps] = [last - 1, 0];
      continue;
    }
    if (steps > MOST_STEPS) return undefined;
    const odd = times([modulus(at(last, last - 1)), 0], [0.7, 0.4]);
    const shift =
      steps % STEPS_BEFORE_ODD_SHIFT === 0 ? plus(at(last, last), odd) : wilkinsonShift(t, last * (n + 1), n);
    rotate(first, plus(at(first, first), shift, -1), at(first + 1, first), first, Math.min(last, first + 2) + 1);
    for (let i = first + 2; i <= last; i++) annihilate(i, i - 2, Math.min(last, i + 1) + 1);
  }
  return { q: { re: transpose(inverse.re, n), im: scale(-1, transpose(inverse.im, n)) }, inverse, t };
}
