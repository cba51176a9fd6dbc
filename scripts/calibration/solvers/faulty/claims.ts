// Slips in the stopping rule, and in the status.
import { allFinite, mapVector, maxAbs, norm, type Vector } from '../../../../src/linalg/vector.ts';
import { augmentedLagrangian } from '../sound/augmented-lagrangian.ts';
import { interiorPoint } from '../sound/interior-point.ts';
import { valuesAt, violations } from '../sound/local.ts';
import { projectedBfgs, projectedNewton } from '../sound/projected.ts';
import { sqp } from '../sound/sqp.ts';
import type { Task } from '../method.ts';
import { after, around, before, ending, renaming, type Slips } from './slips.ts';

const violationAt = (task: Task, x: Vector): number => maxAbs(violations(task, valuesAt(task, x)));

export const CLAIM_SLIPS: Slips = {
  'the iteration limit counts as success': () => renaming(sqp(), 'limit', 'converged'),
  'the least violation counts as success': () => renaming(sqp(), 'infeasible', 'converged'),
  'divergence counts as success': () => renaming(projectedNewton(), 'unbounded', 'converged'),
  'a failed step counts as success': () =>
    after(interiorPoint(), ({ status }) => ({ status: status === 'limit' ? status : 'converged' })),
  'the stopping rule leaves out feasibility': () =>
    augmentedLagrangian({
      isConverged: (residuals, tolerance) =>
        Math.max(norm(residuals.stationarity), norm(residuals.complementarity)) <= tolerance,
    }),
  'the stopping rule leaves out complementarity': () =>
    interiorPoint({
      isConverged: (residuals, tolerance) =>
        Math.max(norm(residuals.stationarity), norm(residuals.violation)) <= tolerance,
    }),
  'the stopping rule leaves out stationarity': () =>
    sqp({
      isConverged: (residuals, tolerance) =>
        Math.max(norm(residuals.violation), norm(residuals.complementarity)) <= tolerance,
    }),
  'an equality is violated only from below': () =>
    augmentedLagrangian({
      isConverged: ({ stationarity, violation, complementarity }, tolerance) =>
        Math.max(norm(stationarity), -Math.min(0, ...violation), norm(complementarity)) <= tolerance,
    }),
  'the largest entry of the gradient is taken with its sign': () =>
    projectedBfgs({ isConverged: (projected, tolerance) => Math.max(...projected) <= tolerance }),
  'the norm of the gradient misses the last entry': () =>
    projectedBfgs({ isConverged: (projected, tolerance) => maxAbs(projected.subarray(0, -1)) <= tolerance }),
  'a small relative change of the objective counts as success': () =>
    projectedBfgs({
      isConverged: (projected, tolerance, values) =>
        maxAbs(projected) <= tolerance ||
        Math.abs(values[values.length - 2] / values[values.length - 1] - 1) <= tolerance,
    }),
  'an objective below the tolerance counts as success': () =>
    projectedBfgs({
      isConverged: (projected, tolerance, values) => Math.min(maxAbs(projected), ...values) <= tolerance,
    }),
  'the tolerance is relative to the gradient at the start': () =>
    before(projectedBfgs(), ({ objective, x, tolerance }) => ({
      tolerance: tolerance * Math.max(1, norm(objective.gradient(x))),
    })),
  'the tolerance is not passed on': () => before(interiorPoint(), () => ({ tolerance: 0.05 })),
  'a start that is stationary for the objective is the answer': () =>
    ending(sqp(), 'converged', ({ objective, x, tolerance }) => norm(objective.gradient(x)) <= tolerance),

  'an inconsistent linearisation means infeasible': () => sqp({ isInfeasible: (isInconsistent) => isInconsistent }),
  'an infeasible last iterate means infeasible': () =>
    after(interiorPoint(), ({ status, x }, task) => ({
      status: status === 'limit' && violationAt(task, x) > 1e-4 ? 'infeasible' : status,
    })),
  'equal bounds mean infeasible': () =>
    ending(sqp(), 'infeasible', ({ lower, upper }) => lower.some((bound, k) => bound >= upper[k])),
  'more equalities than variables mean infeasible': () =>
    ending(sqp(), 'infeasible', ({ constraints, x }) => constraints.filter((c) => c.equality).length > x.length),
  'a constraint that is flat and zero at the start means infeasible': () =>
    ending(augmentedLagrangian(), 'infeasible', ({ constraints, x }) =>
      constraints.some((c) => norm(c.gradient(x)) === 0 && c.value(x) <= 0),
    ),
  'unbounded is reported as infeasible': () => renaming(augmentedLagrangian(), 'unbounded', 'infeasible'),

  'infeasible is reported as unbounded': () => renaming(augmentedLagrangian(), 'infeasible', 'unbounded'),
  'an objective below -1e6 means unbounded': () =>
    after(projectedNewton(), ({ status, value = 0 }) => ({ status: value < -1e6 ? 'unbounded' : status })),
  'an iterate beyond 1e4 means unbounded': () =>
    after(sqp(), ({ status, iterates = [] }) => ({
      status: iterates.some((x) => maxAbs(x) > 1e4) ? 'unbounded' : status,
    })),
  'a linear objective with no bounds means unbounded': () =>
    ending(
      interiorPoint(),
      'unbounded',
      ({ objective, x, lower, upper }) =>
        maxAbs(objective.hessian(x)) === 0 && ![...lower, ...upper].some(Number.isFinite),
    ),

  'an undefined value is read as zero': () =>
    before(projectedNewton(), ({ objective }) => {
      const defined = (value: number) => (Number.isNaN(value) ? 0 : value);
      const value = (x: Vector) => defined(objective.value(x));
      const gradient = (x: Vector) => mapVector(objective.gradient(x), defined);
      return { objective: { value, gradient, hessian: (x) => mapVector(objective.hessian(x), defined) } };
    }),
  'an undefined value at a trial point means unbounded': () =>
    around(projectedNewton(), (task, solve) => {
      const values: number[] = [];
      const value = (x: Vector) => values[values.push(task.objective.value(x)) - 1];
      const result = solve({ ...task, objective: { ...task.objective, value } });
      return allFinite(values) ? result : { ...result, status: 'unbounded' };
    }),
  'an undefined constraint counts as satisfied': () =>
    before(augmentedLagrangian(), ({ constraints }) => ({
      constraints: constraints.map((c) => ({
        ...c,
        value: (x) => (Number.isNaN(c.value(x)) ? 0 : c.value(x)),
        gradient: (x) => mapVector(c.gradient(x), (entry) => entry || 0),
        hessian: (x) => mapVector(c.hessian(x), (entry) => entry || 0),
      })),
    })),
};
