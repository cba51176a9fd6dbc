// Plain methods as a textbook gives them, with few safeguards. They are slow or give up often, and claim nothing false.
import {
  addScaled,
  dot,
  entrywise,
  mapVector,
  maxAbs,
  norm,
  scale,
  subtract,
  zeros,
  type Vector,
} from '../../../src/linalg/vector.ts';
import { MANIFOLD_KINDS } from '../../../src/manifolds/index.ts';
import { length } from '../../../src/manifolds/manifold.ts';
import type { Method, Result, Task } from './method.ts';
import { localModel, valuesAt } from './sound/local.ts';
import { addOuter, backtrack, solveDefinite } from './sound/steps.ts';

/** One step of gradient descent with Armijo's rule, which tries `first` and then its halves. */
function descend({ manifold }: Task, x: Vector, value: (x: Vector) => number, egrad: Vector, first: number) {
  const space = manifold.at(x);
  const gradient = space.gradient(egrad);
  const [slope, before] = [length(space, gradient), value(x)];
  // Far steps leave the domain of some retractions.
  const longest = Math.min(first, manifold.dimension === x.length ? Infinity : 1 / slope);
  const found = backtrack(
    (t) => space.retract(scale(-t * longest, gradient)),
    (z, t) => value(z) <= before - 0.1 * t * longest * slope ** 2 && Number.isFinite(value(z)),
  );
  return { slope, next: found?.trial, size: (found?.t ?? 0) * longest, gain: found ? before - value(found.trial) : 0 };
}

/** It stops on a small gradient, a small gain or a short step. */
export const gradientDescent = (test: 'gradient' | 'gain' | 'step'): Method => ({
  name: `gradient descent that stops on the ${test}`,
  manifolds: test === 'gradient' ? MANIFOLD_KINDS : ['euclidean', 'sphere'],
  accepts: [],
  promises: [],
  inequalities: false,
  solve(task) {
    for (let [x, iterations] = [task.x, 0]; ; iterations++) {
      const end = (status: Result['status']): Result => ({ status, x, iterations });
      const egrad = task.objective.gradient(x);
      if (!(norm(x) < 1e8 && norm(egrad) < 1e100)) return end('failed');
      const { slope, next, gain } = descend(task, x, task.objective.value, egrad, 1);
      if (slope <= task.tolerance) return end('converged');
      if (!next) return end('stalled');
      if ((test === 'gain' ? gain : test === 'step' ? norm(subtract(next, x)) : 1) <= task.tolerance)
        return end('converged');
      if (iterations >= task.maxIterations) return end('limit');
      x = next;
    }
  },
});

/** Liu and Boumal's method, with gradient descent inside. Theirs caps the multipliers at 20. */
export const firstOrderLagrangian = (cap = Infinity): Method => ({
  name: 'first-order augmented Lagrangian',
  manifolds: ['euclidean', 'sphere', 'stiefel'],
  accepts: ['equalities', 'anyStart'],
  promises: [],
  solve(task) {
    const { objective, constraints, tolerance } = task;
    let [x, y, penalty, previous] = [task.x, zeros(constraints.length), 1, Infinity];
    const shifted = (z: Vector) =>
      mapVector(valuesAt(task, z), (g, i) => Math.max(constraints[i].equality ? -Infinity : 0, y[i] - penalty * g));
    const merit = (z: Vector) => objective.value(z) + (norm(shifted(z)) ** 2 - dot(y, y)) / (2 * penalty);
    const pull = (w: Vector) =>
      constraints.reduce((sum, g, i) => addScaled(sum, -w[i], g.gradient(x)), objective.gradient(x));
    for (let iterations = 1; iterations <= task.maxIterations; iterations++) {
      for (let [k, size] = [0, 1]; k < 300; k++) {
        if (!(norm(x) < 1e8)) return { status: 'failed', x };
        const step = descend(task, x, merit, pull(shifted(x)), 2 * size);
        if (step.slope <= Math.max(tolerance / 2, 0.1 ** iterations) || !step.next || step.gain === 0) break;
        [x, size] = [step.next, step.size];
      }
      const violation = maxAbs(subtract(shifted(x), y)) / penalty;
      y = mapVector(shifted(x), (entry) => Math.max(-cap, Math.min(cap, entry)));
      const space = task.manifold.at(x);
      if (Math.max(violation, length(space, space.gradient(pull(y)))) <= tolerance)
        return { status: 'converged', x, y, iterations };
      if (violation > Math.max(tolerance, 0.8 * previous)) penalty *= 3;
      if (penalty > 1e8 || iterations > 60) return { status: 'stalled', x };
      previous = violation;
    }
    return { status: 'limit', x };
  },
});

const PRIMAL_DUAL = {
  /** The share of the mean of y·g that the next step aims at. */
  centring: (residual: number): number => Math.min(0.5, residual),
  quits: (_d: Vector): boolean => false,
};

/** A feasible primal-dual interior point method, with a line search on the barrier function. */
export const primalDual = (replaced: Partial<typeof PRIMAL_DUAL> = {}): Method => ({
  name: 'feasible primal-dual method',
  manifolds: ['euclidean'],
  accepts: ['callbacks'],
  promises: ['feasible', 'superlinear'],
  solve(task) {
    const { centring, quits } = { ...PRIMAL_DUAL, ...replaced };
    let [x, y] = [task.x, zeros(task.constraints.length).fill(1)];
    for (const iterates = [x]; ; iterates.push(x)) {
      const end = (status: Result['status']): Result => ({ status, x, y, iterates, iterations: iterates.length - 1 });
      const local = localModel(task, x);
      const { g, rows } = local;
      const [slope, gap] = [norm(local.lagrangianGradient(y)), dot(y, g)];
      if (Math.max(slope, gap) <= task.tolerance) return end('converged');
      if (iterates.length > task.maxIterations || !(norm(x) < 1e8)) return end('limit');
      // μ waits for stationarity, or the iterates would jam against a curved boundary.
      const mu = ((slope > 10 * gap ? 1 : centring(Math.max(slope, gap))) * gap) / (g.length || 1);
      const matrix = rows.reduce((sum, row, i) => addOuter(sum, y[i] / g[i], row), local.lagrangianHessian(y));
      const right = scale(-1, local.lagrangianGradient(mapVector(g, (slack) => mu / slack)));
      const d = solveDefinite(matrix, right);
      if (!d || quits(d)) return end('failed');
      const dy = mapVector(g, (slack, i) => (mu - y[i] * (slack + dot(rows[i], d))) / slack);
      const kept = Math.min(0.01, mu);
      const barrier = (z: Vector) =>
        valuesAt(task, z).every((slack, i) => slack > kept * g[i])
          ? valuesAt(task, z).reduce((sum, slack) => sum - mu * Math.log(slack), task.objective.value(z))
          : Infinity;
      const before = barrier(x);
      const found = backtrack(
        (t) => addScaled(x, t, d),
        (z, t) => barrier(z) <= before - 1e-4 * t * dot(right, d) + 1e-12 * (1 + Math.abs(before)),
      );
      if (!found) return end('stalled');
      x = found.trial;
      const floor = entrywise(
        y,
        mapVector(y, () => kept),
      );
      y = mapVector(addScaled(y, 1, dy), (entry, i) => Math.max(entry, floor[i], (0.01 * mu) / g[i]));
    }
  },
});
