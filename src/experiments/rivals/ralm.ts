import { dot, mapVector, maxAbs, scale, type Vector } from '../../linalg/vector.ts';
import { length } from '../../manifolds/manifold.ts';
import { iterateAt, lagrangianEgrad, pointAt, type EvaluatedPoint } from '../../riptrm/iterate.ts';
import type { Problem } from '../../riptrm/problem.ts';
import type { RivalSolver } from './method.ts';

// The constants are those of the RIPTRM authors' implementation, except for the two limits that rounding sets.
/** The penalty is divided by this when the violation has not fallen to `ENOUGH_PROGRESS` of what it was. */
const PENALTY_FACTOR = 0.3;
const ENOUGH_PROGRESS = 0.8;
/** Beyond this the objective no longer shows in the augmented Lagrangian's digits. */
const MAX_PENALTY = 1e20;
const MAX_MULTIPLIER = 20;
/** Of the inner solves: 1e-3 at first, and a thousandth of that after 30 outer iterations. */
const innerAccuracy = (iteration: number): number => 1e-3 * 10 ** (-iteration / 10);
const MAX_INNER_STEPS = 200;
const SUFFICIENT_DECREASE = 1e-4;
/** More than a number has bits. */
const MAX_HALVINGS = 60;

/**
 * The Riemannian augmented Lagrangian method (Liu and Boumal, 2020). Each iteration minimises
 * f + (ρ/2) Σ max(0, y_i/ρ − g_i)² by gradient descent, as in the RIPTRM paper, and then updates y and ρ.
 */
export const ralm: RivalSolver = function* (problem, first) {
  let current = first;
  let penalty = 1;
  let previousViolation = Infinity;
  for (let iteration = 0; penalty <= MAX_PENALTY; iteration++) {
    const { y } = current;
    const estimate = ({ values }: EvaluatedPoint): Vector =>
      mapVector(y, (yi, i) => Math.max(0, yi - penalty * values.constraints[i]));
    const point = gradientDescent(problem, current, innerAccuracy(iteration), {
      value(at) {
        const shifted = estimate(at);
        return at.values.objective + dot(shifted, shifted) / (2 * penalty);
      },
      gradient: (at) => at.space.gradient(lagrangianEgrad(at, estimate(at))),
    });
    const violation = maxAbs(mapVector(y, (yi, i) => Math.min(yi / penalty, point.values.constraints[i])));
    // With nothing violated and no way down, every later iteration would be this one again.
    if (violation === 0 && point === current && innerAccuracy(iteration) < 1e-16) return;
    const clipped = mapVector(estimate(point), (yi) => Math.min(yi, MAX_MULTIPLIER));
    current = iterateAt(point, clipped);
    if (violation > ENOUGH_PROGRESS * previousViolation) penalty /= PENALTY_FACTOR;
    previousViolation = violation;
    yield current;
  }
};

interface Merit {
  value(point: EvaluatedPoint): number;
  gradient(point: EvaluatedPoint): Vector;
}

/** Gradient descent with Armijo's rule. Each search starts from twice the last step. */
function gradientDescent(problem: Problem, from: EvaluatedPoint, accuracy: number, merit: Merit): EvaluatedPoint {
  let [point, value] = [from, merit.value(from)];
  let stepSize: number | undefined;
  for (let k = 0; k < MAX_INNER_STEPS; k++) {
    const gradient = merit.gradient(point);
    const slope = length(point.space, gradient);
    if (!(slope > accuracy)) break;
    stepSize = stepSize === undefined ? 1 / slope : 2 * stepSize;
    for (let halvings = 0; ; halvings++, stepSize /= 2) {
      if (halvings > MAX_HALVINGS) return point;
      const trial = pointAt(problem, point.manifold, point.space.retract(scale(-stepSize, gradient)));
      const trialValue = merit.value(trial);
      if (!(trialValue < value - SUFFICIENT_DECREASE * stepSize * slope ** 2)) continue;
      [point, value] = [trial, trialValue];
      break;
    }
  }
  return point;
}
