// `solve` as it is put to a subject that declares `accepts`: any constrained solver.
import type { Polynomial } from '../../src/formats/problem.ts';
import { polynomialFunction, type Bounds, type Differentiable } from '../../src/functions/polynomial.ts';
import type { ManifoldSpec } from '../../src/manifolds/spec.ts';
import type { SolverOptions } from '../../src/riptrm/options.ts';

export const ACCEPTS = ['equalities', 'bounds', 'anyStart', 'callbacks'] as const;
export const PROMISES = ['withinBounds', 'feasible', 'secondOrder', 'superlinear'] as const;
/** The first three claim something. With the others a solver gives up. */
export const SOLVER_STATUSES = ['converged', 'infeasible', 'unbounded', 'limit', 'stalled', 'failed'] as const;
export type SolverStatus = (typeof SOLVER_STATUSES)[number];

/** A function as JSON carries it: with `polynomial` or `callback`. */
export interface StatedFunction {
  polynomial?: Polynomial;
  callback?: number;
  /** Of a constraint: g = 0 in place of g ≥ 0. */
  equality?: boolean;
}

/** JSON leaves out the code, so this one object serves a subject in this process and a port alike. */
export interface SolverProblem<Stated = StatedFunction & Differentiable> extends Bounds {
  format: 'riptrm-problem/1';
  name?: string;
  manifold: ManifoldSpec;
  objective: Stated;
  constraints: Stated[];
}

export interface SolverRequest {
  problem: SolverProblem;
  x: number[];
  y: number[];
  options: SolverOptions;
}

export interface SolverResult<List = number[]> {
  status: SolverStatus;
  x: List;
  y?: List;
  /** The objective at x. */
  value?: number;
  iterations?: number;
  iterates?: { x: List; y?: List }[];
}

/** The problem with code for every function. `callback` gives that of a callback which has none yet. */
export function withCode(
  problem: SolverProblem<StatedFunction>,
  callback?: (k: number) => Differentiable,
): SolverProblem {
  const coded = (f: StatedFunction) =>
    ({ ...f, ...(f.polynomial ? polynomialFunction(f.polynomial) : callback?.(f.callback as number)) }) as never;
  return { ...problem, objective: coded(problem.objective), constraints: (problem.constraints ?? []).map(coded) };
}

/** The problem of another request, which stays plain data and only inherits its code. */
export function inheritingCode(problem: SolverProblem<StatedFunction>): SolverProblem {
  const coded = (f: StatedFunction) =>
    f.polynomial ? Object.assign(Object.create(polynomialFunction(f.polynomial)), f) : f;
  return { ...problem, objective: coded(problem.objective), constraints: problem.constraints.map(coded) };
}

export const isSolverRequest = (params: object): params is SolverRequest =>
  Object.hasOwn((params as Partial<SolverRequest>).problem?.objective ?? {}, 'value');
