// Rounding error is measured, not bounded: an evaluation is repeated with fresh errors put in, and the results compared
// (Monte Carlo arithmetic). Bounds from magnitudes ignore signs, and so grow with each level of a formula.
import { EPSILON, mapVector, type Numbers, type Vector } from '../../linalg/vector.ts';
import type { Evaluation, Problem } from '../../solver/problem.ts';

/** Numbers in (−1, 1). */
export type Random = () => number;

/** Enough that all of them falling short of the true error, which is at most a quarter of a shake, is very rare. */
const SAMPLES = 6;

/** Park and Miller's generator: a shake draws millions of numbers, and asks little of them. */
export function seededRandom(seed: number): Random {
  const modulus = 2 ** 31 - 1;
  let state = 1234567891 + seed;
  return () => {
    // Exact, and several times as fast as % on numbers beyond 32 bits.
    state = state * 48271 - Math.floor((state * 48271) / modulus) * modulus;
    return (2 * state) / modulus - 1;
  };
}

/** Off by up to two to four units in the last place. Zero is exact. */
export const shakeNumber = (value: number, random: Random): number =>
  value === 0 ? 0 : value + 2 * random() * Math.max(EPSILON * Math.abs(value), Number.MIN_VALUE);

export const shake = (values: Numbers, random: Random): Vector =>
  mapVector(values, (value) => shakeNumber(value, random));

/** Evaluations at x that differ only as rounding could make them. They are the same at every call. */
export function shakenEvaluations(problem: Problem, x: Vector): Evaluation[] {
  const [values, random] = [problem.evaluate(x), seededRandom(0)];
  return Array.from({ length: SAMPLES }, () => values.shaken?.(random) ?? problem.evaluate(shake(x, random)));
}

/** sample − base. A shake that leaves a function's domain says nothing. */
export const deviation = (sample: Numbers, base: Numbers): Vector =>
  mapVector(sample, (value, k) => value - base[k] || 0);
