import { NonFiniteMatrixError } from '../linalg/non-finite.ts';
import { kktResidual, type Iterate } from '../riptrm/iterate.ts';
import { DEFAULT_OPTIONS, type SolverOptions, type StepName } from '../riptrm/options.ts';
import { polish } from '../large/polish.ts';
import type { Problem } from '../riptrm/problem.ts';
import { iterateRiptrm } from '../large/riptrm.ts';
import { toSolution, type Start } from '../riptrm/outer-iteration.ts';
import type { Status } from '../riptrm/trace.ts';
import type { SolverName } from './names.ts';
import { firstIterate, type RivalSolver } from './rivals/method.ts';
import { ralm } from './rivals/ralm.ts';
import { ripm } from './rivals/ripm.ts';
import { rsqo } from './rivals/rsqo.ts';

export interface SolverProgress {
  readonly iterate: Iterate;
  /** False for RIPTRM's inner iterates, which the paper leaves out of its plots. */
  readonly outer: boolean;
}

/** The rivals read only `tolerance`. */
export type Options = Partial<SolverOptions> & { tolerance: number; timeLimit?: number };

/** A solver one iteration at a time. The caller keeps the clock. */
export type Solver = (problem: Problem, start: Start, options: Options) => Generator<SolverProgress, Status, void>;

/**
 * With `polishing`, the barrier only has to show which constraints are active, and Newton's method does the rest. Where
 * that falls short, the barrier goes on and it is tried again at the next outer iterate.
 */
const riptrmWith = (step: StepName, polishing = false): Solver =>
  function* (problem, start, options) {
    const run = iterateRiptrm(problem, start, { ...options, step, maxIterations: Infinity });
    for (;;) {
      const { done, value } = run.next();
      if (!done) yield { iterate: value.after.iterate, outer: value.decision === 'stop' };
      const isNear =
        done || (value.decision === 'stop' && kktResidual(value.after.iterate) <= DEFAULT_OPTIONS.tolerance);
      if (polishing && isNear) {
        const solution = polish(problem, done ? value : toSolution(value.after.iterate, 'limit', 0));
        yield { iterate: firstIterate(problem, solution), outer: true };
        if (solution.residual <= options.tolerance) return 'converged';
      }
      if (done) return value.status;
    }
  };

const compared = (method: RivalSolver): Solver =>
  function* (problem, start, { tolerance }) {
    const first = firstIterate(problem, start);
    if (kktResidual(first) <= tolerance) return 'converged';
    try {
      for (const iterate of method(problem, first)) {
        const residual = kktResidual(iterate);
        if (!Number.isFinite(residual)) break;
        yield { iterate, outer: true };
        if (residual <= tolerance) return 'converged';
      }
    } catch (error) {
      if (!(error instanceof NonFiniteMatrixError)) throw error;
    }
    return 'stalled';
  };

/** Plain `rsqo` has δ = 1e-4, the better of the paper's two values. */
export const SOLVERS: Record<SolverName, Solver> = {
  'riptrm-tcg': riptrmWith('tcg'),
  'riptrm-exact': riptrmWith('exact'),
  'riptrm-hybrid': riptrmWith('hybrid'),
  'riptrm-polished': riptrmWith('hybrid', true),
  ralm: compared(ralm),
  rsqo: compared(rsqo(1e-4)),
  'rsqo-1e-2': compared(rsqo(1e-2)),
  ripm: compared(ripm),
};

/** The solvers that never form a matrix, and so suit thousands of dimensions. */
export const MATRIX_FREE: readonly SolverName[] = ['riptrm-tcg', 'ralm'];
