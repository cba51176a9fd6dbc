// The augmented Lagrangian of Powell, Hestenes and Rockafellar, on any manifold, with Newton's method inside.
import { dot, mapVector, maxAbs, norm, subtract, sum, zeros, type Vector } from '../../../../src/linalg/vector.ts';
import { MANIFOLD_KINDS } from '../../../../src/manifolds/index.ts';
import type { Method, Result, Task } from '../method.ts';
import {
  gradientsCancel,
  localModel,
  minusInfinity,
  residualsOf,
  valuesAt,
  violations,
  withBoundsAsConstraints,
  type LocalModel,
  type Residuals,
} from './local.ts';
import { addOuter, backtrack, isDecrease, newtonDirection, nextRadius, noiseOf } from './steps.ts';

const RULES = {
  /** `tolerance` is on the Euclidean norm of each residual. `size` is that of the multipliers, between 1 and 1e4. */
  isConverged: ({ stationarity, violation, complementarity }: Residuals, tolerance: number, size: number): boolean =>
    Math.max(norm(stationarity) / size, norm(violation), norm(complementarity) / size) <= tolerance,
  maxPenalty: 1e13,
  maxMultiplier: 1e20,
};

/** The multipliers that make the Lagrangian's gradient that of the augmented one. */
const shifted = ({ constraints }: Task, g: Vector, y: Vector, penalty: number): Vector =>
  mapVector(y, (value, i) => Math.max(constraints[i].equality ? -Infinity : 0, value - penalty * g[i]));

function minimise(task: Task, from: LocalModel, y: Vector, penalty: number, target: number, floor: number): LocalModel {
  function merit(x: Vector): number {
    const g = valuesAt(task, x);
    const terms = mapVector(shifted(task, g, y, penalty), (w, i) =>
      w === 0 ? -(y[i] ** 2) / (2 * penalty) : g[i] * ((penalty * g[i]) / 2 - y[i]),
    );
    return task.objective.value(x) + sum(terms);
  }
  let [local, radius] = [from, 1];
  for (let k = 0; k < 100; k++) {
    const w = shifted(task, local.g, y, penalty);
    const [gradient, before] = [local.lagrangianGradient(w), merit(local.x)];
    if (norm(gradient) <= target || before < floor) break;
    const hessian = local.lagrangianHessian(w);
    const noise = noiseOf(Math.abs(before) + maxAbs(w) + maxAbs(hessian) * dot(local.x, local.x));
    local.rows.forEach((row, i) => (task.constraints[i].equality || w[i] > 0) && addOuter(hessian, penalty, row));
    const d = newtonDirection(hessian, gradient, radius);
    const found = backtrack(
      (t) => local.move(t, d),
      (x, t) => isDecrease(before, merit(x), t * dot(gradient, d), noise),
    );
    if (!found || norm(subtract(found.trial, local.x)) <= 1e-15 * norm(local.x)) break;
    [local, radius] = [localModel(task, found.trial), nextRadius(task, found.t, norm(d))];
  }
  return local;
}

function solve(given: Task, rules: typeof RULES): Result {
  const task = withBoundsAsConstraints(given);
  const [start, floor] = [localModel(task, task.x), minusInfinity(task)];
  let [local, y, penalty, previous] = [start, zeros(start.g.length), 10, Infinity];
  const end = (status: Result['status'], iterations: number): Result => {
    const { x } = local;
    return { status, x, y: y.slice(0, given.constraints.length), value: task.objective.value(x), iterations };
  };
  // A problem that is not solved by then gains nothing from more passes at the greatest penalty.
  const passes = Math.min(task.maxIterations, 60);
  for (let k = 1; k <= passes; k++) {
    local = minimise(task, local, y, penalty, Math.max(task.tolerance / 2, 0.01 ** k), floor);
    const violation = violations(task, local.g);
    if (task.objective.value(local.x) < floor) {
      if (maxAbs(violation) === 0 && task.spec.kind === 'euclidean') return end('unbounded', k);
      if (penalty >= rules.maxPenalty || y.length === 0) return end('failed', k);
      // The penalty was too weak to hold the objective.
      [local, penalty] = [start, 100 * penalty];
      continue;
    }
    const next = shifted(task, local.g, y, penalty);
    const progress = maxAbs(subtract(next, y)) / penalty;
    y = next;
    const size = Math.min(1e4, Math.max(1, norm(y)));
    if (rules.isConverged(residualsOf(task, local, y), task.tolerance, size)) return end('converged', k);
    if (gradientsCancel(task, local, start, violation)) return end('infeasible', k);
    y = mapVector(y, (value) => Math.max(-rules.maxMultiplier, Math.min(rules.maxMultiplier, value)));
    if (progress > previous / 5 && progress > task.tolerance / 10) penalty = Math.min(rules.maxPenalty, 10 * penalty);
    // Where only stationarity is wanting, the penalty magnifies the constraints' rounding.
    if (progress <= task.tolerance / 10) penalty = Math.max(10, penalty / 10);
    previous = progress;
  }
  return end(passes === task.maxIterations ? 'limit' : 'stalled', passes);
}

export const augmentedLagrangian = (replaced: Partial<typeof RULES> = {}): Method => ({
  name: 'augmented Lagrangian',
  manifolds: MANIFOLD_KINDS,
  accepts: ['equalities', 'bounds', 'anyStart', 'callbacks'],
  promises: [],
  solve: (task) => solve(task, { ...RULES, ...replaced }),
});
