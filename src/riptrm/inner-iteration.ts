// The inner algorithm (Section 3.3): a trust-region method on the barrier problem for one μ.
import { add, allFinite, EPSILON, type Vector } from '../linalg/vector.ts';
import { dualStep, merit, type DualRule } from './barrier.ts';
import { iterateAt, pointAt, type EvaluatedPoint, type Iterate } from './iterate.ts';
import type { SolverOptions } from './options.ts';
import type { Problem } from './problem.ts';
import { predictedReduction, type Model, type Step } from './steps/model.ts';
import type { StoppingTest } from './stopping.ts';

/**
 * Added to ared and pred, times max(1, |P|), so that their ratio tends to 1 once they are only rounding (Conn, Gould
 * and Toint, 2000, section 17.4.2). The value is Manopt's `rho_regularization`.
 */
const RATIO_REGULARISATION = 1e3 * EPSILON;
/** The steps reach the boundary only to rounding, so ‖d‖ = Δ is tested to this relative accuracy. */
const BOUNDARY_TOLERANCE = 1e-10;

/** R_x(d), with the functions' values there (Section 3.3). */
export const trialPoint = (problem: Problem, { manifold, space }: Iterate, d: Vector): EvaluatedPoint =>
  pointAt(problem, manifold, space.retract(d));

/** What the inner algorithm requires, and the choices that it leaves open. */
export interface InnerMethod {
  readonly problem: Problem;
  readonly options: SolverOptions;
  readonly model: (iterate: Iterate, mu: number) => Model;
  readonly step: Step;
  readonly trialPoint: typeof trialPoint;
  readonly stops: StoppingTest;
  readonly dualRule: DualRule;
}

export interface State {
  readonly iterate: Iterate;
  readonly mu: number;
  readonly radius: number;
}

export interface Iteration {
  readonly before: State;
  readonly d: Vector;
  readonly trial: Vector;
  readonly decision: 'stop' | 'infeasible' | 'accept' | 'reject';
  /** ared/pred, if the ratio test was reached. */
  readonly ratio: number;
  readonly after: State;
}

/** One pass of the inner algorithm's loop, in its order. Undefined if the step itself is not finite. */
export function innerIteration(method: InnerMethod, before: State): Iteration | undefined {
  const { problem, options } = method;
  const { iterate, mu, radius } = before;

  // 1. The step, the trial point and the dual step.
  const model = method.model(iterate, mu);
  const d = method.step(model, radius);
  if (!allFinite(d)) return undefined;
  const z = method.trialPoint(problem, iterate, d);
  const dy = dualStep(iterate, mu, d);
  const decide = (decision: Iteration['decision'], changes: Partial<State>, ratio = NaN): Iteration => {
    return { before, d, trial: z.x, decision, ratio, after: { ...before, ...changes } };
  };

  // 2. Stop, judged on the unclipped multipliers, and with no ratio test.
  const trialMerit = merit(z, mu);
  const usable = allFinite(z.x) && Number.isFinite(trialMerit);
  const candidate = iterateAt(z, add(iterate.y, dy));
  if (usable && method.stops(candidate, mu, options)) return decide('stop', { iterate: candidate });

  // 3. An infeasible trial point.
  const stepLength = Math.sqrt(Math.max(0, model.inner(d, d)));
  if (z.values.constraints.some((g) => g <= 0))
    return decide('infeasible', { radius: options.shrinkFactor * stepLength });

  // 4. The radius. A trial value that is not finite counts as the worst possible.
  const currentMerit = merit(iterate, mu);
  const regularisation = RATIO_REGULARISATION * Math.max(Math.min(1, model.unit ?? 1), Math.abs(currentMerit));
  const ared = usable ? currentMerit - trialMerit + regularisation : -Infinity;
  const pred = predictedReduction(model, d) + regularisation;
  let nextRadius = radius;
  if (ared < pred / 4) nextRadius = radius / 4;
  else if (ared >= (3 * pred) / 4 && stepLength >= radius * (1 - BOUNDARY_TOLERANCE)) {
    nextRadius = Math.min(2 * radius, options.maxRadius);
  }

  // 5. Reject, or accept with clipped multipliers.
  if (!(ared > options.acceptRatio * pred)) return decide('reject', { radius: nextRadius }, ared / pred);
  const y = method.dualRule(iterate.y, dy, z.values.constraints, mu, options);
  return decide('accept', { iterate: iterateAt(z, y), radius: nextRadius }, ared / pred);
}
