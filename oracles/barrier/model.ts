// Judges of the barrier quantities at one point.
import { add, norm, subtract, sum, toVector, type Numbers } from '../../src/linalg/vector.ts';
import type { LocalProblem } from '../local/local-problem.ts';
import type { VectorEstimate } from '../measure/estimate.ts';
import { equalNumbers, equalVectors, jointly, sizeOr, type Verdict } from '../measure/verdict.ts';

export interface BarrierInput {
  readonly local: LocalProblem;
  readonly y: readonly number[];
  readonly mu: number;
  readonly d: Numbers;
}

export const quadraticTerm = ({ local, y, d }: BarrierInput): VectorEstimate =>
  local.barrierHessian(local.multipliers(y)).times(local.tangent(d));

/** The error of an estimate is the relative error times the size of its terms, which gives that size back. */
const allowanceFor = ({ tolerance }: LocalProblem, size: number, allowed: number) => ({
  allowed,
  scale: sizeOr(size, allowed / tolerance.relative),
});

function equalTangents(what: string, local: LocalProblem, { value, error }: VectorEstimate, actual: Numbers): Verdict {
  const expected = local.frame.expand(value);
  return equalVectors(what, expected, actual, allowanceFor(local, norm(expected), local.frame.stretch * error));
}

export function judgeMerit({ local, mu }: BarrierInput, merit: number): Verdict {
  const { value, error } = local.merit(mu);
  return equalNumbers('P(x)', value, merit, allowanceFor(local, Math.abs(value), error));
}

export const judgeLinearTerm = (input: BarrierInput, c: Numbers): Verdict =>
  equalTangents('c', input.local, input.local.meritGradient(input.mu), c);

export const judgeQuadraticTerm = (input: BarrierInput, Hd: Numbers): Verdict =>
  equalTangents('H[d]', input.local, quadraticTerm(input), Hd);

/** An answer may be perturbed as a whole, so each entry is allowed a share of the largest. */
function dualStepEstimates({ local, y, mu, d }: BarrierInput) {
  const steps = local.steppedMultipliers(y, mu, d).map(({ value, error }, i) => ({ value: value - y[i], error }));
  const shared = local.tolerance.relative * norm(steps.map(({ value }) => value));
  return steps.map(({ value, error }) => ({ value, error: error + shared }));
}

export function judgeDualStep(input: BarrierInput, dy: Numbers): Verdict {
  const expected = dualStepEstimates(input);
  return jointly(
    expected.map(({ value, error }, i) =>
      equalNumbers(`dy[${i}]`, value, dy[i], allowanceFor(input.local, Math.abs(value), error)),
    ),
  );
}

/** With the subject's dy, the first row of the Newton system must come to its own H[d] + c, and so vanish with it. */
export function judgeNewtonSystem(input: BarrierInput, { c, Hd, dy }: Record<'c' | 'Hd' | 'dy', Numbers>): Verdict {
  const { local, mu, d } = input;
  const y = local.multipliers(input.y);
  const [gradient, curvature] = [local.lagrangianGradient(y), local.lagrangianHessian(y).times(local.tangent(d))];
  const row = subtract(add(gradient.value, curvature.value), local.transpose.times(toVector(dy)));
  const ofSteps = sum(dualStepEstimates(input).map(({ error }, i) => error * local.g[i].slope.value));
  const error = gradient.error + curvature.error + local.meritGradient(mu).error + quadraticTerm(input).error + ofSteps;
  const mismatch = subtract(local.frame.expand(row), add(Hd, c));
  const what = '‖(grad L + Hess L[d] − Σ dy_i grad g_i) − (H[d] + c)‖';
  return equalNumbers(what, 0, norm(mismatch), allowanceFor(local, norm(Hd) + norm(c), local.frame.stretch * error));
}
