// RIPTRM (Obara, Okuno and Takeda, arXiv:2501.15419). This is its outer algorithm (Section 3.2), and the place to start
// reading. The paper's loop is endless, so the three ways to end are ours. So is every allowance for rounding in
// this folder: a port needs some such allowances to reach small residuals, but not these values.
import { unlessOverflow } from '../linalg/non-finite.ts';
import { toVector, zeros, type Numbers, type Vector } from '../linalg/vector.ts';
import type { Manifold } from '../manifolds/manifold.ts';
import { barrierModel, clipDuals } from './barrier.ts';
import { innerIteration, trialPoint, type InnerMethod, type Iteration, type State } from './inner-iteration.ts';
import { iterateAt, kktResidual, pointAt, type Iterate } from './iterate.ts';
import type { SolverOptions } from './options.ts';
import { stoppingTest } from './stopping.ts';
import type { Status, TraceRecord } from './trace.ts';

/** Below this a radius or a barrier parameter is about to underflow when squared. */
const VANISHING = 1e-150;
/**
 * The stopping conditions bound an outer iterate's residual by a multiple of μ. One that is three digits above that
 * bound met them only by their allowance for rounding, which a smaller μ would not lower.
 */
const ROUNDING_DOMINATES = 1e3;

/** What follows an inner iteration: the state for the next one, or the end of the run. */
export type OuterRule = (iteration: Iteration, options: SolverOptions) => State | Status;

export interface Method extends InnerMethod {
  readonly manifold: Manifold;
  readonly outerRule: OuterRule;
}

export interface Start {
  /** Strictly feasible. */
  readonly x: Numbers;
  /** Positive. Default: ones. */
  readonly y?: Numbers;
}

export interface Solution {
  readonly status: Status;
  readonly x: Vector;
  readonly y: Vector;
  readonly objective: number;
  readonly residual: number;
  readonly iterations: number;
}

/** The start of the next inner loop (Section 3.2), with the rule for μ of Section 5.2. */
export const withLowerMu = ({ iterate, mu, radius }: State, options: SolverOptions): State => ({
  iterate,
  mu: options.muFactor * mu ** options.muPower,
  radius: Math.max(radius, options.minRadius0),
});

/** The inner loop goes on until it stops (Section 3.2). Its last point is an outer iterate, where the run may end. */
export const outerRule: OuterRule = ({ decision, after }, options) => {
  if (decision !== 'stop') return after;
  const residual = kktResidual(after.iterate);
  if (residual <= options.tolerance) return 'converged';
  // ‖y∘g‖ is at most √m·μ more than the test on complementarity allows.
  const forcing = options.gradientForcing + options.complementarityForcing + Math.sqrt(after.iterate.y.length);
  return residual > ROUNDING_DOMINATES * forcing * after.mu ? 'stalled' : withLowerMu(after, options);
};

/** The parts as this folder has them. A method adds a problem, its manifold, the options and one of the four steps. */
export const PAPER = { model: barrierModel, trialPoint, stops: stoppingTest, dualRule: clipDuals, outerRule };

/**
 * Both loops (Sections 3.2 and 3.3). It yields each inner iteration, so that a caller can watch it or leave early. It
 * ends as `limit` after `maxIterations`, and as `stalled` when Δ or μ has vanished, or the model is no longer finite.
 */
export function* iterateMethod(method: Method, start: Start): Generator<Iteration, Solution, void> {
  let state = initialState(method, start);
  let count = 0;
  while (count < method.options.maxIterations) {
    const canGoOn = Math.min(state.radius, state.mu) > VANISHING;
    const iteration = canGoOn && unlessOverflow(() => innerIteration(method, state));
    if (!iteration) return toSolution(state.iterate, 'stalled', count);
    count++;
    yield iteration;
    const next = method.outerRule(iteration, method.options);
    if (typeof next === 'string') return toSolution(iteration.after.iterate, next, count);
    state = next;
  }
  return toSolution(state.iterate, 'limit', count);
}

/** The outer algorithm's input (Section 3.2). */
function initialState({ problem, manifold, options }: Method, start: Start): State {
  if (problem.equalities?.length) throw new RangeError('the method itself takes no equalities: use solve');
  const y = start.y ? toVector(start.y) : zeros(problem.constraintCount).fill(1);
  if (start.x.length !== manifold.size || y.length !== problem.constraintCount) {
    throw new RangeError(`the start needs ${manifold.size} coordinates and ${problem.constraintCount} multipliers`);
  }
  const point = pointAt(problem, manifold, toVector(start.x));
  const g = point.values.constraints;
  const bad = g.findIndex((gi, i) => !(gi > 0 && y[i] > 0));
  if (bad >= 0)
    throw new RangeError(`the start needs g > 0 and y > 0, but g[${bad}] = ${g[bad]} and y[${bad}] = ${y[bad]}`);
  return { iterate: iterateAt(point, y), mu: options.mu0, radius: options.radius0 };
}

export function toSolution(iterate: Iterate, status: Status, iterations: number): Solution {
  const { x, y, values } = iterate;
  return { status, x, y, objective: values.objective, residual: kktResidual(iterate), iterations };
}

export function toTraceRecord({ before: { iterate, mu, radius }, d, trial }: Iteration): TraceRecord {
  return { mu, radius, x: [...iterate.x], y: [...iterate.y], d: [...d], trial: [...trial] };
}
