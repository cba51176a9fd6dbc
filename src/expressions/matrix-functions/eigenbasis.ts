// Eigenvectors from the Schur form, where they are far enough from dependent to compute with.
import { hypotenuse } from '../../linalg/kernels/eigen.ts';
import { invert } from '../../linalg/decompositions.ts';
import { multiply, scaleColumns } from '../../linalg/matrix.ts';
import { EPSILON, norm, subtract, toVector, zeros, type Vector } from '../../linalg/vector.ts';
import { complexNorm, complexProduct, diagonalOf } from './complex.ts';
import type { ComplexSpectrum } from './complex-spectral.ts';
import type { Schur } from './schur.ts';
import type { Spectrum } from './spectral.ts';
import { triangularEigenvectors } from './triangular.ts';

/** An eigenbasis may lose its condition number cubed in a second derivative; this one loses four digits at most. */
const WORST_CONDITION = 20;

export function complexSpectrum({ q, inverse, t }: Schur, n: number): ComplexSpectrum | undefined {
  const { y, inverse: back } = triangularEigenvectors(t, n);
  if (!(complexNorm(y) * complexNorm(back) <= WORST_CONDITION * n)) return undefined;
  return { values: diagonalOf(t, n), q: complexProduct(q, y, n), inverse: complexProduct(back, inverse, n) };
}

/** The same in real numbers, if that gives back `a` to rounding. */
export function realSpectrum(
  a: Vector,
  { values: eigenvalues, q: { re, im } }: ComplexSpectrum,
  n: number,
): Spectrum | undefined {
  const rounding = 8 * n * EPSILON * norm(a);
  if (eigenvalues.some((value) => Math.abs(value.im) > rounding)) return undefined;
  const vectors = zeros(n * n);
  for (let j = 0; j < n; j++) {
    // Each is real but for a factor, which its largest entry shows.
    let [largest, square] = [j, 0];
    for (let k = j; k < n * n; k += n) if (hypotenuse(re[k], im[k]) > hypotenuse(re[largest], im[largest])) largest = k;
    for (let k = j; k < n * n; k += n) square += (vectors[k] = re[k] * re[largest] + im[k] * im[largest]) ** 2;
    for (let k = j; k < n * n; k += n) vectors[k] /= Math.sqrt(square);
  }
  const [values, { inverse }] = [toVector(eigenvalues.map((value) => value.re)), invert(vectors, n)];
  const error = norm(subtract(multiply(scaleColumns(vectors, values), inverse, n), a));
  const isSound = norm(inverse) <= WORST_CONDITION * Math.sqrt(n) && error <= rounding;
  return isSound ? { values, vectors, inverse, isOrthogonal: false } : undefined;
}
