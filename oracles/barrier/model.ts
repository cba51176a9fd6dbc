// Judges of the barrier quantities at one point.
import { accumulate, add, norm, subtract, type Numbers } from '../../src/linalg/vector.ts';
import type { VectorEstimate } from '../measure/estimate.ts';
import type { LocalProblem } from '../local/local-problem.ts';
import { equalNumbers, equalVectors, jointly, sizeOr, type Verdict } from '../measure/verdict.ts';

export interface BarrierInput {
  readonly local: LocalProblem;
  readonly y: readonly number[];
  readonly mu: number;
  readonly d: Numbers;
}

export const multipliersOf = ({ local, y }: BarrierInput) => y.map((value) => local.reported(value));
export const linearTerm = ({ local, mu }: BarrierInput): VectorEstimate =>
  local.lagrangianGradient(local.centralMultipliers(mu));
export const quadraticTerm = (input: BarrierInput): VectorEstimate =>
  input.local.barrierHessian(multipliersOf(input)).times(input.local.tangent(input.d));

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
  equalTangents('c', input.local, linearTerm(input), c);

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
  const { local, d } = input;
  const y = multipliersOf(input);
  const gradient = local.lagrangianGradient(y);
  const curvature = local.lagrangianHessian(y).times(local.tangent(d));
  const row = add(gradient.value, curvature.value);
  let error = gradient.error + curvature.error + linearTerm(input).error + quadraticTerm(input).error;
  dualStepEstimates(input).forEach((step, i) => {
    accumulate(row, -dy[i], local.g[i].gradient.value);
    error += step.error * norm(local.g[i].gradient.value);
  });
  const mismatch = subtract(local.frame.expand(row), add(Hd, c));
  const what = '‖(grad L + Hess L[d] − Σ dy_i grad g_i) − (H[d] + c)‖';
  return equalNumbers(what, 0, norm(mismatch), allowanceFor(local, norm(Hd) + norm(c), local.frame.stretch * error));
}
