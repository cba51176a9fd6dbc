import { kktResidual, type Iterate } from '../riptrm/iterate.ts';
import type { Problem } from '../riptrm/problem.ts';
import type { Status } from '../riptrm/trace.ts';
import type { NamedStart } from './instance.ts';
import type { SolverName } from './names.ts';
import { firstIterate } from './rivals/method.ts';
import { SOLVERS } from './solvers.ts';

export interface TimedSample {
  readonly seconds: number;
  readonly x: number[];
  readonly y: number[];
  readonly objective: number;
  readonly residual: number;
}

/** One solver from one start. The point is its iterate of least residual, and `seconds` the length of the whole run. */
export interface Run extends TimedSample {
  readonly solver: SolverName;
  readonly start: string;
  /** `limit` means that the time ran out. */
  readonly status: Status;
  readonly iterations: number;
}

export interface RunOptions {
  readonly seconds: number;
  readonly tolerance: number;
  /** Sees the start, the outer iterates at growing intervals, and the last iterate. */
  readonly onSample?: (sample: TimedSample) => void;
  /** Called after each iteration with the least residual so far. */
  readonly onProgress?: (residual: number) => void;
  /** In seconds. Default: the wall clock. */
  readonly clock?: () => number;
}

/** Each sample is this many times as late as the last, so a run of any length has a few hundred. */
const SAMPLE_SPACING = 1.02;

export function runSolver(solver: SolverName, problem: Problem, start: NamedStart, options: RunOptions): Run {
  const { tolerance, onSample, onProgress, clock = () => performance.now() / 1000 } = options;
  const sampleOf = (iterate: Iterate, seconds: number): TimedSample => {
    const { x, y, values } = iterate;
    return { seconds, x: [...x], y: [...y], objective: values.objective, residual: kktResidual(iterate) };
  };
  let best = firstIterate(problem, start);
  let least = kktResidual(best);
  onSample?.(sampleOf(best, 0));
  const run = SOLVERS[solver](problem, start, tolerance);
  const began = clock();
  let sampledAt = 0;
  let unsampled: Iterate | undefined;

  for (let iterations = 0; ; iterations++) {
    const next = clock() - began < options.seconds ? run.next() : undefined;
    const seconds = clock() - began;
    if (!next || next.done) {
      if (unsampled) onSample?.(sampleOf(unsampled, seconds));
      return { solver, start: start.name, status: next?.value ?? 'limit', ...sampleOf(best, seconds), iterations };
    }
    const { iterate, outer } = next.value;
    const residual = kktResidual(iterate);
    if (residual < least) [best, least] = [iterate, residual];
    unsampled = iterate;
    if (onSample && outer && seconds >= SAMPLE_SPACING * sampledAt) {
      onSample(sampleOf(iterate, seconds));
      [sampledAt, unsampled] = [seconds, undefined];
    }
    onProgress?.(least);
  }
}
