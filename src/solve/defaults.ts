// The options of a run: defaults that follow the objective's scale, and give way when they prove unfit.
// What the user stated is never changed.
import { brief } from '../formats/certificate.ts';
import { InputError } from '../formats/input-error.ts';
import { grouped, LIMITS } from '../formats/limits.ts';
import type { Point } from '../formats/point.ts';
import { entrywise, maxAbs, toVector } from '../linalg/vector.ts';
import type { Manifold } from '../manifolds/manifold.ts';
import { lagrangianEgrad, pointAt } from '../riptrm/iterate.ts';
import { DEFAULT_OPTIONS, type SolverOptions } from '../riptrm/options.ts';
import { factorises } from '../large/steps.ts';
import type { Problem } from '../riptrm/problem.ts';
import { resolveOptions } from '../riptrm/options.ts';
import type { Solution } from '../riptrm/outer-iteration.ts';
import type { Imbalance } from './balance.ts';
import { CHEAP_TO_FACTORISE } from './feasible-start.ts';
import { toleranceScaleAt } from '../functions/scale.ts';
import type { Terrain } from './terrain.ts';
import type { Watch } from './watch.ts';

export interface Plan {
  readonly start: Point;
  readonly options: SolverOptions;
  /** Why it replaces the plan before it. */
  readonly cause?: string;
  /** Whether its tolerance was set by an answer, as it is only once. */
  readonly tightened?: boolean;
  readonly rebalanced?: number;
}

type Stated = Partial<SolverOptions>;

const WIDE_RADIUS = 1e30;
/** A point that is so many radii long keeps only four digits of a step. */
const HUGE = 1e12;
/** How often μ may be chosen anew, since the two signs can alternate. */
const REBALANCINGS = 8;
/** The barrier leaves the objective about a residual too high. For a small one, that must stay well below a visible fall. */
const HEADROOM = 0.01;
/** An answer is too rough for its own scale once it is so many tolerances off by that. */
const ROUGH = 30;

export function optionsFor(manifold: Manifold, given: Partial<SolverOptions>, place: string): SolverOptions {
  // A manifold of one point has no typical distance to take a radius from.
  const radius0 = given.radius0 ?? (manifold.dimension === 0 ? 1 : undefined);
  const maxRadius = given.maxRadius ?? Math.max(DEFAULT_OPTIONS.maxRadius, manifold.typicalDistance);
  const options = resolveOptions(manifold, { ...given, radius0, maxRadius });
  if (manifold.size <= LIMITS.denseCoordinates || !factorises(options.step)) return options;
  const limit = `the ${options.step} step forms the Hessian, and is limited to ${grouped(LIMITS.denseCoordinates)} coordinates`;
  throw new InputError(place, `${limit}; use the step hybrid`);
}

/** A step of the usual length is lost in the rounding of a huge Euclidean point. */
function radiiAt({ manifold }: Problem, { x }: Point, { radius0 }: SolverOptions, stated: Stated): Stated {
  const size = manifold.kind === 'euclidean' ? maxAbs(x) : 0;
  const isLost = size > HUGE * radius0 && stated.radius0 === undefined && stated.maxRadius === undefined;
  return isLost ? { radius0: size / 8, maxRadius: Math.max(size, WIDE_RADIUS) } : {};
}

/** The first run, from a strictly feasible start. */
export function firstPlan({ problem }: Terrain, start: Point, plain: SolverOptions, stated: Stated): Plan {
  const options = { ...plain, ...radiiAt(problem, start, plain, stated) };
  const small = toleranceScaleAt(problem, toVector(start.x));
  const tolerance = stated.tolerance ?? DEFAULT_OPTIONS.tolerance * (small < 1 ? small * HEADROOM : 1);
  if (stated.mu0 !== undefined) return { start, options: { ...options, tolerance } };
  if (problem.constraintCount === 0) return withTolerance({ start, options }, tolerance, 0, stated);
  const y = start.y ?? (small === 1 ? undefined : Array<number>(problem.constraintCount).fill(small));
  return { start: { ...start, y }, options: { ...options, tolerance, mu0: small * options.mu0 } };
}

