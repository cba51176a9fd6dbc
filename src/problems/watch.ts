// What a run looks like from outside: its best point, and the signs that it will never end.
import { brief, type Ending } from '../formats/certificate.ts';
import { addScaled, mapVector, maxAbs, norm, scale, subtract, type Vector } from '../linalg/vector.ts';
import { factorsOf, type PlacedFactor } from '../registry/index.ts';
import { merit } from '../solver/barrier.ts';
import type { Iteration, State } from '../solver/inner-iteration.ts';
import { kktResidual, type Iterate } from '../solver/iterate.ts';
import type { Solution } from '../solver/riptrm.ts';
import { SMALL_SLOPE } from './functions/scale.ts';
import type { Terrain } from './terrain.ts';

export interface Stop {
  readonly status: Ending;
  readonly reason: string;
}

/** An objective or a point that changes by this factor has left for infinity. */
const ENDLESS = 1e20;
/** Iterations without a lower merit, residual or μ that make a stall. */
const PATIENCE = 300;
/** Values closer than this, relatively, differ by rounding. */
const SAME = 1e-13;
/** Successive accepted steps at the largest radius that show it to be too small. */
const LONG_WALK = 50;
/** Iterations without a gain after which it is worth asking whether rounding is all that is left. */
const REST = 20;
/** An answer this many times as large as the start is checked for lying on an endless slope. */
const DISTANT = 1e4;

const clearlyBelow = (a: number, b: number): boolean => a < b - SAME * Math.abs(a);

/** A coordinate that has moved less than this share of the most may be held by constraints. */
const JITTER = 0.05;

/** The last value, if the objective loses as much with each tenfold step along a feasible path as with the first. */
function fallAlong({ problem, onto }: Terrain, x: Vector, onwards: (from: Vector) => Vector): number | undefined {
  let [point, previous] = [x, problem.evaluate(x).objective];
  let firstDrop = 0;
  for (let stretch = 10; stretch <= ENDLESS; stretch *= 10) {
    const further = onto(onwards(point));
    const values = further && problem.evaluate(further);
    if (!further || !values?.constraints.every((g) => g >= 0)) return undefined;
    const drop = previous - values.objective;
    firstDrop ||= drop;
    if (!(drop > 0 && drop >= firstDrop / 2)) return undefined;
    [point, previous] = [further, values.objective];
  }
  return previous;
}

/** Looks onwards along the way that the run has come, and towards 0, where a logarithm falls for ever. */
function findEndlessSlope(terrain: Terrain, start: Vector, x: Vector): Stop | undefined {
  const travelled = subtract(x, start);
  const least = JITTER * maxAbs(travelled);
  const rays = [travelled, mapVector(travelled, (change) => (Math.abs(change) < least ? 0 : change))];
  // Each step is taken from the last point, so that the path can bend with the manifold.
  const outwards = (ray: Vector) => (from: Vector) => addScaled(from, 9, addScaled(ray, 1, subtract(from, x)));
  const paths = [...rays.map(outwards), (from: Vector) => scale(1 / 10, from)];
  const value = paths.map((path) => fallAlong(terrain, x, path)).find((last) => last !== undefined);
  if (value === undefined) return undefined;
  return { status: 'unbounded', reason: `the objective goes on falling along a feasible path, to ${brief(value)}` };
}

export class Watch {
  /** The least objective so far; among equals, the least residual. Every iterate is feasible. */
  best: Iterate | undefined;
  /** The state of least residual. */
  closest: { readonly state: State; readonly residual: number } | undefined;
  private readonly terrain: Terrain;
  private readonly start: Vector;
  private readonly firstObjective: number;
  private readonly maxRadius: number;
  private readonly factors: readonly PlacedFactor[];
  /** The last point at which the objective had a slope of ordinary size. */
  private lastSteep: Vector | undefined;
  private leastMerit = Infinity;
  private leastResidual = Infinity;
  private idle = 0;
  private sinceOuter = 0;
  private walked = 0;

