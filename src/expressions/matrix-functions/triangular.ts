// What the Schur form gives by back substitution: square roots (Björck and Hammarling's recurrence), their derivatives
// (Sylvester equations), and eigenvectors. Only the last divides by a difference of eigenvalues.
import { identity } from '../../linalg/matrix.ts';
import { scale, toVector, zeros, type Vector } from '../../linalg/vector.ts';
import { once } from '../../once.ts';
import { entryOf, rootOf, turnedBack, turnedInto, type ComplexMatrix } from './complex.ts';
import { bothWays, type Jet } from './jet.ts';
import type { Schur } from './schur.ts';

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
    ({ re: u.re[j * (n + 1)], im: u.im[j * (n + 1)] } = rootOf(entryOf(t, j * (n + 1))));
    for (let i = j - 1; i >= 0; i--) {
      reduce(u, i * n + j, u, i * n + i + 1, u, (i + 1) * n + j, j - i - 1, n);
      divide(u, i * n + j, u, i * (n + 1), 1, j * (n + 1));
    }
  }
  return u;
}

/** The square root R = QUQ* of a matrix. Differentiating R² gives R·dR + dR·R = E. */
export function rootJet(form: Schur, u: ComplexMatrix, n: number): Jet {
  function first(e: Vector): Vector {
    const x = turnedInto(form, e, n);
    for (let i = n - 1; i >= 0; i--) {
      for (let j = 0; j < n; j++) {
        reduce(x, i * n + j, u, i * n + i + 1, x, (i + 1) * n + j, n - i - 1, n);
        reduce(x, i * n + j, x, i * n, u, j, j, n);
        divide(x, i * n + j, u, i * (n + 1), 1, j * (n + 1));
      }
    }
    return turnedBack(form, x, n).re;
  }
  return {
    value: once(() => turnedBack(form, u, n).re),
    first,
    second(e) {
      const change = scale(-1, first(e));
      return (f) => first(bothWays(change, first(f), n));
    },
  };
}

/** The eigenvectors of T as the columns of Y, each with a 1 on the diagonal, and Y⁻¹. Not finite if T is defective. */
export function triangularEigenvectors(t: ComplexMatrix, n: number): { y: ComplexMatrix; inverse: ComplexMatrix } {
  const [y, inverse] = [
    { re: identity(n), im: zeros(n * n) },
    { re: identity(n), im: zeros(n * n) },
  ];
  for (let j = 0; j < n; j++) {
    for (let i = j - 1; i >= 0; i--) {
      reduce(y, i * n + j, t, i * n + i + 1, y, (i + 1) * n + j, j - i, n);
      divide(y, i * n + j, t, i * (n + 1), -1, j * (n + 1));
      reduce(inverse, i * n + j, y, i * n + i + 1, inverse, (i + 1) * n + j, j - i, n);
    }
  }
  return { y, inverse };
}
