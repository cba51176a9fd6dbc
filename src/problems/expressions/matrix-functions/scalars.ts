// exp, log and √ of one number, with what their divided differences need.
import { complex, logOf, rootOf } from './complex.ts';
import type { ComplexScalar } from './complex-spectral.ts';
import type { Scalar } from './spectral.ts';

/** Coefficients from c₀, c₁ and the ratio of each later one to the one before. */
function series(constant: number, linear: number, ratio: (k: number) => number): number[] {
  const coefficients = [constant, linear];
  for (let k = 2; k < 32; k++) coefficients.push(coefficients[k - 1] * ratio(k));
  return coefficients;
}

export const EXP: Scalar = {
  value: Math.exp,
  slope: (a, b) => Math.exp(a) * (a === b ? 1 : Math.expm1(b - a) / (b - a)),
  series: series(1, 1, (k) => 1 / k),
  unit: () => 1,
  factor: Math.exp,
};
export const LOG: Scalar = {
  value: Math.log,
  slope: (a, b) => (a === b ? 1 / a : Math.log1p((a - b) / b) / (a - b)),
  series: series(0, 1, (k) => (1 - k) / k),
  unit: (b) => b,
  factor: () => 1,
};
export const SQRT: Scalar = {
  value: Math.sqrt,
  slope: (a, b) => 1 / (Math.sqrt(a) + Math.sqrt(b)),
  series: series(1, 0.5, (k) => (1.5 - k) / k),
  unit: (b) => b,
  factor: Math.sqrt,
};

export const COMPLEX_LOG: ComplexScalar = { value: logOf, series: LOG.series, factor: () => complex(1) };
export const COMPLEX_SQRT: ComplexScalar = { value: rootOf, series: SQRT.series, factor: rootOf };
