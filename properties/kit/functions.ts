import type { Differentiable } from '../../src/functions/polynomial.ts';
import { withCode, type SolverProblem, type StatedFunction } from '../subject/solver.ts';

export interface ProblemFunctions {
  readonly objective: Differentiable;
  /** Each must stay at 0 or above or, if it is an `equality`, at 0. */
  readonly constraints: (Differentiable & { equality?: boolean })[];
}

/** The problem of a `barrier` or `solve` request, as functions. */
export function functionsOf(problem: SolverProblem<StatedFunction>): ProblemFunctions {
  const { objective, constraints } = withCode(problem);
  return { objective, constraints };
}
