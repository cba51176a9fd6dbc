import { kktResidual } from '../riptrm/iterate.ts';
import type { Start } from '../riptrm/outer-iteration.ts';
import type { Problem } from '../riptrm/problem.ts';
import type { SolverName } from './names.ts';
import { firstIterate } from './rivals/method.ts';
import { SOLVERS, type Options, type SolverProgress } from './solvers.ts';

function sampleOf({ iterate, outer }: SolverProgress, seconds: number) {
  const { x, y, values } = iterate;
  return { x, y, objective: values.objective, residual: kktResidual(iterate), seconds, outer };
}

export type TimedSample = ReturnType<typeof sampleOf>;

/**
 * One solver from one start. The point is its iterate of least residual, and `seconds` the length of the whole run.
 * It ends as `limit` after `timeLimit` seconds or `maxIterations`, if they are given. `watch` sees every iterate.
 */
export function runSolver(
  solver: SolverName,
  problem: Problem,
  start: Start,
  { timeLimit = Infinity, maxIterations, ...options }: Options,
  watch?: (sample: TimedSample) => void,
) {
  let best = sampleOf({ iterate: firstIterate(problem, start), outer: true }, 0);
  watch?.(best);
  const [run, began] = [SOLVERS[solver](problem, start, options), performance.now()];
  for (let iterations = 0, seconds = 0; ; iterations++) {
    const next = seconds < timeLimit ? run.next() : undefined;
    seconds = (performance.now() - began) / 1000;
    if (!next || next.done || iterations === maxIterations) {
      const { x, y, objective, residual } = best;
      const status = next?.done ? next.value : 'limit';
      return { status, seconds, x: [...x], y: [...y], objective, residual, iterations };
    }
    const sample = sampleOf(next.value, seconds);
    if (sample.residual < best.residual) best = sample;
    watch?.(sample);
  }
}

export type Run = ReturnType<typeof runSolver>;