  constructor(terrain: Terrain, start: Vector, maxRadius: number) {
    this.terrain = terrain;
    this.start = start;
    this.firstObjective = terrain.problem.evaluate(start).objective;
    this.maxRadius = maxRadius;
    this.factors = factorsOf(terrain.problem.manifold);
  }

  /** Whether the largest radius is all that holds the run back. */
  get cramped(): boolean {
    return this.walked >= LONG_WALK;
  }

  /** Whether one inner loop goes on gaining a little for very long, as truncated CG does in a narrow valley. */
  get crawling(): boolean {
    return this.sinceOuter >= 2 * PATIENCE;
  }

  get resting(): boolean {
    return this.idle === REST;
  }

  /** Whether the run has already seen what a probe around x would look for. */
  isSteepNear(x: Vector): boolean {
    return this.lastSteep !== undefined && maxAbs(subtract(x, this.lastSteep)) <= 1;
  }

  /** A reason to stop, if this iteration gives one. */
  see({ before, after, decision }: Iteration): Stop | undefined {
    const { iterate } = after;
    const best = (this.best ??= before.iterate);
    const [f, bestF] = [iterate.values.objective, best.values.objective];
    const residual = kktResidual(iterate);
    if (clearlyBelow(f, bestF) || (!clearlyBelow(bestF, f) && residual < kktResidual(best))) this.best = iterate;
    if (!(this.closest && this.closest.residual <= residual)) this.closest = { state: after, residual };
    if (norm(before.iterate.values.objectiveGradient()) >= SMALL_SLOPE) this.lastSteep = before.iterate.x;
    this.walked =
      decision === 'accept' && after.radius >= this.maxRadius && this.isLong(before.iterate, iterate)
        ? this.walked + 1
        : 0;

    const value = merit(iterate, before.mu);
    const gained = decision === 'stop' || clearlyBelow(value, this.leastMerit) || residual < this.leastResidual / 2;
    this.idle = gained ? 0 : this.idle + 1;
    this.leastMerit = decision === 'stop' ? Infinity : Math.min(this.leastMerit, value);
    if (gained) this.leastResidual = Math.min(this.leastResidual, residual);
    this.sinceOuter = decision === 'stop' ? 0 : this.sinceOuter + 1;
    const overdue = this.idle >= PATIENCE || this.sinceOuter % PATIENCE === PATIENCE - 1;
    const slope = overdue ? findEndlessSlope(this.terrain, this.start, iterate.x) : undefined;
    if (slope) return slope;
    if (this.idle >= PATIENCE) return { status: 'stalled', reason: `nothing has improved for ${PATIENCE} iterations` };
    return this.escape(iterate);
  }

  /** Whether the solver's own ending hides an unbounded problem: −log x passes the gradient test far enough out. */
  reviewEnd({ status, x }: Solution): Stop | undefined {
    const settled = status === 'converged' && maxAbs(x) < DISTANT * Math.max(1, maxAbs(this.start));
    return settled ? undefined : findEndlessSlope(this.terrain, this.start, x);
  }

  private isLong(from: Iterate, to: Iterate): boolean {
    return maxAbs(subtract(to.x, from.x)) * Math.sqrt(to.x.length) >= this.maxRadius / 2;
  }

  private escape({ x, values: { objective } }: Iterate): Stop | undefined {
    const fell = `the objective fell to ${brief(objective)}`;
    if (objective < -ENDLESS * Math.max(1, Math.abs(this.firstObjective))) return { status: 'unbounded', reason: fell };
    const isHuge = maxAbs(x) > ENDLESS;
    const gone = this.factors.some(({ spec: { kind }, offset, size }) => {
      // The metric of a cone puts 0 infinitely far away.
      const isCone = kind === 'spd' || kind === 'positive';
      if (!isHuge && !isCone) return false;
      const [now, then] = [x, this.start].map((point) => maxAbs(point.subarray(offset, offset + size)));
      return now > ENDLESS * Math.max(1, then) || (isCone && now < then / ENDLESS);
    });
    if (!gone) return undefined;
    if (objective < this.firstObjective - 1)
      return { status: 'unbounded', reason: `${fell} as the point left for infinity` };
    return { status: 'stalled', reason: 'the point left for infinity without lowering the objective' };
  }
}
