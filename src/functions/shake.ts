// Rounding error is measured, not bounded: an evaluation is repeated with fresh errors put in, and the results compared
// (Monte Carlo arithmetic). Bounds from magnitudes ignore signs, and so grow with each level of a formula.
import { EPSILON, toVector, zeros, type Numbers, type Vector } from '../linalg/vector.ts';
import type { Evaluation, Problem } from '../riptrm/problem.ts';

/** Numbers in (−1, 1). */
export type Random = () => number;

/** A true error is at most a quarter of a shake, so all of these fall short of it with a chance of at most 4⁻⁶. */
const SAMPLES = 6;

/** Marsaglia's xorshift (2003), on any integer of 32 bits but 0. A shake draws millions of numbers, and asks little of them. */
function next(state: number): number {
  state ^= state << 13;
  state ^= state >>> 17;
  return state ^ (state << 5);
}

export function seededRandom(seed: number): Random {
  const state = Int32Array.of(Math.imul(seed + 1, 0x9e3779b1));
  return () => (state[0] = next(state[0])) / 2 ** 31;
}

/** Each entry off by up to two to four units in the last place. Zero is exact. */
export function shake(values: Numbers, random: Random): Vector {
  const out = toVector(values);
  // A stream of its own saves a call for each entry. Its seed is scrambled, or it would repeat the caller's.
  for (let k = 0, state = Math.imul(random() * 2 ** 31, 0x9e3779b1) | 1; k < out.length; k++) {
    const unit = EPSILON * Math.abs(out[k]);
    if (out[k] !== 0) out[k] += ((state = next(state)) / 2 ** 30) * (unit > Number.MIN_VALUE ? unit : Number.MIN_VALUE);
  }
  return out;
}

export const shakeNumber = (value: number, random: Random): number => shake([value], random)[0];

/** Evaluations at x that differ only as rounding could make them. They are the same at every call. */
export function shakenEvaluations(problem: Problem, x: Vector, values = problem.evaluate(x), length = SAMPLES) {
  const random = seededRandom(0);
  return Array.from({ length }, () => values.shaken?.(random) ?? problem.evaluate(shake(x, random)));
}

/** sample − base. A shake that leaves a function's domain says nothing. */
export function deviation(sample: Numbers, base: Numbers): Vector {
  const out = zeros(sample.length);
  for (let k = 0; k < out.length; k++) out[k] = sample[k] - base[k] || 0;
  return out;
}

/** The largest magnitude of each entry, times `factor`. */
export function largestOf(vectors: readonly Vector[], factor = 1): Vector {
  const largest = zeros(vectors[0].length);
  for (const v of vectors)
    for (let k = 0; k < v.length; k++) largest[k] = Math.max(largest[k], factor * Math.abs(v[k]));
  return largest;
}

/** For each number that is `read` at x, the size of the terms that it sums, as far as their rounding shows it. */
export function termSizesAt(problem: Problem, x: Vector): (read: (values: Evaluation) => Numbers) => Vector {
  // An allowance is many roundings of this size, so half of the samples do.
  const values = problem.evaluate(x);
  const samples = shakenEvaluations(problem, x, values, SAMPLES / 2);
  return (read) => {
    const base = read(values);
    return largestOf(
      samples.map((sample) => deviation(read(sample), base)),
      1 / EPSILON,
    );
  };
}
