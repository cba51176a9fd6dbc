// Time limits and cancellation, for a solver that does not know of them.
import type { Problem } from '../riptrm/problem.ts';
import type { Stop } from './answer.ts';

/** How long the solver runs before it lets timers and signals through. A person notices no such delay. */
const SLICE_MS = 30;

class OutOfTime extends Error {}

export class Clock {
  private readonly began = performance.now();
  private yielded = this.began;
  private isStepping = false;
  private readonly timeLimit: number;
  private readonly signal: AbortSignal | undefined;

  constructor(timeLimit = Infinity, signal?: AbortSignal) {
    this.timeLimit = timeLimit;
    this.signal = signal;
  }

  /** Asked between iterations. It yields when the caller should let timers and signals through. */
  *check(): Generator<void, Stop | undefined, void> {
    if (performance.now() - this.yielded > SLICE_MS) {
      yield;
      this.yielded = performance.now();
    }
    if (this.signal?.aborted) return { status: 'interrupted', reason: 'the run was interrupted' };
    return this.isLate()
      ? { status: 'time-limit', reason: `the time limit of ${this.timeLimit} s has passed` }
      : undefined;
  }

  /** One step on a large problem can take minutes, so `within` may leave this problem at any Hessian product. */
  timed(problem: Problem): Problem {
    if (this.timeLimit === Infinity) return problem;
    const evaluate: Problem['evaluate'] = (x) => {
      const values = problem.evaluate(x);
      const lagrangianHessian: typeof values.lagrangianHessian = (y) => {
        const apply = values.lagrangianHessian(y);
        return (v, into) => {
          if (this.isStepping && this.isLate()) throw new OutOfTime();
          return apply(v, into);
        };
      };
      return Object.create(values, { lagrangianHessian: { value: lagrangianHessian } }) as typeof values;
    };
    return { ...problem, evaluate };
  }

  /** Undefined if the step was left for being late. */
  within<Result>(step: () => Result): Result | undefined {
    try {
      this.isStepping = true;
      return step();
    } catch (error) {
      if (error instanceof OutOfTime) return undefined;
      throw error;
    } finally {
      this.isStepping = false;
    }
  }

  private isLate(): boolean {
    return performance.now() - this.began > 1000 * this.timeLimit;
  }
}
