// What `solve` is asked, what it tells on the way, and what it answers.
import type { Ending } from '../formats/certificate.ts';
import type { Declared } from '../formats/declared.ts';
import type { Point, PointLike } from '../formats/point.ts';
import type { Numbers } from '../linalg/vector.ts';
import type { Iteration } from '../riptrm/inner-iteration.ts';
import type { SolverOptions } from '../riptrm/options.ts';
import type { Solution } from '../riptrm/outer-iteration.ts';
import type { TraceRecord } from '../riptrm/trace.ts';

export interface Stop {
  readonly status: Ending;
  readonly reason: string;
}

/** Unless the status is `converged`, the point is the best so far. */
export type Answer = Omit<Solution, 'status'> & Stop;

/** In a run, y holds the multipliers of the inequalities alone. */
export type SolveEvent =
  /** A point visited in the search for a start. */
  | { readonly kind: 'search'; readonly margin: number }
  | {
      readonly kind: 'begin';
      readonly start: Point;
      readonly searched: boolean;
      readonly options: SolverOptions;
      /** What a trace of the run must declare. */
      readonly declared: Declared;
      /** Equal bounds are taken as equalities, so y has no multipliers for them. */
      readonly withEqualBounds?: boolean;
    }
  | {
      readonly kind: 'iteration';
      readonly iteration: Iteration;
      readonly objective: number;
      readonly residual: number;
      record(): TraceRecord;
    }
  /** The method ended by itself, here. */
  | { readonly kind: 'end'; readonly solution: Solution };

export interface SolveSettings extends Partial<SolverOptions> {
  /** If this is absent or not strictly feasible, one is searched for. */
  readonly start?: { readonly x: PointLike; readonly y?: Numbers };
  /** In seconds. Default: none. */
  readonly timeLimit?: number;
  /** Whether to refine the solver's answer by Newton's method on the active constraints. Default false. */
  readonly polish?: boolean;
  readonly signal?: AbortSignal;
  readonly observe?: (event: SolveEvent) => void;
  /** What an error calls the problem. */
  readonly place?: string;
}
