// One planted problem, put to a solver.
import { DEFAULT_ACCURACY, errorOf } from '../../oracles/measure/tolerance.ts';
import type { Differentiable } from '../../src/functions/polynomial.ts';
import { EPSILON, maxAbs, norm, type Numbers } from '../../src/linalg/vector.ts';
import { completeOptions } from '../../src/riptrm/options.ts';
import { askSolver, NothingToJudge, type CheckedSubject } from '../subject/checked.ts';
import type { Context } from '../subject/context.ts';
import { ACCEPTS, type SolverProblem, type SolverRequest, type SolverResult } from '../subject/solver.ts';
import { times } from './formula.ts';
import { needsOf, solverProblemOf, type Abilities, type Planted } from './planted.ts';

export function abilitiesOf({ accepts = [], constraints }: Context): Abilities {
  const [equalities, bounds, anyStart, callbacks] = ACCEPTS.map((name) => accepts.includes(name));
  return { inequalities: constraints, equalities, bounds, anyStart, callbacks };
}

/** A solver that declares an accuracy is not asked for the last two digits of it. */
export const toleranceOf = ({ tolerance }: Planted, { accuracy }: Context): number =>
  errorOf(accuracy) > DEFAULT_ACCURACY ? Math.max(tolerance, 100 * errorOf(accuracy)) : tolerance;

function requestOf(planted: Planted, context: Context): SolverRequest {
  const { steps, promises = [] } = context;
  const problem = solverProblemOf(abilitiesOf(context).callbacks ? planted : { ...planted, callbacks: 'none' });
  const step = (['hybrid', 'exact', 'tcg'] as const).find((name) => steps.includes(name)) ?? steps[0] ?? 'tcg';
  const limits = { tolerance: toleranceOf(planted, context), maxIterations: planted.maxIterations };
  const options = completeOptions({ step, secondOrder: promises.includes('secondOrder'), ...limits }, 1);
  return { problem, x: planted.x, y: problem.constraints.map(({ equality }) => (equality ? 0 : 1)), options };
}

/** The evaluation that lay furthest outside. `by` is 0 if none lay further than rounding explains. */
export type Excursion = { x: number[]; by: number };

export interface Run {
  readonly planted: Planted;
  readonly result: SolverResult;
  /** For each promise that was watched. */
  readonly excursions: { withinBounds?: Excursion; feasible?: Excursion };
  /** It gave up on a flat objective, and is in proportion as slow on a steeper one, as gradient descent is. */
  readonly isSlowByScale?: boolean;
  /** It returned the very point that it had for the problem before. */
  readonly isStale?: boolean;
}

/** x + t·d may pass a bound by a rounding or two, and another order of summing moves a constraint by some more. */
const ROUNDINGS = { bound: 4, constraint: 100 };

/** Has those of the functions that are callbacks note how far outside they are evaluated. */
function watch(functions: SolverProblem['constraints'], outside: (x: Numbers) => number): Excursion | undefined {
  const [found, callbacks] = [{ x: [] as number[], by: 0 }, functions.filter(({ polynomial }) => !polynomial)];
  for (const f of callbacks)
    for (const name of ['value', 'gradient', 'hessian'] as const) {
      const evaluate = f[name] as Differentiable['hessian'];
      f[name] = ((x: Numbers, v: Numbers) => {
        const by = outside(x);
        if (by > found.by) Object.assign(found, { x: [...x], by });
        return evaluate(x, v);
      }) as never;
    }
  return callbacks.length > 0 ? found : undefined;
}

function watchPromises({ problem, x: start }: SolverRequest, { promises = [] }: Context): Run['excursions'] {
  const { objective, constraints, lower, upper } = problem;
  // Copies, so that the suite's own evaluations go unwatched.
  const inequalities = constraints.flatMap((g) => (g.equality ? [] : { ...g }));
  const beyond = (by: number, size: () => number): number => (by > 0 && by > EPSILON * size() ? by : 0);
  const pastBound = (x: Numbers, k: number) =>
    Math.max((lower?.[k] ?? NaN) - x[k] || 0, x[k] - (upper?.[k] ?? NaN) || 0);
  const offBounds = (x: Numbers): number =>
    maxAbs(start.map((from, k) => beyond(pastBound(x, k), () => ROUNDINGS.bound * maxAbs([1, from, x[k]]))));
  const terms = (g: Differentiable, x: Numbers) => (1 + norm(g.gradient(x))) * (1 + maxAbs(x)) ** 2;
  const offInequalities = (x: Numbers): number =>
    maxAbs(inequalities.map((g) => beyond(-g.value(x), () => ROUNDINGS.constraint * terms(g, x))));
  // From outside, a solver has to look at the objective somewhere.
  const isInside = inequalities.length > 0 && inequalities.every((g) => g.value(start) >= 0);
  return {
    feasible: promises.includes('feasible') && isInside ? watch([objective], offInequalities) : undefined,
    withinBounds:
      promises.includes('withinBounds') && lower ? watch([objective, ...constraints], offBounds) : undefined,
  };
}

export async function runOnce(planted: Planted, subject: CheckedSubject, context: Context): Promise<Run> {
  const missing = needsOf(planted).find((need) => !abilitiesOf(context)[need]);
  if (missing) throw new NothingToJudge(`the case needs "${missing}", which the subject does not declare`);
  const request = requestOf(planted, context);
  const excursions = watchPromises(request, context);
  return { planted, result: await askSolver(subject, request), excursions };
}

export const hasGivenUp = ({ status }: SolverResult): boolean => ['limit', 'stalled', 'failed'].includes(status);

/** Terms on which neither rounding nor a linear rate excuses a solver. */
const SECOND_CHANCE = { tolerance: 1e-4, maxIterations: 10000 };
/** Gradient descent needs a hundredth of the iterations on an objective that is 100 times as steep. This is half of that. */
const STEEPER = { factor: 100, maxIterations: 50 };

/** A solver that gives up on a problem that it must solve is asked again, on easier terms. */
export async function runFairly(planted: Planted, subject: CheckedSubject, context: Context): Promise<Run> {
  const first = await runOnce(planted, subject, context);
  if (!planted.mustSolve || !hasGivenUp(first.result)) return first;
  const isFlat = planted.classes.includes('flat objective');
  const { problem, tolerance } = planted;
  // More iterations are of no use to a run that left most of its own.
  const budget = Number(first.result.iterations) < planted.maxIterations / 2 && {
    maxIterations: planted.maxIterations,
  };
  const easier = { ...planted, ...SECOND_CHANCE, ...budget, ...(isFlat && { tolerance }) };
  const second = await runOnce(easier, subject, context);
  if (!isFlat || !hasGivenUp(second.result)) return second;
  const objective = times(STEEPER.factor, problem.objective);
  const limits = { tolerance: STEEPER.factor * tolerance, maxIterations: STEEPER.maxIterations };
  const steeper = { ...planted, problem: { ...problem, objective }, ...limits };
  return { ...second, isSlowByScale: (await runOnce(steeper, subject, context)).result.status !== 'converged' };
}
