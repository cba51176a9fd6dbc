// Each solver on each problem. Both `compare` and `experiment` stand on this.
import type { SolverResult } from '../../properties/subject/solver.ts';
import type { SolverName } from '../../src/experiments/names.ts';
import type { Options } from '../../src/experiments/solvers.ts';
import { runSolver, type TimedSample } from '../../src/experiments/timed-run.ts';
import { toVector, type Numbers } from '../../src/linalg/vector.ts';
import { STEP_NAMES } from '../../src/riptrm/options.ts';
import type { Start } from '../../src/riptrm/outer-iteration.ts';
import type { Problem } from '../../src/riptrm/problem.ts';
import type { SolveEvent } from '../../src/solve/answer.ts';
import { solve } from '../../src/solve/solve.ts';
import { isStrictlyFeasible } from '../../src/solve/start/phase-one.ts';
import { progressLine } from '../terminal.ts';

export interface Case {
  readonly name: string;
  readonly problem: Problem;
  readonly start: Start;
  readonly options: Options;
  /** A port is then sent its polynomials, which it evaluates faster than callbacks. */
  readonly isGenerated?: boolean;
  /** Which of a built-in solver's iterates are kept. Default: none. */
  keeps?(sample: TimedSample, kept: readonly TimedSample[]): boolean;
}

/** A solver that gave no answer has one of our own statuses, and a note that says why. */
export interface Outcome extends Partial<Pick<SolverResult, 'x' | 'iterations'>> {
  readonly status: SolverResult['status'] | 'declined' | 'timed-out' | 'error';
  readonly note?: string;
  readonly seconds?: number;
  /** From the start on. */
  readonly iterates?: readonly { x: Numbers }[];
}

export type ComparedSolver = { name: string; solve(posed: Case, show: (text: string) => void): Promise<Outcome> };

export const declined = (what: string): Outcome => ({ status: 'declined', note: `It does not take ${what}.` });

export const stepOf = (name: string) =>
  name === 'riptrm-polished' ? 'hybrid' : STEP_NAMES.find((step) => name === `riptrm-${step}`);

export const namedSolver = (name: SolverName, timeLimit: number): ComparedSolver => ({
  name,
  async solve({ problem, start, keeps, ...posed }, show) {
    const options = { ...posed.options, timeLimit };
    const [step, began, iterates] = [stepOf(name), performance.now(), [] as TimedSample[]];
    if (!step && problem.equalities) return declined('equalities');
    if (step && (problem.equalities || !isStrictlyFeasible(problem, toVector(start.x)))) {
      const path: { x: Numbers }[] = [];
      const observe = (event: SolveEvent) => event.kind === 'iteration' && keeps && path.push(event.record());
      const answer = await solve(problem, { ...options, start, step, observe, polish: name === 'riptrm-polished' });
      const seconds = (performance.now() - began) / 1000;
      const status = answer.status === 'time-limit' || answer.status === 'interrupted' ? 'limit' : answer.status;
      const note = `The problem has equalities or no strictly feasible start, so it ran as riptrm solve: ${answer.reason}.`;
      return { ...answer, x: [...answer.x], status, seconds, note, iterates: [...path, answer] };
    }
    let last: TimedSample | undefined;
    const run = runSolver(name, problem, start, options, (sample) => {
      last = sample;
      if (keeps?.(sample, iterates)) iterates.push(sample);
      show(`, residual ${sample.residual.toExponential(1)}`);
    });
    return { ...run, iterates: keeps && last && last !== iterates.at(-1) ? [...iterates, last] : iterates };
  },
});

/** Yields each case with its runs, in the order of the solvers. */
export async function* runEach(cases: readonly Case[], solvers: readonly ComparedSolver[]) {
  const progress = progressLine();
  for (const [k, posed] of cases.entries()) {
    const runs: (Outcome & { solver: string })[] = [];
    for (const { name, solve } of solvers) {
      const label = `run ${k * solvers.length + runs.length + 1} of ${cases.length * solvers.length}: ${name}`;
      runs.push({ solver: name, ...(await solve(posed, (text) => progress.update(`${label}, ${posed.name}${text}`))) });
    }
    progress.clear();
    yield { posed, runs };
  }
}
