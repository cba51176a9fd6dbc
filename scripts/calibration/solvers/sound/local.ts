// A task near one point, in orthonormal coordinates of the tangent space.
import { multiply } from '../../../../src/linalg/matrix.ts';
import {
  accumulate,
  combine,
  dot,
  mapVector,
  maxAbs,
  norm,
  scale,
  subtract,
  sum,
  tabulate,
  unitVector,
  zeros,
  type Vector,
} from '../../../../src/linalg/vector.ts';
import { inner, tangentBasis } from '../../../../src/manifolds/manifold.ts';
import type { Smooth, Task } from '../method.ts';

export const valuesAt = ({ constraints }: Task, x: Vector): Vector =>
  tabulate(constraints.length, (i) => constraints[i].value(x));

export function localModel(task: Task, x: Vector) {
  const { manifold, objective, constraints } = task;
  const space = manifold.at(x);
  const basis = tangentBasis(manifold, space);
  const n = basis.length;
  const inBasis = (ambient: Vector): Vector => tabulate(n, (k) => dot(ambient, basis[k]));
  const [egrad, ...erows] = [objective, ...constraints].map((f) => f.gradient(x));
  const [gradient, rows] = [inBasis(egrad), erows.map(inBasis)];
  return {
    x,
    g: valuesAt(task, x),
    gradient,
    rows,
    lagrangianGradient: (y: Vector): Vector => subtract(gradient, combine(n, rows, y)),
    lagrangianHessian(y: Vector): Vector {
      const ambient = objective.hessian(x).slice();
      constraints.forEach((c, i) => y[i] === 0 || accumulate(ambient, -y[i], c.hessian(x)));
      const apply = space.hessian(subtract(egrad, combine(x.length, erows, y)));
      const images = basis.map((b) => apply(multiply(ambient, b, x.length), b));
      return tabulate(n * n, (k) => inner(space, basis[k % n], images[Math.floor(k / n)]));
    },
    move: (t: number, d: Vector): Vector => space.retract(combine(x.length, basis, scale(t, d))),
  };
}

export type LocalModel = ReturnType<typeof localModel>;

/** The task with its bounds as further constraints. Two equal bounds are one equality. */
export function withBoundsAsConstraints(task: Task): Task {
  const n = task.x.length;
  const side = (k: number, sign: number, bound: number, equality = false): Smooth[] => {
    const gradient = () => scale(sign, unitVector(n, k));
    const value = (x: Vector) => sign * (x[k] - bound);
    return Number.isFinite(bound) ? [{ value, gradient, hessian: () => zeros(n * n), equality }] : [];
  };
  const bounds = [...task.lower].flatMap((lower, k) =>
    lower === task.upper[k] ? side(k, 1, lower, true) : [...side(k, 1, lower), ...side(k, -1, task.upper[k])],
  );
  return { ...task, constraints: [...task.constraints, ...bounds] };
}

export const clipped = ({ lower, upper }: Task, x: Vector): Vector =>
  mapVector(x, (value, k) => Math.min(upper[k], Math.max(lower[k], value)));

/** The part of each constraint's value that is not allowed, with its sign. */
export const violations = ({ constraints }: Task, g: Vector): Vector =>
  mapVector(g, (value, i) => (constraints[i].equality ? value : Math.min(0, value)));

/** The parts of the KKT conditions that a stopping rule reads. Each should be zero. */
export interface Residuals {
  readonly stationarity: Vector;
  readonly violation: Vector;
  readonly complementarity: Vector;
}

export const residualsOf = (task: Task, local: LocalModel, y: Vector): Residuals => ({
  stationarity: local.lagrangianGradient(y),
  violation: violations(task, local.g),
  complementarity: mapVector(y, (value, i) => (task.constraints[i].equality ? 0 : value * local.g[i])),
});

/**
 * Whether the point is clearly infeasible, and the constraints' gradients cancel under these weights. A gradient that
 * tends to zero is measured against its length at the start.
 */
export function gradientsCancel(task: Task, local: LocalModel, start: LocalModel, weights: Vector): boolean {
  const units = mapVector(weights, (_, i) => Math.max(norm(local.rows[i]), Math.min(1, norm(start.rows[i]))));
  const total = sum(mapVector(weights, (weight, i) => Math.abs(weight) * units[i]));
  const isInfeasible = maxAbs(violations(task, local.g)) > Math.max(1e-4, 10 * task.tolerance);
  return isInfeasible && norm(combine(local.gradient.length, local.rows, weights)) <= 1e-7 * total;
}

/** The value that stands for −∞, as 1e20 does in Ipopt, here in the units of the objective at the start. */
export const minusInfinity = ({ objective, x }: Task): number =>
  -1e20 * (1 + Math.abs(objective.value(x)) + norm(objective.gradient(x)));
