// The conditions of global optimality, with the multiplier ν recovered from the step.
import { add, addScaled, dot, norm, type Numbers } from '../src/linalg/vector.ts';
import type { Subproblem } from './subproblem.ts';
import { illConditioned } from './tolerance.ts';
import { anyOf, atLeast, atMost, equalNumbers, type Verdict } from './verdict.ts';

function recoverMultiplier(problem: Subproblem, d: Numbers) {
  const { operatorNorm } = problem.spectrum();
  const { multiplier: optimal, margin } = problem.optimum();
  const relative = illConditioned(problem.relative, margin > 0 ? (operatorNorm + optimal) / margin : Infinity);
  const length = norm(d);
  const slope = norm(problem.c.value);
  const gradient = add(problem.apply(d), problem.c.value);
  // When c = 0 the radius is the only length in the problem.
  const residualError = 2 * relative * (operatorNorm * (slope === 0 ? problem.radius : length) + slope);
  return {
    gradient,
    relative,
    residualError,
    multiplier: length === 0 ? 0 : Math.max(0, -dot(gradient, d) / length ** 2),
    multiplierError: length === 0 ? relative * operatorNorm : residualError / length,
  };
}

export function judgeStationarity(problem: Subproblem, d: Numbers): Verdict {
  const { gradient, multiplier, residualError } = recoverMultiplier(problem, d);
  const what = `‖(H + νI)d + c‖ at the best ν ≥ 0, ν = ${multiplier.toPrecision(6)}`;
  return equalNumbers(what, 0, norm(addScaled(gradient, multiplier, d)), { allowed: residualError });
}

export function judgeComplementarity(problem: Subproblem, d: Numbers): Verdict {
  const { multiplier, multiplierError, relative } = recoverMultiplier(problem, d);
  return anyOf([
    atLeast(`‖d‖, since ν = ${multiplier.toPrecision(6)} is positive`, problem.radius, norm(d), {
      allowed: 2 * relative * problem.radius,
    }),
    atMost('ν, since d is inside the region', 0, multiplier, { allowed: multiplierError }),
  ]);
}

export function judgeCurvature(problem: Subproblem, d: Numbers): Verdict {
  const { multiplier, multiplierError } = recoverMultiplier(problem, d);
  const what = `λmin(H + νI) at ν = ${multiplier.toPrecision(6)}`;
  return atLeast(what, 0, problem.spectrum().values[0] + multiplier, { allowed: multiplierError });
}
