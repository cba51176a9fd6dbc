import { compiled } from '../../linalg/compiled.ts';
import { symmetricSpectra } from '../../linalg/decompositions.ts';
import { areSymmetric } from '../../linalg/kernels/symmetry.ts';
import { transpose } from '../../linalg/matrix.ts';
import type { Vector } from '../../linalg/vector.ts';
import type { Spectrum } from './spectral.ts';

const test = compiled(areSymmetric, 0);

/** Whether each of the n × n matrices is finite, and symmetric but for rounding. */
export const isSymmetric = (a: Vector, n: number): boolean => Boolean(test(a, a.length / (n * n), n));

export function symmetricSpectrum(matrix: Vector, n: number): Spectrum {
  const { values, bases } = symmetricSpectra(matrix, n);
  return { values, vectors: transpose(bases, n), inverse: bases, isOrthogonal: true };
}
