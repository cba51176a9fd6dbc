// exp, log and √ of one number, with what their divided differences need.
import * as kernels from '../../linalg/kernels/spectra.ts';
import { toVector, type Vector } from '../../linalg/vector.ts';
import { complex, logOf, rootOf } from './complex.ts';
import type { ComplexScalar } from './complex-spectral.ts';

export interface Scalar {
  /** What the kernels call it. */
  readonly id: number;
  value(a: number): number;
  /** Of exp(t), log(1 + t) or √(1 + t). */
  readonly series: Vector;
}

/** Coefficients from c₀, c₁ and the ratio of each later one to the one before. */
function series(constant: number, linear: number, ratio: (k: number) => number): Vector {
  const coefficients = [constant, linear];
  for (let k = 2; k < 32; k++) coefficients.push(coefficients[k - 1] * ratio(k));
  return toVector(coefficients);
}

export const EXP: Scalar = { id: kernels.EXP, value: Math.exp, series: series(1, 1, (k) => 1 / k) };
export const LOG: Scalar = { id: kernels.LOG, value: Math.log, series: series(0, 1, (k) => (1 - k) / k) };
export const SQRT: Scalar = { id: kernels.SQRT, value: Math.sqrt, series: series(1, 0.5, (k) => (1.5 - k) / k) };
export const SCALARS = { expm: EXP, logm: LOG, sqrtm: SQRT };

export const COMPLEX_LOG: ComplexScalar = { value: logOf, series: LOG.series, factor: () => complex(1) };
export const COMPLEX_SQRT: ComplexScalar = { value: rootOf, series: SQRT.series, factor: rootOf };
