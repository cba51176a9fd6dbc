import { add, dot, norm } from '../../src/linalg/vector.ts';
import { gradientIn } from '../local/span.ts';
import { over } from '../measure/estimate.ts';
import { atLeast, skipped, type Verdict } from '../measure/verdict.ts';
import type { RecordedIteration } from './recorded-iteration.ts';

/**
 * A sharper test of an exact step, for late in a run. There g is tiny, so c and H are known to few digits; but
 * their errors lie along the constraints' gradients, where H is stiff, and a minimiser loses only to second order:
 * if the solver's model has a gradient that is off by r, it misses the optimum by at most 2·rᵀ(H + νI)⁻¹r.
 */
export function judgeNearOptimum(iteration: RecordedIteration): Verdict {
  const { local, record } = iteration;
  const problem = iteration.subproblem();
  const { decrease, margin, length: optimalLength } = problem.optimum();
  if (!(margin > 0)) return skipped('the hard case has no such bound');

  const step = iteration.step();
  const length = Math.max(norm(step.value), optimalLength);
  const y = local.multipliers(record.y);
  const central = local.centralMultipliers(record.mu);
  let alongGradients = 0;
  let anyDirection = local.f.slope.error + local.lagrangianHessian(y).error * length;
  local.g.forEach((g, i) => {
    const [gradient, gradientError] = [gradientIn(local.gradients, i), g.slope.error];
    const weight = over(y[i], g);
    const compliance = problem.compliance(gradient);
    const slope = Math.max(Math.abs(dot(gradient, step.value)), compliance * Math.sqrt(2 * decrease));
    alongGradients += compliance * (central[i].error + weight.error * slope + weight.value * gradientError * length);
    anyDirection += gradientError * (central[i].value + weight.value * slope);
  });

  const fromModel = 2 * (alongGradients + anyDirection / Math.sqrt(margin)) ** 2;
  const size = problem.H.size;
  const fromSolver = 2 * problem.relative * length * (norm(problem.c.value) + size * length);
  const fromStep = step.error * (norm(add(problem.apply(step.value), problem.c.value)) + size * step.error);
  const allowed = fromModel + fromSolver + fromStep;
  return atLeast('the decrease −m(d), against the global optimum', decrease, problem.decrease(step.value), { allowed });
}
