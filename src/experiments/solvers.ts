import { kktResidual, type Iterate } from '../riptrm/iterate.ts';
import { DEFAULT_OPTIONS, type StepName } from '../riptrm/options.ts';
import { polish } from '../large/polish.ts';
import type { Problem } from '../riptrm/problem.ts';
import { iterateRiptrm } from '../large/riptrm.ts';
import { toSolution, type Start } from '../riptrm/outer-iteration.ts';
import type { Status } from '../riptrm/trace.ts';
import type { SolverName } from './names.ts';
import { COMPARISON_METHODS } from './rivals/index.ts';
import { finiteIterates, firstIterate, type RivalSolver } from './rivals/method.ts';

export interface SolverProgress {
  readonly iterate: Iterate;
  /** False for RIPTRM's inner iterates, which the paper leaves out of its plots. */
  readonly outer: boolean;
}

/** A solver one iteration at a time. The caller keeps the clock. */
export type Solver = (problem: Problem, start: Start, tolerance: number) => Generator<SolverProgress, Status, void>;

/**
 * With `polishing`, the barrier only has to show which constraints are active, and Newton's method does the rest. Where
 * that falls short, the barrier goes on and it is tried again at the next outer iterate.
 */
const riptrmWith = (step: StepName, polishing = false): Solver =>
  function* (problem, start, tolerance) {
    const run = iterateRiptrm(problem, start, { step, tolerance, maxIterations: Infinity });
    for (;;) {
      const { done, value } = run.next();
      if (!done) yield { iterate: value.after.iterate, outer: value.decision === 'stop' };
      const isNear =
        done || (value.decision === 'stop' && kktResidual(value.after.iterate) <= DEFAULT_OPTIONS.tolerance);
      if (polishing && isNear) {
        const solution = polish(problem, done ? value : toSolution(value.after.iterate, 'limit', 0));
        yield { iterate: firstIterate(problem, solution), outer: true };
        if (solution.residual <= tolerance) return 'converged';
      }
      if (done) return value.status;
    }
  };

const compared = (method: RivalSolver): Solver =>
  function* (problem, start, tolerance) {
    for (const iterate of finiteIterates(method, problem, firstIterate(problem, start))) {
      yield { iterate, outer: true };
      if (kktResidual(iterate) <= tolerance) return 'converged';
    }
    return 'stalled';
  };

export const SOLVERS: Record<SolverName, Solver> = {
  'riptrm-tcg': riptrmWith('tcg'),
  'riptrm-exact': riptrmWith('exact'),
  'riptrm-hybrid': riptrmWith('hybrid'),
  'riptrm-polished': riptrmWith('hybrid', true),
  ralm: compared(COMPARISON_METHODS.ralm),
  rsqo: compared(COMPARISON_METHODS.rsqo),
  'rsqo-1e-2': compared(COMPARISON_METHODS['rsqo-1e-2']),
  ripm: compared(COMPARISON_METHODS.ripm),
};

/** The solvers that never form a matrix, and so suit thousands of dimensions. */
export const MATRIX_FREE: readonly SolverName[] = ['riptrm-tcg', 'ralm'];
