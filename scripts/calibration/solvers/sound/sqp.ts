// SQP with damped BFGS, elastic subproblems, and a line search on the ℓ1 merit function.
import { identity, multiply } from '../../../../src/linalg/matrix.ts';
import {
  addScaled,
  combine,
  dot,
  mapVector,
  maxAbs,
  norm,
  scale,
  subtract,
  sum,
  tabulate,
  zeros,
  type Vector,
} from '../../../../src/linalg/vector.ts';
import type { Method, Result, Task } from '../method.ts';
import {
  clipped,
  gradientsCancel,
  localModel,
  residualsOf,
  valuesAt,
  violations,
  withBoundsAsConstraints,
  type LocalModel,
  type Residuals,
} from './local.ts';
import { backtrack, isDecrease, noiseOf, solveDefinite, submatrix, updateBfgs } from './steps.ts';

const RULES = {
  /** `tolerance` is relative to 1 + ‖∇f‖ for optimality, and absolute for feasibility, in the largest entry. */
  isConverged: ({ stationarity, violation, complementarity }: Residuals, tolerance: number, slope: number): boolean =>
    Math.max(maxAbs(stationarity), maxAbs(complementarity)) <= tolerance * (1 + slope) &&
    maxAbs(violation) <= tolerance,
  /** The first is whether the linearised constraints stay violated, the second whether the violation is stationary. */
  isInfeasible: (_isInconsistent: boolean, isStationary: boolean): boolean => isStationary,
};

const MAX_PENALTY = 1e11;

/** Minimises a strictly convex quadratic over a box, by active sets. `slope` is its gradient at the start. */
function minimiseOverBox(matrix: Vector, slope: Vector, start: Vector, low: Vector, high: Vector): Vector {
  const m = start.length;
  const y = mapVector(start, (value, i) => Math.min(high[i], Math.max(low[i], value)));
  const gradientNow = () => addScaled(slope, 1, multiply(matrix, subtract(y, start), m));
  let free = [...y.keys()].filter((i) => y[i] > low[i] && y[i] < high[i]);
  for (let pass = 0; pass < 10 * m; pass++) {
    const gradient = gradientNow();
    const step = solveDefinite(
      submatrix(matrix, m, free),
      mapVector(free, (i) => -gradient[i]),
    );
    if (!step) break;
    const ends = free.map((i, k) => (step[k] < 0 ? low[i] : high[i]));
    const shares = free.map((i, k) => (step[k] === 0 ? Infinity : (ends[k] - y[i]) / step[k]));
    const t = Math.min(1, ...shares);
    free.forEach((i, k) => (y[i] = shares[k] === t ? ends[k] : y[i] + t * step[k]));
    free = free.filter((_, k) => shares[k] !== t);
    if (t < 1) continue;
    const gains = mapVector(gradientNow(), (value, i) => (free.includes(i) ? 0 : y[i] === low[i] ? -value : value));
    const best = gains.indexOf(Math.max(...gains));
    if (!(gains[best] > 0)) break;
    free.push(best);
  }
  return y;
}

/** The subproblem, through its dual. The first `elastic` constraints may be violated, at the price of the penalty. */
function subproblem(task: Task, { rows, g, gradient }: LocalModel, matrix: Vector, from: Vector, elastic: number) {
  const [m, n] = [rows.length, gradient.length];
  const [newton, ...images] = [gradient, ...rows].map((b) => solveDefinite(matrix, b) ?? zeros(n).fill(NaN));
  const direction = (y: Vector) => subtract(combine(n, images, y), newton);
  const linearised = (d: Vector) => mapVector(g, (value, i) => value + dot(rows[i], d));
  const dual = tabulate(m * m, (k) => dot(rows[k % m], images[Math.floor(k / m)]));
  // A proximal term, for gradients that are dependent.
  for (let i = 0; i < m; i++) dual[i * m + i] += 1e-12 * dual[i * m + i] + 1e-40;
  return (penalty: number) => {
    const high = tabulate(m, (i) => (i < elastic ? penalty : Infinity));
    const low = mapVector(high, (value, i) => (task.constraints[i].equality ? -value : 0));
    const y = minimiseOverBox(dual, linearised(direction(from)), from, low, high);
    const d = direction(y);
    return { y, d, g: linearised(d), isCapped: maxAbs(y.subarray(0, elastic)) >= penalty };
  };
}

function solve(given: Task, rules: typeof RULES): Result {
  const task = withBoundsAsConstraints(given);
  const [n, m] = [task.x.length, given.constraints.length];
  const total = (g: Vector): number => sum(mapVector(violations(task, g).subarray(0, m), Math.abs));
  const start = localModel(task, task.x);
  const fresh = () => scale(Math.max(1, norm(local.gradient) / (1 + norm(local.x))), identity(n));
  let [local, y, penalty] = [start, zeros(start.g.length), 1 + norm(start.gradient)];
  let [matrix, resets] = [fresh(), 0];
  const iterates = [task.x];
  const end = (status: Result['status']): Result => {
    const [{ x }, iterations] = [local, iterates.length - 1];
    return { status, x, y: y.slice(0, m), value: task.objective.value(x), iterations, iterates };
  };
  while (resets <= 5) {
    const solveAt = subproblem(task, local, matrix, y, m);
    let step = solveAt(penalty);
    for (let k = 0; k < 2 && step.isCapped && penalty < MAX_PENALTY; k++) step = solveAt((penalty *= 10));
    y = step.y;
    if (rules.isConverged(residualsOf(task, local, y), task.tolerance, maxAbs(local.gradient))) return end('converged');
    const violation = total(local.g);
    // With no duality gap, y / penalty is a subgradient of the ℓ1 violation.
    const isSubgradient = Math.abs(penalty * violation + dot(y, local.g)) <= 1e-7 * penalty * violation;
    if (rules.isInfeasible(step.isCapped, isSubgradient && gradientsCancel(task, local, start, y)))
      return end('infeasible');
    if (iterates.length > task.maxIterations) return end('limit');
    if (!step.isCapped) penalty = Math.max(2 * maxAbs(y.subarray(0, m)), penalty / 2, 1e-6);
    const merit = (x: Vector) => task.objective.value(x) + penalty * total(valuesAt(task, x));
    const [before, slope] = [merit(local.x), dot(local.gradient, step.d) + penalty * (total(step.g) - violation)];
    const noise = noiseOf(Math.abs(before) + (penalty + maxAbs(matrix)) * (1 + dot(local.x, local.x)));
    const found =
      norm(step.d) < 1e30 &&
      backtrack(
        (t) => clipped(task, addScaled(local.x, t, step.d)),
        (x, t) => isDecrease(before, merit(x), t * slope, noise),
      );
    if (!found || found.trial.every((value, k) => value === local.x[k])) {
      [matrix, y, resets] = [fresh(), zeros(y.length), resets + 1];
      continue;
    }
    const next = localModel(task, found.trial);
    updateBfgs(matrix, subtract(next.x, local.x), subtract(next.lagrangianGradient(y), local.lagrangianGradient(y)));
    local = next;
    iterates.push(local.x);
  }
  return end('stalled');
}

export const sqp = (replaced: Partial<typeof RULES> = {}): Method => ({
  name: 'SQP',
  manifolds: ['euclidean'],
  accepts: ['equalities', 'bounds', 'anyStart', 'callbacks'],
  promises: ['withinBounds'],
  solve: (task) => solve(task, { ...RULES, ...replaced }),
});
