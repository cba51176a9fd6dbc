// The conditions of global optimality, with the multiplier ν recovered from the step.
import { add, addScaled, dot, norm, type Numbers } from '../../src/linalg/vector.ts';
import { illConditioned } from '../measure/tolerance.ts';
import { anyOf, atLeast, atMost, equalNumbers, sizeOr, skipped, type Verdict } from '../measure/verdict.ts';
import type { Subproblem } from './subproblem.ts';

function recoverMultiplier(problem: Subproblem, d: Numbers) {
  const { operatorNorm } = problem.spectrum();
  const { multiplier: optimal, margin } = problem.optimum();
  const relative = illConditioned(problem.relative, margin > 0 ? (operatorNorm + optimal) / margin : Infinity);
  const length = norm(d);
  const slope = norm(problem.c.value);
  const gradient = add(problem.apply(d), problem.c.value);
  // When c = 0 the radius is the only length in the problem.
  const terms = operatorNorm * (slope === 0 ? problem.radius : length) + slope;
  const residualError = 2 * relative * terms;
  return {
    gradient,
    relative,
    residualError,
    residualScale: sizeOr(slope + optimal * length, terms),
    multiplier: length === 0 ? 0 : Math.max(0, -dot(gradient, d) / length ** 2),
    multiplierError: length === 0 ? relative * operatorNorm : residualError / length,
  };
}

export function judgeStationarity(problem: Subproblem, d: Numbers): Verdict {
  const { gradient, multiplier, residualError, residualScale } = recoverMultiplier(problem, d);
  const what = `‖(H + νI)d + c‖ at the best ν ≥ 0, ν = ${multiplier.toPrecision(6)}`;
  const residual = norm(addScaled(gradient, multiplier, d));
  return equalNumbers(what, 0, residual, { allowed: residualError, scale: residualScale });
}

export function judgeComplementarity(problem: Subproblem, d: Numbers): Verdict {
  const { multiplier, multiplierError, relative, residualScale } = recoverMultiplier(problem, d);
  const scale = norm(d) === 0 ? problem.spectrum().operatorNorm : residualScale / norm(d);
  return anyOf([
    atLeast(`‖d‖, since ν = ${multiplier.toPrecision(6)} is positive`, problem.radius, norm(d), {
      allowed: 2 * relative * problem.radius,
    }),
    atMost('ν, since d is inside the region', 0, multiplier, { allowed: multiplierError, scale }),
  ]);
}

export function judgeCurvature(problem: Subproblem, d: Numbers): Verdict {
  const { values, operatorNorm } = problem.spectrum();
  if (!(values[0] < 0)) return skipped('H has no negative eigenvalue');
  const { multiplier, multiplierError } = recoverMultiplier(problem, d);
  const what = `λmin(H + νI) at ν = ${multiplier.toPrecision(6)}`;
  const scale = sizeOr(-values[0], operatorNorm);
  return atLeast(what, 0, values[0] + multiplier, { allowed: multiplierError, scale });
}
