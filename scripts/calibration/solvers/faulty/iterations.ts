// Slips inside the iteration: caps, budgets, broken promises and the manifold.
import { add, mapVector, scale, sum, unitVector, type Vector } from '../../../../src/linalg/vector.ts';
import type { TangentSpace } from '../../../../src/manifolds/manifold.ts';
import { augmentedLagrangian } from '../sound/augmented-lagrangian.ts';
import { interiorPoint } from '../sound/interior-point.ts';
import { valuesAt } from '../sound/local.ts';
import { logBarrier } from '../sound/log-barrier.ts';
import { projectedBfgs, projectedNewton } from '../sound/projected.ts';
import { sqp } from '../sound/sqp.ts';
import { newtonDirection } from '../sound/steps.ts';
import type { Method } from '../method.ts';
import { around, before, type Slips } from './slips.ts';

const geometry = (method: Method, change: (space: TangentSpace, x: Vector) => Partial<TangentSpace>): Method =>
  before(method, ({ manifold }) => ({
    manifold: { ...manifold, at: (x) => ({ ...manifold.at(x), ...change(manifold.at(x), x) }) },
  }));

export const ITERATION_SLIPS: Slips = {
  'the penalty never grows': () => augmentedLagrangian({ maxPenalty: 10 }),
  'the multipliers are safeguarded at 10, and the penalty at 1e6': () =>
    augmentedLagrangian({ maxMultiplier: 10, maxPenalty: 1e6 }),
  'the radius never grows': () =>
    projectedNewton({ direction: (hessian, gradient) => newtonDirection(hessian, gradient, 1) }),
  'a default of 5 iterations overrides the limit': () => before(interiorPoint(), () => ({ maxIterations: 5 })),
  'the limit on iterations is not passed on': () => before(sqp(), () => ({ maxIterations: 1000 })),

  'the bounds are relaxed by 1e-6': () =>
    before(sqp(), ({ lower, upper }) => ({
      lower: mapVector(lower, (bound) => bound - 1e-6),
      upper: mapVector(upper, (bound) => bound + 1e-6),
    })),
  'the start is pushed 0.01 off a lower bound, past a near upper one': () =>
    before(projectedBfgs(), ({ x, lower }) => ({ x: mapVector(x, (value, k) => Math.max(value, lower[k] + 0.01)) })),
  'the gradient is checked by a forward difference at the start': () =>
    before(projectedBfgs(), ({ objective, x }) => {
      x.forEach((value, k) => objective.value(x.with(k, value + 1e-6)));
      return {};
    }),
  'the sizes of the outputs are found by evaluating at the origin': () =>
    before(sqp(), ({ constraints, x }) => {
      constraints.forEach((c) => c.value(scale(0, x)));
      return {};
    }),
  'the objective is evaluated before the constraints are checked': () =>
    logBarrier({ merit: (task, x, mu) => task.objective.value(x) - mu * sum(mapVector(valuesAt(task, x), Math.log)) }),
  'only the first constraint is checked before the objective': () =>
    logBarrier({
      merit(task, x, mu) {
        const g = valuesAt(task, x);
        return g[0] <= 0 ? Infinity : task.objective.value(x) - mu * sum(mapVector(g, Math.log));
      },
    }),
  'the curvature is not checked': () => projectedNewton({ negativeCurvature: () => [] }),
  'the curvature is checked on the diagonal alone': () =>
    projectedNewton({
      negativeCurvature: (hessian, n) =>
        [...Array(n).keys()].filter((k) => hessian[k * n + k] < -1e-8).map((k) => unitVector(n, k)),
    }),
  "Newton's step is always damped": () =>
    projectedNewton({
      direction: (hessian, gradient, radius) => scale(0.7, newtonDirection(hessian, gradient, radius)),
    }),
  'the Hessian is always shifted by the identity': () =>
    projectedNewton({
      direction(hessian, gradient, radius) {
        const shifted = mapVector(hessian, (value, k) => value + Number(k % (gradient.length + 1) === 0));
        return newtonDirection(shifted, gradient, radius);
      },
    }),
  "the Hessian leaves out the manifold's curvature": () =>
    geometry(projectedNewton(), (space) => ({ hessian: () => (ehess) => space.gradient(ehess) })),

  'the step is added, with no retraction': () =>
    geometry(augmentedLagrangian(), (_, x) => ({ retract: (v) => add(x, v) })),
  'the answer on a manifold is rounded to four decimals': () =>
    around(logBarrier(), (task, solve) => {
      const { x, ...result } = solve(task);
      const rounded = task.spec.kind === 'euclidean' ? x : mapVector(x, (value) => Number(value.toFixed(4)));
      return { ...result, x: rounded, value: undefined };
    }),
};
