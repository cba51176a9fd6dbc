// Two projected methods for bounds alone, after Bertsekas: BFGS, and Newton's method, which also runs on manifolds.
import { symmetricEigen } from '../../../../src/linalg/decompositions.ts';
import { column, identity } from '../../../../src/linalg/matrix.ts';
import { dot, mapVector, maxAbs, norm, scale, subtract, zeros, type Vector } from '../../../../src/linalg/vector.ts';
import { MANIFOLD_KINDS } from '../../../../src/manifolds/index.ts';
import type { Method, Result, Task } from '../method.ts';
import { clipped, localModel, minusInfinity, type LocalModel } from './local.ts';
import {
  backtrack,
  isDecrease,
  newtonDirection,
  nextRadius,
  noiseOf,
  solveDefinite,
  submatrix,
  updateBfgs,
} from './steps.ts';

/** The projected gradient, and the coordinates that no bound holds. Bounds come only where the basis is the axes. */
function activeSet({ lower, upper, tolerance }: Task, { x, gradient }: LocalModel) {
  const projected = mapVector(gradient, (slope, k) => Math.max(x[k] - upper[k], Math.min(x[k] - lower[k], slope)));
  const toBound = mapVector(gradient, (slope, k) => (slope > 0 ? lower[k] : upper[k]) - x[k]);
  const near = Math.min(1e-3, norm(projected));
  const isHeld = (k: number) => Math.abs(toBound[k]) <= near && Math.abs(gradient[k]) > tolerance / 100;
  const free = [...gradient.keys()].filter((k) => lower[k] < upper[k] && !isHeld(k));
  /** A step that takes each other coordinate to its bound. */
  function extend(part: Vector): Vector {
    const d = toBound.slice();
    free.forEach((k, i) => (d[k] = part[i]));
    return d;
  }
  return { projected, free, gradient: mapVector(free, (k) => gradient[k]), extend };
}

function search(task: Task, local: LocalModel, d: Vector, value: number, noise: number) {
  const isFlat = task.spec.kind === 'euclidean';
  return backtrack(
    (t) => clipped(task, local.move(t, d)),
    (x, t) => {
      const slope = dot(local.gradient, isFlat ? subtract(x, local.x) : scale(t, d));
      return isDecrease(value, task.objective.value(x), slope, noise);
    },
  );
}

const BFGS_RULES = {
  /** `tolerance` is absolute, on the largest entry of the projected gradient. `values` are those of the iterates. */
  isConverged: (projected: Vector, tolerance: number, _values: readonly number[]): boolean =>
    maxAbs(projected) <= tolerance,
};

function solveByBfgs(task: Task, rules: typeof BFGS_RULES): Result {
  const [n, floor, values] = [task.x.length, minusInfinity(task), [] as number[]];
  let local = localModel(task, task.x);
  const fresh = () => scale(norm(local.gradient) / (1 + norm(local.x)), identity(n));
  let matrix = fresh();
  for (let iterations = 0; ; iterations++) {
    const { x } = local;
    const value = task.objective.value(x);
    const end = (status: Result['status']): Result => ({ status, x, value, iterations });
    const { projected, free, gradient, extend } = activeSet(task, local);
    values.push(value);
    if (rules.isConverged(projected, task.tolerance, values)) return end('converged');
    if (value < floor) return end('unbounded');
    if (iterations >= task.maxIterations) return end('limit');
    const attempt = () => {
      const part = solveDefinite(submatrix(matrix, n, free), scale(-1, gradient));
      return part && search(task, local, extend(part), value, noiseOf(Math.abs(value) + maxAbs(matrix) * dot(x, x)));
    };
    let found = attempt();
    if (!found) {
      matrix = fresh();
      found = attempt();
    }
    if (!found || found.trial.every((entry, k) => entry === x[k])) return end('stalled');
    const next = localModel(task, found.trial);
    updateBfgs(matrix, subtract(next.x, x), subtract(next.gradient, local.gradient));
    local = next;
  }
}

export const projectedBfgs = (replaced: Partial<typeof BFGS_RULES> = {}): Method => ({
  name: 'projected BFGS',
  manifolds: ['euclidean'],
  accepts: ['bounds', 'callbacks'],
  promises: ['withinBounds'],
  inequalities: false,
  solve: (task) => solveByBfgs(task, { ...BFGS_RULES, ...replaced }),
});

const NEWTON_RULES = {
  direction: newtonDirection,
  /** The eigenvectors whose eigenvalues are negative beyond rounding. */
  negativeCurvature(hessian: Vector, n: number): Vector[] {
    const { values, vectors } = symmetricEigen(hessian, n);
    const negative = [...values.keys()].filter((k) => values[k] < -1e-8 * Math.max(1, maxAbs(values)));
    return negative.map((k) => column(vectors, n, k));
  },
};

/** `tolerance` is on the Euclidean norm of the projected gradient, and is tightened where that starts below 1. */
function solveByNewton(task: Task, rules: typeof NEWTON_RULES): Result {
  const [floor, iterates] = [minusInfinity(task), [task.x]];
  let [local, radius] = [localModel(task, task.x), 1];
  const target = task.tolerance * Math.min(1, Math.max(0.01, norm(local.gradient)));
  for (let iterations = 0; ; iterations++) {
    const { x } = local;
    const value = task.objective.value(x);
    const end = (status: Result['status']): Result => ({ status, x, value, iterations, iterates });
    const { projected, free, gradient, extend } = activeSet({ ...task, tolerance: target }, local);
    const hessian = submatrix(local.lagrangianHessian(zeros(0)), projected.length, free);
    const escapes = norm(projected) <= target ? rules.negativeCurvature(hessian, free.length) : undefined;
    if (escapes?.length === 0) return end('converged');
    if (value < floor) return end(task.spec.kind === 'euclidean' ? 'unbounded' : 'failed');
    if (iterations >= task.maxIterations) return end('limit');
    const noise = noiseOf(Math.abs(value) + maxAbs(hessian) * dot(x, x));
    const parts = escapes?.flatMap((v) => [v, scale(-1, v)]) ?? [rules.direction(hessian, gradient, radius)];
    // A step off a saddle has no slope to measure it by, so it must gain more than rounding could.
    const steps = parts.map(extend).flatMap((d) => {
      const found = search(task, local, d, value, escapes ? -noise : noise);
      return found ? [{ ...found, length: norm(d) }] : [];
    });
    if (steps.length === 0 || steps[0].trial.every((entry, k) => entry === x[k])) return end('stalled');
    const [{ t, trial, length }] = steps;
    [local, radius] = [localModel(task, trial), nextRadius(task, t, length)];
    iterates.push(trial);
  }
}

export const projectedNewton = (replaced: Partial<typeof NEWTON_RULES> = {}): Method => ({
  name: 'projected Newton',
  manifolds: MANIFOLD_KINDS,
  accepts: ['bounds', 'callbacks'],
  promises: ['withinBounds', 'secondOrder', 'superlinear'],
  inequalities: false,
  solve: (task) => solveByNewton(task, { ...NEWTON_RULES, ...replaced }),
});
