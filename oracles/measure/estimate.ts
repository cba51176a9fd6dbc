// Numbers that carry a bound on their error, and comparisons that admit when it hides the answer.
import { dot, norm, type Numbers, type Vector } from '../../src/linalg/vector.ts';

export interface Estimate {
  readonly value: number;
  readonly error: number;
}

/** `error` bounds the Euclidean norm of the error; for a matrix, its operator norm. */
export interface VectorEstimate {
  readonly value: Vector;
  readonly error: number;
}

/** Undefined when rounding hides the answer, and both branches are right. */
export type Truth = boolean | undefined;

export const exactly = (values: Numbers): Estimate[] => Array.from(values, (value) => ({ value, error: 0 }));

export const within = (value: number, relative: number): Estimate => ({ value, error: relative * Math.abs(value) });

export const plus = (a: Estimate, b: Estimate): Estimate => ({ value: a.value + b.value, error: a.error + b.error });
export const minus = (a: Estimate, b: Estimate): Estimate => ({ value: a.value - b.value, error: a.error + b.error });

export const times = (a: Estimate, b: Estimate): Estimate => ({
  value: a.value * b.value,
  error: a.error * Math.abs(b.value) + b.error * Math.abs(a.value) + a.error * b.error,
});

export function over(a: Estimate, b: Estimate): Estimate {
  const value = a.value / b.value;
  const leastDivisor = Math.abs(b.value) - b.error;
  return { value, error: leastDivisor > 0 ? (a.error + Math.abs(value) * b.error) / leastDivisor : Infinity };
}

export const logarithm = ({ value, error }: Estimate): Estimate => ({
  value: Math.log(value),
  error: value > error ? error / (value - error) : Infinity,
});

export const magnitude = ({ value, error }: VectorEstimate): Estimate => ({ value: norm(value), error });

/** ⟨a,b⟩ */
export const innerProduct = (a: VectorEstimate, b: VectorEstimate): Estimate => ({
  value: dot(a.value, b.value),
  error: a.error * norm(b.value) + b.error * norm(a.value) + a.error * b.error,
});

export const rootSumOfSquares = (parts: readonly Estimate[]): Estimate => ({
  value: norm(parts.map(({ value }) => value)),
  error: norm(parts.map(({ error }) => error)),
});

export function isPositive({ value, error }: Estimate): Truth {
  if (value > error) return true;
  return value < -error ? false : undefined;
}

export const exceeds = (a: Estimate, b: Estimate): Truth => isPositive(minus(a, b));
export const not = (truth: Truth): Truth => (truth === undefined ? undefined : !truth);

export function every(truths: readonly Truth[]): Truth {
  if (truths.includes(false)) return false;
  return truths.includes(undefined) ? undefined : true;
}
