// RIPTRM for a user's problem: it finds its own start, and always ends with a reason and a point.
import { brief } from '../formats/certificate.ts';
import { InputError } from '../formats/input-error.ts';
import { grouped, LIMITS } from '../formats/limits.ts';
import { readPoint, type Point, type PointLike } from '../formats/point.ts';
import { maxAbs, norm, subtract, toVector, zeros, type Numbers, type Vector } from '../linalg/vector.ts';
import { createManifold } from '../manifolds/index.ts';
import type { Manifold } from '../manifolds/manifold.ts';
import { ontoManifold } from '../registry/nearest-point.ts';
import type { Iteration } from '../solver/inner-iteration.ts';
import { iterateAt, kktResidual, pointAt } from '../solver/iterate.ts';
import { DEFAULT_OPTIONS, factorises, type SolverOptions } from '../solver/options.ts';
import { polish } from '../solver/polish.ts';
import type { Problem } from '../solver/problem.ts';
import { iterateRiptrm, resolveOptions, toSolution, type Solution } from '../solver/riptrm.ts';
import { CHEAP_TO_FACTORISE, type Candidate, type Search } from './feasible-start.ts';
import { toleranceScale, typicalSlope } from './functions/scale.ts';
import { shakenEvaluations } from './functions/shake.ts';
import { survey, type Terrain } from './terrain.ts';
import { Watch, type Stop } from './watch.ts';

export type SolveEvent =
  /** A point visited in the search for a start. */
  | { readonly kind: 'search'; readonly margin: number }
  /** A run begins. A second one replaces the first, when a default proves unfit. */
  | { readonly kind: 'begin'; readonly start: Point; readonly searched: boolean; readonly options: SolverOptions }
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

const WIDE_RADIUS = 1e30;
/** Rounding puts convergence in doubt once it is above so many tolerances, and above this share of the objective's slope. */
const DOUBT = { tolerances: 100, slope: 1e-9 };
/** How long the solver runs before it lets timers and signals through. */
const SLICE_MS = 30;
/** A start that lies this near the level set of the equalities, relatively, was rounded from a point of it. */
const ROUNDED = 1e-3;

function reasonFor({ status, residual }: Solution, { maxIterations }: SolverOptions): string {
  if (status === 'converged') return `the KKT residual is ${brief(residual)}`;
  return status === 'limit' ? `all ${maxIterations} iterations are used` : 'no step can make further progress';
}

/** A residual that rounding could have made small by chance, as by absorbing a term in a far larger one, shows nothing. */
function reviewRounding(
  problem: Problem,
  manifold: Manifold,
  { status, x, y }: Solution,
  { tolerance }: SolverOptions,
): Stop | undefined {
  if (status !== 'converged') return undefined;
  const point = pointAt(problem, manifold, x);
  const residuals = shakenEvaluations(problem, x).map((values) => kktResidual(iterateAt({ ...point, values }, y)) || 0);
  const reach = Math.max(...residuals);
  if (reach <= DOUBT.tolerances * tolerance || reach <= DOUBT.slope * typicalSlope(problem, x)) return undefined;
  return { status: 'stalled', reason: `rounding hides the KKT residual, which may be as large as ${brief(reach)}` };
}

function optionsFor(manifold: Manifold, given: Partial<SolverOptions>, place: string): SolverOptions {
  // A manifold of one point has no typical distance to take a radius from.
  const radius0 = given.radius0 ?? (manifold.dimension === 0 ? 1 : undefined);
  const maxRadius = given.maxRadius ?? Math.max(DEFAULT_OPTIONS.maxRadius, manifold.typicalDistance);
  const options = resolveOptions(manifold, { ...given, radius0, maxRadius });
  if (manifold.size <= LIMITS.denseCoordinates || !factorises(options.step)) return options;
  const limit = `the ${options.step} step forms the Hessian, and is limited to ${grouped(LIMITS.denseCoordinates)} coordinates`;
  throw new InputError(place, `${limit}; use the step hybrid`);
}

/**
 * With no constraints μ is only the threshold of the stopping test, so one inner loop can go all the way. The gradient
 * that is left bends a flat direction by about its own size, so the test of curvature is kept clear of that.
 */
function withoutBarrier(
  options: SolverOptions,
  { constraintCount }: Problem,
  stated: Partial<SolverOptions>,
): SolverOptions {
  const last = options.tolerance / options.gradientForcing;
  if (constraintCount > 0 || stated.mu0 !== undefined || last === 0) return options;
  return { ...options, mu0: Math.min(options.mu0, last), curvatureForcing: stated.curvatureForcing ?? 10 };
}