/**
 * With no constraints μ is only the threshold of the stopping test, so one inner loop can go all the way. The gradient
 * that is left bends a flat direction by about its own size, so the test of curvature is kept clear of that.
 */
function withTolerance(plan: Plan, tolerance: number, constraintCount: number, stated: Stated): Plan {
  const options = { ...plan.options, tolerance };
  const last = tolerance / options.gradientForcing;
  if (constraintCount > 0 || stated.mu0 !== undefined || last === 0) return { ...plan, options };
  const oneLoop = { mu0: Math.min(options.mu0, last), curvatureForcing: stated.curvatureForcing ?? 10 };
  return { ...plan, options: { ...options, ...oneLoop } };
}

/** The plan to go on with, under another μ. */
export function rebalancedPlan({ cause, mu, from }: Imbalance, plan: Plan, stated: Stated): Plan | undefined {
  const { options, rebalanced = 0 } = plan;
  if (stated.mu0 !== undefined || rebalanced >= REBALANCINGS || mu < options.tolerance) return undefined;
  // A power above 1 would slow the fall of a μ above 1, or even raise it.
  const muPower = stated.muPower ?? (mu > 1 ? 1 : options.muPower);
  return {
    ...plan,
    start: from ? { x: [...from.x], y: [...from.y] } : plan.start,
    options: { ...options, mu0: mu, muPower },
    cause: `${cause}, so mu0 becomes ${brief(mu)}`,
    rebalanced: rebalanced + 1,
  };
}

/** The plan to start again with, if the run so far shows a default to be unfit. */
export function remedyFor(watch: Watch, plan: Plan, stated: Stated): Plan | undefined {
  const { start, options } = plan;
  const changed = (cause: string, changes: Stated): Plan => ({
    ...plan,
    options: { ...options, ...changes },
    cause,
  });
  if (watch.cramped && stated.maxRadius === undefined && options.maxRadius < WIDE_RADIUS)
    return changed(`the way is long, so maxRadius becomes ${brief(WIDE_RADIUS)}`, { maxRadius: WIDE_RADIUS });
  const maySwitch = stated.step === undefined && options.step !== 'exact' && start.x.length <= CHEAP_TO_FACTORISE;
  return watch.crawling && maySwitch
    ? changed('progress is slow, so the step becomes exact', { step: 'exact' })
    : undefined;
}

/**
 * The plan to start again with, if a converged answer shows the default tolerance to be too wide: the objective is far
 * flatter there than at the start, or a coordinate is so large that a slope within the tolerance still adds up along it.
 */
export function tighterPlan(
  terrain: Terrain,
  watch: Watch,
  answer: Solution,
  plan: Plan,
  stated: Stated,
): Plan | undefined {
  if (stated.tolerance !== undefined || plan.tightened || answer.residual > plan.options.tolerance) return undefined;
  const { problem, manifold } = terrain;
  const { x, y, objective, residual } = answer;
  const point = pointAt(problem, manifold, x);
  const gradient = point.space.gradient(lagrangianEgrad(point, y));
  const reach = maxAbs(entrywise(x, point.space.lower?.(gradient) ?? gradient)) / Math.max(1, Math.abs(objective));
  const wanted = DEFAULT_OPTIONS.tolerance * (watch.isSteepNear(x) ? 1 : toleranceScaleAt(problem, x));
  if (!(Math.max(residual, reach) > ROUGH * wanted)) return undefined;
  const tolerance = wanted / (reach > ROUGH * wanted ? Math.max(1, maxAbs(x)) : 1);
  const cause = `the answer is too rough for its scale, so the tolerance becomes ${brief(tolerance)}`;
  return { ...withTolerance(plan, tolerance, problem.constraintCount, stated), cause, tightened: true };
}
