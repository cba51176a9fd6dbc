// Rounding error is measured, not bounded: an evaluation is repeated with fresh errors put in, and the results compared
// (Monte Carlo arithmetic). Bounds from magnitudes ignore signs, and so grow with each level of a formula.
import { compiled, LONG } from '../linalg/compiled.ts';
import { shaken, shakeRun } from '../linalg/kernels/shake.ts';
import { mapVector, toVector, type Numbers, type Vector } from '../linalg/vector.ts';
import type { Evaluation, Problem } from '../riptrm/problem.ts';

/** Numbers in (−1, 1), times `strength` if there is one. */
export interface Random {
  (): number;
  readonly strength?: number;
}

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

/** For a kernel that draws many numbers itself. */
export const seedFrom = (random: Random): number => ((random() / (random.strength ?? 1)) * 2 ** 31) | 1;

export const shakeNumber = (value: number, random: Random): number => (value === 0 ? 0 : shaken(value, random()));

const shakeLong = compiled(shakeRun, 1);

export function shake(values: Numbers, random: Random): Vector {
  if (values.length < LONG) return mapVector(values, (value) => shakeNumber(value, random));
  const out = toVector(values);
  shakeLong(out, out.length, seedFrom(random), random.strength ?? 1);
  return out;
}

const shakenCopy = (problem: Problem, x: Vector, values: Evaluation, random: Random): Evaluation =>
  values.shaken?.(random) ?? problem.evaluate(shake(x, random));

/** Evaluations at x that differ only as rounding could make them. They are the same at every call. */
export function shakenEvaluations(problem: Problem, x: Vector): Evaluation[] {
  const [values, random] = [problem.evaluate(x), seededRandom(0)];
  return Array.from({ length: SAMPLES }, () => shakenCopy(problem, x, values, random));
}

/** One shake of this strength falls short of the true error about as rarely as all of `SAMPLES` do. */
const EXAGGERATION = 2 ** 12;

/** An evaluation with far larger errors than rounding makes. Where it changes little, rounding changes less. */
export function exaggeratedEvaluation(problem: Problem, x: Vector): Evaluation {
  const random = seededRandom(0);
  const strong = Object.assign(() => EXAGGERATION * random(), { strength: EXAGGERATION });
  return shakenCopy(problem, x, problem.evaluate(x), strong);
}

/** sample − base. A shake that leaves a function's domain says nothing. */
export const deviation = (sample: Numbers, base: Numbers): Vector =>
  mapVector(sample, (value, k) => value - base[k] || 0);