/** Options to start again with. What the user stated is never changed. */
function remedyFor(
  watch: Watch,
  options: SolverOptions,
  stated: Partial<SolverOptions>,
  { size }: Manifold,
): Partial<SolverOptions> | undefined {
  if (watch.cramped && stated.maxRadius === undefined && options.maxRadius < WIDE_RADIUS)
    return { maxRadius: WIDE_RADIUS };
  const maySwitch = stated.step === undefined && options.step !== 'exact' && size <= CHEAP_TO_FACTORISE;
  return watch.crawling && maySwitch ? { step: 'exact' } : undefined;
}

/** Asked between iterations: whether the time is up or the caller has cancelled. */
function createClock(timeLimit = Infinity, signal?: AbortSignal): () => Promise<Stop | undefined> {
  const began = performance.now();
  let yielded = began;
  return async () => {
    if (performance.now() - yielded > SLICE_MS) {
      await new Promise((resume) => setTimeout(resume));
      yielded = performance.now();
    }
    if (signal?.aborted) return { status: 'interrupted', reason: 'the run was interrupted' };
    const late = performance.now() - began > 1000 * timeLimit;
    return late ? { status: 'time-limit', reason: `the time limit of ${timeLimit} s has passed` } : undefined;
  };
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

export async function solve(whole: Problem, settings: SolveSettings = {}): Promise<Answer> {
  const { start: given, timeLimit, polish: polished, signal, observe, place = 'solve', ...stated } = settings;
  const base = createManifold(whole.manifold);
  const clock = createClock(timeLimit, signal);

  async function findStart(search: Search): Promise<Vector | Answer> {
    let best: Candidate | undefined;
    for (let next = search.next(); ; next = search.next()) {
      if (next.value instanceof Float64Array) return next.value;
      if (!next.done && !(best && best.margin >= next.value.margin)) best = next.value;
      if (!best) throw new RangeError('the search for a start visited no point');
      observe?.({ kind: 'search', margin: best.margin });
      const stop = typeof next.value === 'function' ? next.value(best.margin) : await clock();
      if (stop) return answerOutside(whole, base, best.x, stop);
    }
  }

  async function run(terrain: Terrain, start: Point, searched: boolean, options: SolverOptions): Promise<Answer> {
    const { problem, manifold } = terrain;
    observe?.({ kind: 'begin', start, searched, options });
    const watch = new Watch(terrain, toVector(start.x), options.maxRadius);
    const steps = iterateRiptrm(problem, start, options, { manifold });
    let iterations = 0;
    function answerAt({ x, y }: { x: Vector; y: Vector }, { status, reason }: Stop): Answer {
      const solution = toSolution(iterateAt(pointAt(problem, manifold, x), y), 'stalled', iterations);
      const remark = status === 'unbounded' ? undefined : terrain.remark?.(x);
      return { ...solution, y: terrain.allMultipliers(x, y), status, reason: remark ? `${reason}; ${remark}` : reason };
    }
    for (let next = steps.next(); ; next = steps.next()) {
      if (next.done) {
        observe?.({ kind: 'end', solution: next.value });
        const solution =
          polished && next.value.status === 'converged' ? polish(problem, next.value, manifold) : next.value;
        const stop = watch.reviewEnd(solution) ??
          reviewRounding(problem, manifold, solution, options) ?? {
            status: solution.status,
            reason: reasonFor(solution, options),
          };
        return answerAt(stop.status === 'converged' ? solution : (watch.best ?? solution), stop);
      }
      iterations++;
      observe?.({ kind: 'iteration', iteration: next.value });
      const stop = watch.see(next.value) ?? (await clock());
      if (stop) return answerAt(watch.best ?? next.value.after.iterate, stop);
      const remedy = remedyFor(watch, options, stated, manifold);
      if (remedy) return run(terrain, start, searched, { ...options, ...remedy });
    }
  }

  const options = optionsFor(base, stated, place);
  const hint = given && readStart(whole, given, place);
  const { search, terrainAt } = survey(whole, base, hint?.x, place);
  const x = await findStart(search);
  if ('status' in x) return x;
  const searched = !(hint && maxAbs(subtract(x, hint.x)) <= (whole.equalities ? ROUNDED * maxAbs(x) : 0));
  const tolerance = stated.tolerance ?? DEFAULT_OPTIONS.tolerance * toleranceScale(typicalSlope(whole, x));
  const terrain = terrainAt(x);
  return run(
    terrain,
    { x: [...x], y: searched ? undefined : hint?.y },
    searched,
    withoutBarrier({ ...options, tolerance }, terrain.problem, stated),
  );
}
