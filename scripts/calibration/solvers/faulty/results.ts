// Slips in what is reported of a right answer.
import { transpose } from '../../../../src/linalg/matrix.ts';
import { concatenate, mapVector, maxAbs, padded, scale, zeros } from '../../../../src/linalg/vector.ts';
import { augmentedLagrangian } from '../sound/augmented-lagrangian.ts';
import { interiorPoint } from '../sound/interior-point.ts';
import { withBoundsAsConstraints } from '../sound/local.ts';
import { projectedBfgs, projectedNewton } from '../sound/projected.ts';
import { sqp } from '../sound/sqp.ts';
import type { Smooth, Task } from '../method.ts';
import { after, around, before, multipliers, scaled, type Slips } from './slips.ts';

/** Ipopt's scaling, which brings a gradient at the start down to 100. */
const scaledDown = (f: Smooth, { x }: Task): Smooth => scaled(f, Math.min(1, 100 / maxAbs(f.gradient(x))));

export const RESULT_SLIPS: Slips = {
  'the multipliers have the other sign': () => multipliers(sqp(), (y) => scale(-1, y)),
  "the equalities' multipliers have the other sign": () =>
    multipliers(interiorPoint(), (y, { constraints }) => mapVector(y, (v, i) => (constraints[i].equality ? -v : v))),
  "the equalities' multipliers are clipped at zero": () =>
    multipliers(augmentedLagrangian(), (y) => mapVector(y, (value) => Math.max(0, value))),
  'the multipliers come with the equalities first': () =>
    before(sqp(), ({ constraints }) => ({
      constraints: [...constraints.filter((c) => c.equality), ...constraints.filter((c) => !c.equality)],
    })),
  "the multipliers come in the active set's order": () =>
    multipliers(sqp(), (y) =>
      padded(
        y.length,
        0,
        y.filter((value) => value !== 0),
      ),
    ),
  'the multipliers are halved': () => multipliers(augmentedLagrangian(), (y) => scale(0.5, y)),
  'the multipliers are capped at 1e3': () =>
    multipliers(interiorPoint(), (y) => mapVector(y, (value) => Math.min(1e3, value))),
  'the multipliers are those of the scaled objective': () =>
    before(interiorPoint(), (task) => ({ objective: scaledDown(task.objective, task) })),
  'the multipliers are those of the scaled constraints': () =>
    before(interiorPoint(), (task) => ({ constraints: task.constraints.map((c) => scaledDown(c, task)) })),
  "the bounds' multipliers come before the constraints'": () =>
    around(interiorPoint(), (task, solve) => {
      const bounds = withBoundsAsConstraints({ ...task, constraints: [] }).constraints;
      const [lower, upper] = [-Infinity, Infinity].map((none) => mapVector(task.x, () => none));
      const result = solve({ ...task, lower, upper, constraints: [...bounds, ...task.constraints] });
      return { ...result, y: result.y?.slice(0, task.constraints.length) };
    }),
  'the multipliers are zero if no iteration was needed': () =>
    after(sqp(), ({ y, iterations }) => ({ y: y && iterations === 0 ? zeros(y.length) : y })),

  'the value is that of the iterate before': () =>
    after(projectedNewton(), ({ iterates = [], x }, { objective }) => ({
      value: objective.value(iterates.at(-2) ?? x),
    })),
  'the value is that of the scaled objective': () =>
    before(projectedBfgs(), (task) => ({ objective: scaledDown(task.objective, task) })),
  'the value leaves out the constant term': () =>
    after(sqp(), ({ value = 0, x }, { objective, lower, upper }) => ({
      // The origin is looked at only where that keeps the promise about bounds.
      value: value - ((x.every((_, k) => lower[k] <= 0 && upper[k] >= 0) && objective.value(zeros(x.length))) || 0),
    })),
  'the value is the least that was seen, feasible or not': () =>
    after(sqp(), ({ iterates = [] }, { objective }) => ({ value: Math.min(...iterates.map(objective.value)) })),

  'the point is the iterate of least objective, feasible or not': () =>
    after(sqp(), ({ iterates = [], x: last }, { objective }) => {
      const x = iterates.reduce((best, z) => (objective.value(z) < objective.value(best) ? z : best), last);
      return { x, value: objective.value(x) };
    }),
  'the point is written with two decimals': () =>
    after(interiorPoint(), ({ x }) => ({ x: mapVector(x, (value) => Number(value.toFixed(2))) })),
  'the point is left in scaled variables': () =>
    after(interiorPoint(), ({ x }, task) => ({
      x: mapVector(x, (value, k) => (Math.abs(task.x[k]) > 10 ? value / Math.abs(task.x[k]) : value)),
    })),
  'fixed variables come back as zero': () =>
    after(interiorPoint(), ({ x }, { lower, upper }) => ({
      x: mapVector(x, (v, k) => (lower[k] === upper[k] ? 0 : v)),
    })),
  'fixed variables come back last': () =>
    after(interiorPoint(), ({ x }, { lower, upper }) => ({
      x: concatenate([x.filter((_, k) => lower[k] < upper[k]), x.filter((_, k) => lower[k] === upper[k])]),
    })),
  'a matrix comes back column by column': () =>
    after(augmentedLagrangian(), ({ x }, { spec }) => ({ x: 'p' in spec ? transpose(x, spec.n) : x })),
  'a point of the sphere is given a positive first entry': () =>
    after(augmentedLagrangian(), ({ x }, { spec }) => ({ x: spec.kind === 'sphere' && x[0] < 0 ? scale(-1, x) : x })),
};
