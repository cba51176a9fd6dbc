// A problem's functions one by one, as a port is sent them.
import { constraintsHessian } from '../../src/functions/constraints-hessian.ts';
import type { Differentiable } from '../../src/functions/polynomial.ts';
import { EPSILON, scale, toList, toVector, unitVector, zeros, type Vector } from '../../src/linalg/vector.ts';
import type { Problem } from '../../src/riptrm/problem.ts';
import { remembered } from '../../src/solve/remembered.ts';
import { origins } from '../../src/solve/start/origins.ts';

/** The objective, and then each constraint. */
export function functionsOf(problem: Problem): Differentiable[] {
  const [m, { evaluate }] = [problem.constraintCount, remembered(problem)];
  const objective: Differentiable = {
    value: (x) => evaluate(toVector(x)).objective,
    gradient: (x) => toList(evaluate(toVector(x)).objectiveGradient()),
    hessian: (x, v) => toList(evaluate(toVector(x)).lagrangianHessian(zeros(m))(toVector(v))),
  };
  const constraints = Array.from({ length: m }, (_, i): Differentiable => ({
    value: (x) => evaluate(toVector(x)).constraints[i],
    gradient: (x) => toList(evaluate(toVector(x)).jacobianTranspose(unitVector(m, i))),
    hessian: (x, v) => toList(constraintsHessian(evaluate(toVector(x)), scale(-1, unitVector(m, i)))(toVector(v))),
  }));
  return [objective, ...constraints];
}

/** As bounds, the inequalities that are affine in one coordinate at points of every sign and size; and the rest. */
export function splitBounds({ manifold, equalities, evaluate }: Problem, start: Vector) {
  const [lower, upper] = [start.map(() => -Infinity), start.map(() => Infinity)];
  // Slopes are read at the start, since one function that is not defined spoils those of all.
  const [offsets, atStart] = [evaluate(zeros(start.length)).constraints, evaluate(start)];
  const samples = [...origins(manifold)].map(([, x]) => ({ x, g: evaluate(x).constraints }));
  const rest = [...offsets.keys()].filter((i, _, { length }) => {
    const [offset, slopes] = [offsets[i], atStart.jacobianTranspose(unitVector(length, i))];
    const k = slopes.findIndex((slope) => slope !== 0);
    const fits = (g: number, term: number) => Math.abs(g - term - offset) <= 16 * EPSILON * Math.hypot(term, offset);
    if (equalities?.includes(i) || !samples.every(({ x, g }) => fits(g[i], slopes[k] * x[k]))) return true;
    if (slopes[k] > 0) lower[k] = Math.max(lower[k], -offset / slopes[k]);
    else upper[k] = Math.min(upper[k], -offset / slopes[k]);
    return false;
  });
  const isUsable = rest.length < offsets.length && lower.every((bound, k) => bound <= upper[k]);
  return isUsable ? { lower, upper, rest } : undefined;
}
