// The parts of the method that take one step, as `solve` has them.
import { STEPS } from '../large/steps.ts';
import { scale, type Vector } from '../linalg/vector.ts';
import { clipDuals, dualStep } from '../riptrm/barrier.ts';
import type { InnerMethod } from '../riptrm/inner-iteration.ts';
import type { Iterate } from '../riptrm/iterate.ts';
import type { SolverOptions } from '../riptrm/options.ts';
import { correctedTrial, lineSearch, type Subproblem } from './boundary.ts';
import { hybridStep, regularisedStep, type SolveModel } from './hybrid.ts';
import { centredDuals, type Stated } from './rules.ts';

/** How a step departed from the trust-region step. */
export interface Taken {
  /** The share of it that was taken. */
  readonly share: number;
  /** The fall of the merit that the line search expected, if it shortened the step. */
  readonly expected?: number;
  readonly correction?: Vector;
}

type StepParts = Pick<InnerMethod, 'model' | 'step' | 'trialPoint' | 'dualRule'> & { lastTaken(): Taken };

/** The method calls them in turn, so each finds here what the one before it did. */
export function stepParts(
  options: SolverOptions,
  stated: Stated,
  modelAt: (iterate: Iterate, mu: number) => SolveModel,
): StepParts {
  const step = { ...STEPS, hybrid: regularisedStep }[options.step];
  const isClipped = (stated.clipLower ?? stated.clipUpper) !== undefined;
  let subproblem: Subproblem;
  let whole: Vector;
  let taken: Taken;
  return {
    model(iterate, mu) {
      subproblem = { iterate, mu, model: modelAt(iterate, mu) };
      return subproblem.model;
    },
    step(model, radius) {
      whole = step(model, radius);
      taken = lineSearch(subproblem, whole);
      return taken.share === 1 ? whole : scale(taken.share, whole);
    },
    trialPoint(problem, _, d) {
      const { point, correction } = correctedTrial(problem, subproblem, hybridStep, d, taken.expected);
      taken = { ...taken, correction };
      return point;
    },
    // The multipliers have no reason to stop short, and those of a short step would be the primal barrier's.
    dualRule(y, own, g, mu) {
      const dy = taken.share === 1 ? own : dualStep(subproblem.iterate, mu, whole);
      return isClipped ? clipDuals(y, dy, g, mu, options) : centredDuals(subproblem.iterate, dy, g, mu);
    },
    lastTaken: () => taken,
  };
}
