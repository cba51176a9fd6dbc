// One planted problem, put to a solver.
import { DEFAULT_ACCURACY, errorOf } from '../../oracles/measure/tolerance.ts';
import { EPSILON, maxAbs, norm, type Numbers } from '../../src/linalg/vector.ts';
import { completeOptions } from '../../src/riptrm/options.ts';
import { askSolver, NothingToJudge, type CheckedSubject } from '../subject/checked.ts';
import type { Context } from '../subject/context.ts';
import { ACCEPTS, type Differentiable, type SolverRequest, type SolverResult } from '../subject/solver.ts';
import { times } from './formula.ts';
import { needsOf, solverProblemOf, type Abilities, type Planted } from './planted.ts';

export const abilitiesOf = ({ accepts = [], constraints }: Context): Abilities =>
  ({
    inequalities: constraints,
    ...Object.fromEntries(ACCEPTS.map((name) => [name, accepts.includes(name)])),
  }) as Abilities;

/** A solver that declares an accuracy is not asked for the last two digits of it. */
export const toleranceOf = ({ tolerance }: Planted, { accuracy }: Context): number =>
  errorOf(accuracy) > DEFAULT_ACCURACY ? Math.max(tolerance, 100 * errorOf(accuracy)) : tolerance;

export function requestOf(planted: Planted, context: Context): SolverRequest {
  const problem = solverProblemOf({
    ...planted,
    callbacks: abilitiesOf(context).callbacks ? planted.callbacks : 'none',
  });
  const step =
    (['hybrid', 'exact', 'tcg'] as const).find((name) => context.steps.includes(name)) ?? context.steps[0] ?? 'tcg';
  const secondOrder = context.promises?.includes('secondOrder') ?? false;
  const given = { step, secondOrder, tolerance: toleranceOf(planted, context), maxIterations: planted.maxIterations };
  return {
    problem,
    x: planted.x,
    y: problem.constraints.map(({ equality }) => (equality ? 0 : 1)),
    options: completeOptions(given, 1),
  };
}

/** The evaluation that lay furthest outside, in units of the rounding there. */
export interface Excursion {
  readonly x: number[];
  readonly outside: string;
  readonly by: number;
  readonly rounding: number;
}

export interface Run {
  readonly planted: Planted;
  readonly result: SolverResult;
  /** For each promise that was watched. Its `by` is 0 if no evaluation lay outside. */
  readonly excursions: { withinBounds?: Excursion; feasible?: Excursion };
  /** It gave up on a flat objective, and is in proportion as slow on a steeper one, as gradient descent is. */
  readonly isSlowByScale?: boolean;
  /** It returned the very point that it had for the problem before. */
  readonly isStale?: boolean;
}

/** x + t·d may pass a bound by a rounding or two, and another order of summing moves a constraint by some more. */
const ROUNDINGS = { bound: 4, constraint: 100 };

/** Has the callbacks note where they are evaluated. */
function watch({ problem, x: start }: SolverRequest, { promises = [] }: Context): Run['excursions'] {
  const { objective, constraints, lower, upper } = problem;
  const found: Run['excursions'] = {};
  function watching(
    promise: keyof typeof found,
    functions: (typeof objective)[],
    measure: (x: Numbers) => Omit<Excursion, 'x'>[],
  ) {
    for (const f of promises.includes(promise) ? functions.filter(({ polynomial }) => !polynomial) : []) {
      found[promise] = { x: start, outside: '', by: 0, rounding: 1 };
      for (const name of ['value', 'gradient', 'hessian'] as const) {
        const evaluate = f[name] as Differentiable['hessian'];
        f[name] = ((x: Numbers, v: Numbers) => {
          for (const each of measure(x)) {
            const { by, rounding } = found[promise] as Excursion;
            if (each.by / each.rounding > by / rounding) found[promise] = { ...each, x: [...x] };
          }
          return evaluate(x, v);
        }) as never;
      }
    }
  }
  const inequalities = constraints.flatMap(({ equality, value, gradient }, i) =>
    equality ? [] : { i, value, gradient },
  );
  // From outside, a solver has to look at the objective somewhere.
  if (inequalities.length > 0 && inequalities.every(({ value }) => value(start) >= 0))
    watching('feasible', [objective], (x) =>
      inequalities.flatMap(({ i, value, gradient }) =>
        value(x) < 0
          ? {
              outside: `g[${i}]`,
              by: -value(x),
              rounding: ROUNDINGS.constraint * EPSILON * (1 + norm(gradient(x))) * (1 + maxAbs(x)) ** 2,
            }
          : [],
      ),
    );
  if (lower && upper)
    watching('withinBounds', [objective, ...constraints], (x) =>
      start.flatMap((from, k) => {
        const by = Math.max((lower[k] ?? -Infinity) - x[k], x[k] - (upper[k] ?? Infinity));
        return by > 0
          ? { outside: `the bounds of x${k}`, by, rounding: ROUNDINGS.bound * EPSILON * maxAbs([1, from, x[k]]) }
          : [];
      }),
    );
  return found;
}

export async function runOnce(planted: Planted, subject: CheckedSubject, context: Context): Promise<Run> {
  const missing = needsOf(planted).find((need) => !abilitiesOf(context)[need]);
  if (missing) throw new NothingToJudge(`the case needs "${missing}", which the subject does not declare`);
  const request = requestOf(planted, context);
  const excursions = watch(request, context);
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
  const { factor, maxIterations } = STEEPER;
  const steeper = {
    ...planted,
    problem: { ...problem, objective: times(factor, problem.objective) },
    tolerance: factor * tolerance,
    maxIterations,
  };
  return { ...second, isSlowByScale: (await runOnce(steeper, subject, context)).result.status !== 'converged' };
}
