// What the methods of this folder take and give. `subject.ts` makes a subject of one.
import type { Vector } from '../../../src/linalg/vector.ts';
import type { Manifold } from '../../../src/manifolds/manifold.ts';
import type { ManifoldSpec } from '../../../src/manifolds/spec.ts';

export interface Smooth {
  value(x: Vector): number;
  gradient(x: Vector): Vector;
  /** The whole matrix, row by row. */
  hessian(x: Vector): Vector;
  readonly equality?: boolean;
}

export interface Task {
  readonly spec: ManifoldSpec;
  readonly manifold: Manifold;
  readonly objective: Smooth;
  readonly constraints: readonly Smooth[];
  /** Infinite where there is no bound. */
  readonly lower: Vector;
  readonly upper: Vector;
  readonly x: Vector;
  readonly tolerance: number;
  readonly maxIterations: number;
}

export interface Result {
  readonly status: 'converged' | 'infeasible' | 'unbounded' | 'limit' | 'stalled' | 'failed';
  readonly x: Vector;
  readonly y?: Vector;
  readonly value?: number;
  readonly iterations?: number;
  readonly iterates?: readonly Vector[];
}

export interface Method {
  readonly name: string;
  readonly manifolds: readonly string[];
  readonly accepts: readonly ('equalities' | 'bounds' | 'anyStart' | 'callbacks')[];
  readonly promises: readonly ('withinBounds' | 'feasible' | 'secondOrder' | 'superlinear')[];
  readonly inequalities?: false;
  solve(task: Task): Result;
}
