import { hypotenuse } from '../../linalg/kernels/eigen.ts';
import { multiply } from '../../linalg/matrix.ts';
import { norm, scale, zeros, type Vector } from '../../linalg/vector.ts';

export interface Complex {
  readonly re: number;
  readonly im: number;
}

export interface ComplexMatrix {
  readonly re: Vector;
  readonly im: Vector;
}

export const complex = (re: number, im = 0): Complex => ({ re, im });
export const entryOf = ({ re, im }: ComplexMatrix, k: number): Complex => complex(re[k], im[k]);
export const modulus = ({ re, im }: Complex): number => hypotenuse(re, im);
export const plus = (a: Complex, b: Complex, sign = 1): Complex => complex(a.re + sign * b.re, a.im + sign * b.im);
export const times = (a: Complex, b: Complex): Complex => complex(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);
export const logOf = (z: Complex): Complex => complex(Math.log(modulus(z)), Math.atan2(z.im, z.re));

export function over(a: Complex, b: Complex): Complex {
  const size = modulus(b);
  return times(complex(a.re / size, a.im / size), complex(b.re / size, -b.im / size));
}

/** The root whose real part is not negative. */
export function rootOf(z: Complex): Complex {
  const larger = Math.sqrt((modulus(z) + Math.abs(z.re)) / 2);
  const smaller = larger && Math.abs(z.im) / (2 * larger);
  const sign = z.im < 0 ? -1 : 1;
  return z.re >= 0 ? complex(larger, sign * smaller) : complex(smaller, sign * larger);
}

export const complexZeros = (length: number): ComplexMatrix => ({ re: zeros(length), im: zeros(length) });

export const diagonalOf = (a: ComplexMatrix, n: number): Complex[] =>
  Array.from({ length: n }, (_, i) => entryOf(a, i * (n + 1)));

/** From this size on, four real products in the dense kernel beat one loop. */
const LARGE = 10;

export function complexProduct(a: ComplexMatrix, b: ComplexMatrix, n: number): ComplexMatrix {
  if (n >= LARGE) {
    const re = multiply(a.re, b.re, n, scale(-1, multiply(a.im, b.im, n)));
    return { re, im: multiply(a.re, b.im, n, multiply(a.im, b.re, n)) };
  }
  const out = complexZeros(n * n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      let re = 0,
        im = 0;
      for (let p = i * n, q = j; q < n * n; p++, q += n) {
        re += a.re[p] * b.re[q] - a.im[p] * b.im[q];
        im += a.re[p] * b.im[q] + a.im[p] * b.re[q];
      }
      out.re[i * n + j] = re;
      out.im[i * n + j] = im;
    }
  }
  return out;
}

/** The columns of Q, and Q⁻¹. */
export interface ComplexBasis {
  readonly q: ComplexMatrix;
  readonly inverse: ComplexMatrix;
}

/** Q⁻¹EQ for a real E. */
export const turnedInto = ({ q, inverse }: ComplexBasis, e: Vector, n: number): ComplexMatrix =>
  complexProduct(inverse, { re: multiply(e, q.re, n), im: multiply(e, q.im, n) }, n);

/** QXQ⁻¹ */
export const turnedBack = ({ q, inverse }: ComplexBasis, x: ComplexMatrix, n: number): ComplexMatrix =>
  complexProduct(complexProduct(q, x, n), inverse, n);

export const complexNorm = ({ re, im }: ComplexMatrix): number => hypotenuse(norm(re), norm(im));
