// Judges of the barrier quantities at one point.
import { accumulate, add, norm, subtract, type Numbers } from '../src/linalg/vector.ts';
import { applied, type VectorEstimate } from './estimate.ts';
import type { Site } from './site.ts';
import { equalNumbers, equalVectors, jointly, sizeOr, type Verdict } from './verdict.ts';

export interface BarrierInput {
  readonly site: Site;
  readonly y: readonly number[];
  readonly mu: number;
  readonly d: Numbers;
}

export const multipliersOf = ({ site, y }: BarrierInput) => y.map((value) => site.reported(value));
export const linearTerm = ({ site, mu }: BarrierInput): VectorEstimate =>
  site.lagrangianGradient(site.centralMultipliers(mu));
export const quadraticTerm = (input: BarrierInput): VectorEstimate =>
  applied(input.site.barrierHessian(multipliersOf(input)), input.site.tangent(input.d));

/** The error of an estimate is the relative error times the size of its terms, which gives that size back. */
const allowanceFor = ({ tolerance }: Site, size: number, allowed: number) => ({
  allowed,
  scale: sizeOr(size, allowed / tolerance.relative),
});

function equalTangents(what: string, site: Site, { value, error }: VectorEstimate, actual: Numbers): Verdict {
  const expected = site.frame.expand(value);
  return equalVectors(what, expected, actual, allowanceFor(site, norm(expected), site.frame.stretch * error));
}

export function judgeMerit({ site, mu }: BarrierInput, merit: number): Verdict {
  const { value, error } = site.merit(mu);
  return equalNumbers('P(x)', value, merit, allowanceFor(site, Math.abs(value), error));
}

export const judgeLinearTerm = (input: BarrierInput, c: Numbers): Verdict =>
  equalTangents('c', input.site, linearTerm(input), c);

export const judgeQuadraticTerm = (input: BarrierInput, Hd: Numbers): Verdict =>
  equalTangents('H[d]', input.site, quadraticTerm(input), Hd);

/** An answer may be perturbed as a whole, so each entry is allowed a share of the largest. */
function dualStepEstimates({ site, y, mu, d }: BarrierInput) {
  const steps = site.steppedMultipliers(y, mu, d).map(({ value, error }, i) => ({ value: value - y[i], error }));
  const shared = site.tolerance.relative * norm(steps.map(({ value }) => value));
  return steps.map(({ value, error }) => ({ value, error: error + shared }));
}

export function judgeDualStep(input: BarrierInput, dy: Numbers): Verdict {
  const expected = dualStepEstimates(input);
  return jointly(
    expected.map(({ value, error }, i) =>
      equalNumbers(`dy[${i}]`, value, dy[i], allowanceFor(input.site, Math.abs(value), error)),
    ),
  );
}

/** With the subject's dy, the first row of the Newton system must come to its own H[d] + c, and so vanish with it. */
export function judgeNewtonSystem(input: BarrierInput, { c, Hd, dy }: Record<'c' | 'Hd' | 'dy', Numbers>): Verdict {
  const { site, d } = input;
  const y = multipliersOf(input);
  const gradient = site.lagrangianGradient(y);
  const curvature = applied(site.lagrangianHessian(y), site.tangent(d));
  const row = add(gradient.value, curvature.value);
  let error = gradient.error + curvature.error + linearTerm(input).error + quadraticTerm(input).error;
  dualStepEstimates(input).forEach((step, i) => {
    accumulate(row, -dy[i], site.g[i].gradient.value);
    error += step.error * norm(site.g[i].gradient.value);
  });
  const mismatch = subtract(site.frame.expand(row), add(Hd, c));
  const what = '‖(grad L + Hess L[d] − Σ dy_i grad g_i) − (H[d] + c)‖';
  return equalNumbers(what, 0, norm(mismatch), allowanceFor(site, norm(Hd) + norm(c), site.frame.stretch * error));
}
