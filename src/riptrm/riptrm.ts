import { NonFiniteMatrixError } from '../linalg/decompositions.ts';
import { toVector, zeros, type Numbers, type Vector } from '../linalg/vector.ts';
import { createManifold } from '../manifolds/index.ts';
import type { Manifold } from '../manifolds/manifold.ts';
import { STEPS } from './steps/index.ts';
import type { Step } from './steps/model.ts';
import { clipDuals, type DualRule } from './barrier.ts';
import { innerIteration, type Iteration, type Method, type State } from './inner-iteration.ts';
import { iterateAt, kktResidual, pointAt, type Iterate } from './iterate.ts';
import { completeOptions, type SolverOptions } from './options.ts';
import type { Problem } from './problem.ts';
import type { Status, TraceRecord } from './trace.ts';

/** Below this a radius or a barrier parameter is about to underflow when squared. */
const VANISHING = 1e-150;
/** An outer iterate's residual this many times above what μ accounts for is rounding, which a smaller μ only worsens. */
const ROUNDING_DOMINATES = 1e3;

export interface Start {
  /** Strictly feasible. */
  readonly x: Numbers;
  /** Positive. Default: ones. */
  readonly y?: Numbers;
}

/** Parts of the method that can be replaced. */
export interface Parts {
  /** Default: the problem's own. Replace it to change the retraction. */
  readonly manifold?: Manifold;
  /** Default: the one that `options.step` names. */
  readonly step?: Step;
  /** Default: clipping. */
  readonly dualRule?: DualRule;
}

export interface Solution {
  readonly status: Status;
  readonly x: Vector;
  readonly y: Vector;
  readonly objective: number;
  readonly residual: number;
  readonly iterations: number;
}

export function toSolution(iterate: Iterate, status: Status, iterations: number): Solution {
  const { x, y, values } = iterate;
  return { status, x, y, objective: values.objective, residual: kktResidual(iterate), iterations };
}

/** The options that a run on this manifold uses. */
export const resolveOptions = (manifold: Manifold, given: Partial<SolverOptions>): SolverOptions =>
  completeOptions(given, manifold.typicalDistance / 8);

/**
 * RIPTRM (Obara, Okuno and Takeda, arXiv:2501.15419), one inner iteration at a time, so that a caller can
 * watch it or leave early. It ends as `converged` at an outer iterate within the tolerance, as `limit` after
 * `maxIterations`, and as `stalled` when rounding keeps the residual up, the radius or μ has vanished, or the model
 * is no longer finite.
 */
export function* iterateRiptrm(
  problem: Problem,
  start: Start,
  given: Partial<SolverOptions> = {},
  parts: Parts = {},
): Generator<Iteration, Solution, void> {
  const manifold = parts.manifold ?? createManifold(problem.manifold);
  const options = resolveOptions(manifold, given);
  const method: Method = {
    problem,
    options,
    step: parts.step ?? STEPS[options.step],
    dualRule: parts.dualRule ?? clipDuals,
  };
  let state = initialState(method, manifold, start);
  let iterations = 0;
  const finish = (status: Status): Solution => toSolution(state.iterate, status, iterations);

  while (iterations < options.maxIterations) {
    const iteration = Math.min(state.radius, state.mu) > VANISHING ? tryInnerIteration(method, state) : undefined;
    if (!iteration) return finish('stalled');
    iterations++;
    state = iteration.after;
    yield iteration;
    if (iteration.decision !== 'stop') continue;

    // The outer loop.
    const residual = kktResidual(state.iterate);
    if (residual <= options.tolerance) return finish('converged');
    const owedToMu =
      state.mu * (options.gradientForcing + options.complementarityForcing + Math.sqrt(problem.constraintCount));
    if (residual > ROUNDING_DOMINATES * owedToMu) return finish('stalled');
    const mu = options.muFactor * state.mu ** options.muPower;
    state = { iterate: state.iterate, mu, radius: Math.max(state.radius, options.minRadius0) };
  }
  return finish('limit');
}

/** Runs RIPTRM to its end, and shows each inner iteration to `observe`. */
export function riptrm(
  problem: Problem,
  start: Start,
  options: Partial<SolverOptions> = {},
  { observe, ...parts }: Parts & { readonly observe?: (iteration: Iteration) => void } = {},
): Solution {
  const run = iterateRiptrm(problem, start, options, parts);
  for (;;) {
    const next = run.next();
    if (next.done) return next.value;
    observe?.(next.value);
  }
}

export function toTraceRecord({ before: { iterate, mu, radius }, d, trial }: Iteration): TraceRecord {
  return { mu, radius, x: [...iterate.x], y: [...iterate.y], d: [...d], trial: [...trial] };
}

export function initialState({ problem, options }: Method, manifold: Manifold, start: Start): State {
  if (problem.equalities?.length) throw new RangeError('the method itself takes no equalities: use solve');
  const y = start.y ? toVector(start.y) : zeros(problem.constraintCount).fill(1);
  if (start.x.length !== manifold.size || y.length !== problem.constraintCount) {
    throw new RangeError(`the start needs ${manifold.size} coordinates and ${problem.constraintCount} multipliers`);
  }
  const point = pointAt(problem, manifold, toVector(start.x));
  const bad = point.values.constraints.findIndex((g, i) => !(g > 0 && y[i] > 0));
  if (bad >= 0) {
    throw new RangeError(
      `the start needs g > 0 and y > 0, but g[${bad}] = ${point.values.constraints[bad]} and y[${bad}] = ${y[bad]}`,
    );
  }
  return { iterate: iterateAt(point, y), mu: options.mu0, radius: options.radius0 };
}

export function tryInnerIteration(method: Method, state: State): Iteration | undefined {
  try {
    return innerIteration(method, state);
  } catch (error) {
    if (error instanceof NonFiniteMatrixError) return undefined;
    throw error;
  }
}
