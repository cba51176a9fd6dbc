// Directions and the line search that the solvers share.
import { symmetricEigen } from '../../../../src/linalg/decompositions.ts';
import { multiply, transposeTimes } from '../../../../src/linalg/matrix.ts';
import { addScaled, allFinite, dot, mapVector, maxAbs, scale, type Vector } from '../../../../src/linalg/vector.ts';
import type { Task } from '../method.ts';

/** matrix += weight·a·aᵀ */
export function addOuter(matrix: Vector, weight: number, a: Vector): Vector {
  for (let i = 0; i < a.length; i++)
    for (let j = 0; j < a.length; j++) matrix[i * a.length + j] += weight * a[i] * a[j];
  return matrix;
}

export function submatrix(matrix: Vector, n: number, kept: readonly number[]): Vector {
  return Float64Array.from(kept.flatMap((i) => kept.map((j) => matrix[i * n + j])));
}

/** A⁻¹b by Cholesky's factorisation, or undefined if A is not positive definite. */
export function solveDefinite(matrix: Vector, b: Vector): Vector | undefined {
  const [n, factor, x] = [b.length, matrix.slice(), b.slice()];
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = factor[i * n + j];
      for (let k = 0; k < j; k++) rest -= factor[i * n + k] * factor[j * n + k];
      if (i === j && !(rest > 0)) return undefined;
      factor[i * n + j] = i === j ? Math.sqrt(rest) : rest / factor[j * n + j];
    }
    for (let k = 0; k < i; k++) x[i] -= factor[i * n + k] * x[k];
    x[i] /= factor[i * n + i];
  }
  for (let i = n - 1; i >= 0; i--) {
    for (let k = i + 1; k < n; k++) x[i] -= factor[k * n + i] * x[k];
    x[i] /= factor[i * n + i];
  }
  return allFinite(x) ? x : undefined;
}

/** Newton's direction with each eigenvalue made positive, and no component longer than the radius. */
export function newtonDirection(hessian: Vector, gradient: Vector, radius: number): Vector {
  const n = gradient.length;
  const { values, vectors } = symmetricEigen(hessian, n);
  const rounding = 1e-14 * maxAbs(values);
  const parts = mapVector(transposeTimes(vectors, gradient, n), (slope, k) =>
    slope === 0 ? 0 : -slope / Math.max(Math.abs(values[k]), rounding, Math.abs(slope) / radius),
  );
  return multiply(vectors, parts, n);
}

/** The radius after a step of which the share t was taken. A retraction is trusted up to the protocol's default. */
export const nextRadius = ({ spec }: Task, t: number, length: number): number =>
  Math.min(spec.kind === 'euclidean' ? Infinity : 10, Math.max(1, 4 * t * length));

/** Powell's damped BFGS update, which keeps the matrix positive definite. */
export function updateBfgs(matrix: Vector, s: Vector, change: Vector): void {
  const image = multiply(matrix, s, s.length);
  const [predicted, seen] = [dot(s, image), dot(s, change)];
  if (!(predicted > 0) || !allFinite(change)) return;
  const share = seen >= 0.2 * predicted ? 1 : (0.8 * predicted) / (predicted - seen);
  const damped = addScaled(scale(share, change), 1 - share, image);
  addOuter(addOuter(matrix, -1 / predicted, image), 1 / dot(s, damped), damped);
}

/** How far a computed value may rise through rounding alone, where its terms have this size. */
export const noiseOf = (size: number): number => 2e-14 * (1 + Math.abs(size));

/** The first trial that is good enough, on halving t from 1. A test on NaN fails, so the search then goes on. */
export function backtrack<Trial>(trialAt: (t: number) => Trial, isGood: (trial: Trial, t: number) => boolean) {
  for (let t = 1; t > 1e-18; t /= 2) {
    const trial = trialAt(t);
    if (isGood(trial, t)) return { t, trial };
  }
  return undefined;
}

/** Armijo's test, with the usual constant. */
export const isDecrease = (before: number, after: number, slope: number, noise: number): boolean =>
  Number.isFinite(after) && after <= before + 1e-4 * Math.min(0, slope) + noise;
