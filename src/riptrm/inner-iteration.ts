import { add, allFinite, EPSILON, type Vector } from '../linalg/vector.ts';
import { length } from '../manifolds/manifold.ts';
import { predictedReduction, type Step } from './steps/model.ts';
import { barrierModel, dualStep, merit, type DualRule } from './barrier.ts';
import { iterateAt, pointAt, type Iterate } from './iterate.ts';
import type { SolverOptions } from './options.ts';
import type { Problem } from './problem.ts';
import { stoppingTest } from './stopping.ts';

/** Added to both reductions, times max(1, |P|), so that their ratio tends to 1 once they are only rounding. */
const RATIO_REGULARISATION = 1e3 * EPSILON;
/** ‖d‖ = Δ is tested to this relative accuracy. */
const BOUNDARY_TOLERANCE = 1e-10;

/** What stays fixed during a run. */
export interface Method {
  readonly problem: Problem;
  readonly options: SolverOptions;
  readonly step: Step;
  readonly dualRule: DualRule;
}

export interface State {
  readonly iterate: Iterate;
  readonly mu: number;
  readonly radius: number;
  /** A stopping test has failed on curvature alone, and no step has been accepted since. */
  readonly curvatureFailed?: boolean;
}

export interface Iteration {
  readonly before: State;
  readonly d: Vector;
  readonly trial: Vector;
  readonly decision: 'stop' | 'infeasible' | 'accept' | 'reject';
  readonly after: State;
}

/** One pass of the paper's inner loop. Undefined if the step itself is not finite. */
export function innerIteration({ problem, options, step, dualRule }: Method, before: State): Iteration | undefined {
  const { iterate, mu, radius } = before;

  // 1. The step, the trial point and the dual step.
  const model = barrierModel(iterate, mu);
  const d = step(model, radius, before.curvatureFailed);
  if (!allFinite(d)) return undefined;
  const z = pointAt(problem, iterate.manifold, iterate.space.retract(d));
  const dy = dualStep(iterate, mu, d);
  const decide = (decision: Iteration['decision'], changes: Partial<State>): Iteration => {
    return { before, d, trial: z.x, decision, after: { ...before, ...changes } };
  };

  // 2. Stop, judged on the unclipped multipliers.
  const trialMerit = merit(z, mu);
  const candidate = iterateAt(z, add(iterate.y, dy));
  const usable = allFinite(z.x) && Number.isFinite(trialMerit);
  const outcome = usable ? stoppingTest(candidate, mu, options) : undefined;
  if (outcome === 'met') return decide('stop', { iterate: candidate, curvatureFailed: false });

  // 3. An infeasible trial point.
  const stepLength = length(iterate.space, d);
  if (z.values.constraints.some((g) => g <= 0))
    return decide('infeasible', { radius: options.shrinkFactor * stepLength });

  // 4. The radius. A trial value that is not finite counts as the worst possible.
  const currentMerit = merit(iterate, mu);
  const regularisation = RATIO_REGULARISATION * Math.max(1, Math.abs(currentMerit));
  const ared = usable ? currentMerit - trialMerit + regularisation : -Infinity;
  const pred = predictedReduction(model, d) + regularisation;
  let nextRadius = radius;
  if (ared < pred / 4) nextRadius = radius / 4;
  else if (ared >= (3 * pred) / 4 && stepLength >= radius * (1 - BOUNDARY_TOLERANCE)) {
    nextRadius = Math.min(2 * radius, options.maxRadius);
  }

  // 5. Accept with clipped multipliers, or reject.
  const curvatureFailed = outcome === 'curvature';
  if (!(ared > options.acceptRatio * pred)) {
    return decide('reject', { radius: nextRadius, curvatureFailed: curvatureFailed || before.curvatureFailed });
  }
  const y = dualRule(iterate.y, dy, z.values.constraints, mu, options);
  const unclipped = y.every((yi, i) => yi === candidate.y[i]);
  return decide('accept', { iterate: unclipped ? candidate : iterateAt(z, y), radius: nextRadius, curvatureFailed });
}
