// What the Schur form gives by back substitution: square roots (Björck and Hammarling's recurrence), their derivatives
// (Sylvester equations), and eigenvectors. Only the last divides by a difference of eigenvalues.
import { invert } from '../../../linalg/decompositions.ts';
import { multiply, scaleColumns } from '../../../linalg/matrix.ts';
import { EPSILON, norm, scale, subtract, tabulate, toVector, zeros, type Vector } from '../../../linalg/vector.ts';
import { once } from '../../../once.ts';
import { bothWays, type Jet } from './jet.ts';
import { complexProduct, entryOf, modulus, realProduct, squareRoot, type ComplexMatrix, type Schur } from './schur.ts';
import type { Spectrum } from './spectral.ts';

/** x[at] −= Σ a[p]·b[q] along `count` entries of a row of a and of a column of b. */
function reduce(
  x: ComplexMatrix,
  at: number,
  a: ComplexMatrix,
  p: number,
  b: ComplexMatrix,
  q: number,
  count: number,
  n: number,
): void {
  let re = 0,
    im = 0;
  for (let k = 0; k < count; k++, p++, q += n) {
    re += a.re[p] * b.re[q] - a.im[p] * b.im[q];
    im += a.re[p] * b.im[q] + a.im[p] * b.re[q];
  }
  x.re[at] -= re;
  x.im[at] -= im;
}

/** x[at] /= uᵢᵢ + sign·uⱼⱼ, where 0/0 is 0. */
function divide({ re, im }: ComplexMatrix, at: number, u: ComplexMatrix, ii: number, sign: number, jj: number): void {
  const a = re[at],
    b = im[at],
    c = u.re[ii] + sign * u.re[jj],
    d = u.im[ii] + sign * u.im[jj];
  if (a === 0 && b === 0) return;
  re[at] = (a * c + b * d) / (c * c + d * d);
  im[at] = (b * c - a * d) / (c * c + d * d);
}

export function triangularRoot(t: ComplexMatrix, n: number): ComplexMatrix {
  const u = { re: toVector(t.re), im: toVector(t.im) };
  for (let j = 0; j < n; j++) {
    [u.re[j * (n + 1)], u.im[j * (n + 1)]] = squareRoot(entryOf(t, j * (n + 1)));
    for (let i = j - 1; i >= 0; i--) {
      reduce(u, i * n + j, u, i * n + i + 1, u, (i + 1) * n + j, j - i - 1, n);
      divide(u, i * n + j, u, i * (n + 1), 1, j * (n + 1));
    }
  }
  return u;
}

/** The real part of QXQ*. */
export const turnedBack = ({ q, inverse }: Schur, x: ComplexMatrix, n: number): Vector =>
  realProduct(complexProduct(q, x, n), inverse, n);

/** The square root R = QUQ* of a matrix. Differentiating R² gives R·dR + dR·R = E. */
export function rootJet(form: Schur, u: ComplexMatrix, n: number): Jet {
  function first(e: Vector): Vector {
    const x = complexProduct(form.inverse, { re: multiply(e, form.q.re, n), im: multiply(e, form.q.im, n) }, n);
    for (let i = n - 1; i >= 0; i--) {
      for (let j = 0; j < n; j++) {
        reduce(x, i * n + j, u, i * n + i + 1, x, (i + 1) * n + j, n - i - 1, n);
        reduce(x, i * n + j, x, i * n, u, j, j, n);
        divide(x, i * n + j, u, i * (n + 1), 1, j * (n + 1));
      }
    }
    return turnedBack(form, x, n);
  }
  return {
    value: once(() => turnedBack(form, u, n)),
    first,
    second(e) {
      const change = scale(-1, first(e));
      return (f) => first(bothWays(change, first(f), n));
    },
  };
}

/** An eigenbasis may lose its condition number cubed in a second derivative; this one loses four digits at most. */
const WORST_CONDITION = 20;

/** Real eigenvalues and eigenvectors, if they give back `a` to rounding and are far from dependent. */
export function realSpectrum(a: Vector, { q, t }: Schur, n: number): Spectrum | undefined {
  const rounding = 8 * n * EPSILON * norm(a);
  if (t.im.some((part, k) => k % (n + 1) === 0 && Math.abs(part) > rounding)) return undefined;
  const y = { re: zeros(n * n), im: zeros(n * n) };
  for (let j = 0; j < n; j++) {
    y.re[j * (n + 1)] = 1;
    for (let i = j - 1; i >= 0; i--) {
      reduce(y, i * n + j, t, i * n + i + 1, y, (i + 1) * n + j, j - i, n);
      divide(y, i * n + j, t, i * (n + 1), -1, j * (n + 1));
    }
  }
  const [complex, vectors] = [complexProduct(q, y, n), zeros(n * n)];
  for (let j = 0; j < n; j++) {
    // Each is real but for a factor, which its largest entry shows.
    const column = Array.from({ length: n }, (_, i) => entryOf(complex, i * n + j));
    const [re, im] = column.reduce((best, entry) => (modulus(entry) > modulus(best) ? entry : best));
    const real = column.map((entry) => entry[0] * re + entry[1] * im);
    const length = norm(real);
    real.forEach((entry, i) => (vectors[i * n + j] = entry / length));
  }
  const [values, { inverse }] = [tabulate(n, (i) => t.re[i * (n + 1)]), invert(vectors, n)];
  const error = norm(subtract(multiply(scaleColumns(vectors, values), inverse, n), a));
  const isSound = norm(inverse) <= WORST_CONDITION * Math.sqrt(n) && error <= rounding;
  return isSound ? { values, vectors, inverse, isOrthogonal: false } : undefined;
}
