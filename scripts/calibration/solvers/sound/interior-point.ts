// An infeasible primal-dual interior point method, with slacks and a line search. It never diagnoses a problem.
import {
  addScaled,
  combine,
  dot,
  entrywise,
  mapVector,
  maxAbs,
  norm,
  scale,
  subtract,
  sum,
  type Vector,
} from '../../../../src/linalg/vector.ts';
import type { Method, Result, Task } from '../method.ts';
import { localModel, residualsOf, withBoundsAsConstraints, type LocalModel, type Residuals } from './local.ts';
import { addOuter, backtrack, isDecrease, noiseOf, solveDefinite } from './steps.ts';

const RULES = {
  /** `tolerance` is on the largest entry, and is relaxed for optimality where the multipliers pass 100, as in Ipopt. */
  isConverged: ({ stationarity, violation, complementarity }: Residuals, tolerance: number, y: Vector): boolean =>
    Math.max(maxAbs(stationarity), maxAbs(complementarity)) <=
      tolerance * Math.min(100, Math.max(1, maxAbs(y) / 100)) && maxAbs(violation) <= tolerance,
};

/** An equality has the slack 0. */
interface State {
  readonly local: LocalModel;
  readonly s: Vector;
  readonly y: Vector;
}

/** Newton's step on the perturbed KKT conditions, from the condensed system, shifted until it is definite. */
function newtonStep({ local, s, y }: State, mu: number) {
  const [matrix, n] = [local.lagrangianHessian(y), local.x.length];
  const size = Math.max(maxAbs(matrix), norm(local.gradient) / (1 + norm(local.x)), 1e-4);
  // The second term regularises the multipliers, for gradients that are dependent.
  const weights = mapVector(s, (slack, i) => {
    const square = Math.max(1e-8, dot(local.rows[i], local.rows[i]));
    return 1 / ((slack && slack / y[i]) + (1e-10 * square) / size);
  });
  const targets = mapVector(local.g, (value, i) => value - (s[i] && mu / y[i]));
  local.rows.forEach((row, i) => addOuter(matrix, weights[i], row));
  const right = scale(
    -1,
    addScaled(local.lagrangianGradient(y), 1, combine(n, local.rows, entrywise(weights, targets))),
  );
  for (let shift = 0; shift < 1e20 * size; shift = Math.max(1e-8 * size, 8 * shift)) {
    const d = solveDefinite(
      mapVector(matrix, (value, k) => value + (k % (n + 1) === 0 ? shift : 0)),
      right,
    );
    if (!d || norm(d) > 1e3 * (1 + norm(local.x) + norm(local.g))) continue;
    const dy = mapVector(weights, (weight, i) => -weight * (targets[i] + dot(local.rows[i], d)));
    const ds = mapVector(s, (slack, i) => slack && (mu - slack * (y[i] + dy[i])) / y[i]);
    return { d, dy, ds, size };
  }
  return undefined;
}

function solve(given: Task, rules: typeof RULES): Result {
  const task = withBoundsAsConstraints(given);
  const local = localModel(task, task.x);
  const s = mapVector(local.g, (value, i) => (task.constraints[i].equality ? 0 : Math.max(1, Math.abs(value))));
  let state: State = { local, s, y: mapVector(s, (slack) => slack && 1) };
  let [mu, penalty, least, shortSteps] = [0.1 * Math.max(1, maxAbs(local.gradient)), 1, Infinity, 0];
  const error = ({ local, s, y }: State): number => {
    const centrality = mapVector(s, (slack, i) => slack && slack * y[i] - mu);
    return Math.max(maxAbs(local.lagrangianGradient(y)), maxAbs(subtract(local.g, s)), maxAbs(centrality));
  };
  const merit = ({ local, s }: State): number =>
    task.objective.value(local.x) -
    mu * sum(mapVector(s, (slack) => slack && Math.log(slack))) +
    penalty * norm(subtract(local.g, s));
  for (let iterations = 0; ; iterations++) {
    const { local, s, y } = state;
    const end = (status: Result['status']) => ({
      status,
      x: local.x,
      y: y.slice(0, given.constraints.length),
      iterations,
    });
    if (rules.isConverged(residualsOf(task, local, y), task.tolerance, y)) return end('converged');
    if (iterations >= task.maxIterations) return end('limit');
    while (error(state) <= 10 * mu && mu > task.tolerance / 11)
      [mu, least] = [Math.max(task.tolerance / 11, Math.min(mu / 5, mu ** 1.5)), Infinity];
    const step = newtonStep(state, mu);
    if (!step || shortSteps > 20 || norm(local.x) > 1e20) return end('failed');
    const { d, dy, ds, size } = step;
    const toBoundary = (values: Vector, change: Vector) =>
      Math.min(1, ...mapVector(values, (value, i) => (s[i] && change[i] < 0 ? (-0.995 * value) / change[i] : 1)));
    const [primal, dual] = [toBoundary(s, ds), toBoundary(y, dy)];
    penalty = Math.max(penalty / 2, 1.5 * norm(addScaled(y, 1, dy)));
    const slope =
      dot(local.gradient, d) -
      mu * sum(mapVector(s, (slack, i) => slack && ds[i] / slack)) -
      penalty * norm(subtract(local.g, s));
    const before = merit(state);
    const noise = noiseOf(Math.abs(before) + (penalty + size) * (1 + dot(local.x, local.x)));
    least = Math.min(least, error(state));
    const found = backtrack(
      (t): State => {
        const next = localModel(task, addScaled(local.x, t * primal, d));
        const slacks = mapVector(s, (slack, i) => slack && Math.max(slack + t * primal * ds[i], next.g[i]));
        return { local: next, s: slacks, y: mapVector(y, (value, i) => value + (s[i] ? dual : t * primal) * dy[i]) };
      },
      (trial, t) => {
        const after = merit(trial);
        return isDecrease(before, after, t * primal * slope, noise) || (after < Infinity && error(trial) < least / 2);
      },
    );
    if (!found) return end('stalled');
    shortSteps = found.t * primal < 1e-6 ? shortSteps + 1 : 0;
    state = found.trial;
  }
}

export const interiorPoint = (replaced: Partial<typeof RULES> = {}): Method => ({
  name: 'interior point',
  manifolds: ['euclidean'],
  accepts: ['equalities', 'bounds', 'anyStart', 'callbacks'],
  promises: [],
  solve: (task) => solve(task, { ...RULES, ...replaced }),
});
