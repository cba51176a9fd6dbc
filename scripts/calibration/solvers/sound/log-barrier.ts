// A feasible primal logarithmic barrier method, on any manifold, with Newton's method inside.
import { dot, mapVector, maxAbs, norm, sum, type Vector } from '../../../../src/linalg/vector.ts';
import { MANIFOLD_KINDS } from '../../../../src/manifolds/index.ts';
import type { Method, Result, Task } from '../method.ts';
import { localModel, minusInfinity, valuesAt } from './local.ts';
import { addOuter, backtrack, isDecrease, newtonDirection, nextRadius, noiseOf } from './steps.ts';

const RULES = {
  /** The objective is evaluated only once the constraints are known to hold. */
  merit(task: Task, x: Vector, mu: number): number {
    const g = valuesAt(task, x);
    return g.every((value) => value > 0) ? task.objective.value(x) - mu * sum(mapVector(g, Math.log)) : Infinity;
  },
};

/** `tolerance` bounds μ and the Lagrangian's gradient, both relative to the larger of 1 and ‖grad f‖. No y is given. */
function solve(task: Task, rules: typeof RULES): Result {
  let local = localModel(task, task.x);
  let [mu, radius, sinceFall] = [local.g.length === 0 ? 0 : Math.max(1, norm(local.gradient)), 1, 0];
  const floor = minusInfinity(task);
  for (let iterations = 0; ; iterations++) {
    const { x, g, rows } = local;
    const end = (status: Result['status']): Result => ({ status, x, value: task.objective.value(x), iterations });
    const y = mapVector(g, (value) => mu / value);
    const [gradient, hessian] = [local.lagrangianGradient(y), local.lagrangianHessian(y)];
    const before = rules.merit(task, x, mu);
    const noise = noiseOf(Math.abs(before) + maxAbs(y) + maxAbs(hessian) * dot(x, x));
    rows.forEach((row, i) => addOuter(hessian, y[i] / g[i], row));
    const d = newtonDirection(hessian, gradient, radius);
    // μ/g has few digits near the boundary, so the multipliers are those after Newton's step.
    const changes = mapVector(g, (value, i) => dot(rows[i], d) / value);
    const residual = norm(local.lagrangianGradient(mapVector(y, (value, i) => value * (1 - changes[i]))));
    const target = task.tolerance * Math.max(1, norm(local.gradient));
    const isCentred = maxAbs(changes) <= 0.5 && residual <= Math.max(target, mu);
    if (isCentred && mu <= target) return end('converged');
    if (iterations >= task.maxIterations) return end('limit');
    if (before < floor || sinceFall++ > 300) return end('failed');
    const found = backtrack(
      (t) => local.move(t, d),
      (trial, t) => isDecrease(before, rules.merit(task, trial, mu), t * dot(gradient, d), noise),
    );
    if (!found) return end('stalled');
    [local, radius] = [localModel(task, found.trial), nextRadius(task, found.t, norm(d))];
    if (isCentred) [mu, sinceFall] = [mu / 10, 0];
  }
}

export const logBarrier = (replaced: Partial<typeof RULES> = {}): Method => ({
  name: 'logarithmic barrier',
  manifolds: MANIFOLD_KINDS,
  accepts: ['callbacks'],
  promises: ['feasible'],
  solve: (task) => solve(task, { ...RULES, ...replaced }),
});
