// RIPTRM for a user's problem: it finds its own start, and always ends with a reason and a point.
import { InputError } from '../formats/input-error.ts';
import { readPoint, type Point, type PointLike } from '../formats/point.ts';
import { maxAbs, norm, subtract, toList, zeros, type Numbers, type Vector } from '../linalg/vector.ts';
import { createManifold } from '../manifolds/index.ts';
import type { Manifold } from '../manifolds/manifold.ts';
import { ontoManifold } from '../registry/nearest-point.ts';
import type { Iteration } from '../riptrm/inner-iteration.ts';
import { iterateAt, kktResidual, pointAt } from '../riptrm/iterate.ts';
import type { SolverOptions } from '../riptrm/options.ts';
import type { Problem } from '../riptrm/problem.ts';
import type { Solution } from '../riptrm/outer-iteration.ts';
import { firstPlan, optionsFor } from './defaults.ts';
import type { Candidate, NoStart, Search } from './feasible-start.ts';
import { run, type Attendance } from './run.ts';
import { survey } from './terrain.ts';
import type { Stop } from './watch.ts';

/** In a run, y holds the multipliers of the inequalities alone. */
export type SolveEvent =
  /** A point visited in the search for a start. */
  | { readonly kind: 'search'; readonly margin: number }
  /** A run begins. A second one replaces the first, when a default proves unfit, and says `why`. */
  | {
      readonly kind: 'begin';
      readonly start: Point;
      readonly searched: boolean;
      readonly options: SolverOptions;
      readonly why?: string;
      /** Equal bounds are taken as equalities, so y has no multipliers for them. */
      readonly withEqualBounds?: boolean;
    }
  | { readonly kind: 'iteration'; readonly iteration: Iteration }
  /** The solver ended by itself, here. */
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

/** Unless the status is `converged`, the point is the best so far. */
export type Answer = Omit<Solution, 'status'> & Stop;

/** How long the solver runs before it lets timers and signals through. */
const SLICE_MS = 30;
/** A start that lies this near the level set of the equalities, relatively, was rounded from a point of it. */
const ROUNDED = 1e-3;

/** A timer would wait for a millisecond or more, and only Node has setImmediate. */
const nextTask = (): Promise<void> =>
  new Promise((resume) => {
    const { port1, port2 } = new MessageChannel();
    port1.addEventListener('message', () => resume(port1.close()));
    port1.start();
    port2.postMessage(null);
  });

/** Asked between iterations: whether the time is up or the caller has cancelled. */
function createClock(timeLimit = Infinity, signal?: AbortSignal): Pick<Attendance, 'clock' | 'isLate'> {
  const began = performance.now();
  let yielded = began;
  const isLate = (): boolean => performance.now() - began > 1000 * timeLimit;
  function* clock(): Generator<void, Stop | undefined, void> {
    if (performance.now() - yielded > SLICE_MS) {
      yield;
      yielded = performance.now();
    }
    if (signal?.aborted) return { status: 'interrupted', reason: 'the run was interrupted' };
    return isLate() ? { status: 'time-limit', reason: `the time limit of ${timeLimit} s has passed` } : undefined;
  }
  return { clock, isLate: timeLimit < Infinity ? isLate : undefined };
}

/** The written start, on the manifold. Its multipliers are those of the inequalities: the others follow from them. */
function readStart(problem: Problem, { x, y }: NonNullable<SolveSettings['start']>, place: string) {
  const written = readPoint({ x, y }, problem, { place }, ['start']);
  const equalities = new Set(problem.equalities);
  const bad = written.y?.findIndex((value, i) => value <= 0 && !equalities.has(i)) ?? -1;
  if (bad >= 0)
    throw new InputError(
      place,
      `field "start.y[${bad}]": a starting multiplier must be positive; leave out y for ones`,
    );
  return {
    x: ontoManifold(problem.manifold, written.x, `${place}: field "start.x"`),
    y: written.y?.filter((_, i) => !equalities.has(i)),
  };
}

/** The answer of a search that found no start. */
function answerOutside(problem: Problem, base: Manifold, x: Vector, stop: Stop): Answer {
  const iterate = iterateAt(pointAt(problem, base, x), zeros(problem.constraintCount));
  const { objective, constraints } = iterate.values;
  const excess = norm((problem.equalities ?? []).map((i) => Math.max(0, constraints[i])));
  return { ...stop, x, y: iterate.y, objective, residual: Math.hypot(kktResidual(iterate), excess), iterations: 0 };
}

/** `solve`, for a caller who runs it one slice of time after another. */
export function* solveInSlices(problem: Problem, settings: SolveSettings): Generator<void, Answer, void> {
  const { start: given, timeLimit, polish: polished, signal, observe, place = 'solve', ...stated } = settings;
  const base = createManifold(problem.manifold);
  const { clock, isLate } = createClock(timeLimit, signal);

  function* findStart(search: Search): Generator<void, Vector | Answer, void> {
    let best: Candidate | undefined;
    for (let next = search.next(); ; next = search.next()) {
      if (next.value instanceof Float64Array) return next.value;
      if (!next.done && !(best && best.margin >= next.value.margin)) best = next.value;
      if (!best) throw new RangeError('the search for a start visited no point');
      observe?.({ kind: 'search', margin: best.margin });
      const stop: NoStart | undefined = next.done ? next.value : yield* clock();
      if (stop) return answerOutside(problem, base, stop.x ?? best.x, stop);
    }
  }

  const options = optionsFor(base, stated, place);
  const hint = given && readStart(problem, given, place);
  const { search, isMerged, terrainAt } = survey(problem, base, hint?.x, place);
  const x = yield* findStart(search);
  if ('status' in x) return x;
  const searched = !(hint && maxAbs(subtract(x, hint.x)) <= (problem.equalities || isMerged ? ROUNDED * maxAbs(x) : 0));
  const terrain = terrainAt(x);
  let plan = firstPlan(terrain, { x: toList(x), y: searched || isMerged ? undefined : hint?.y }, options, stated);
  for (;;) {
    const { start, cause: why } = plan;
    observe?.({ kind: 'begin', start, searched, options: plan.options, why, withEqualBounds: isMerged });
    const outcome = yield* run(terrain, plan, { stated, polished, clock, isLate, observe });
    if ('status' in outcome) return outcome;
    plan = outcome;
  }
}

export async function solve(problem: Problem, settings: SolveSettings = {}): Promise<Answer> {
  for (const slices = solveInSlices(problem, settings); ; await nextTask()) {
    const next = slices.next();
    if (next.done) return next.value;
  }
}
