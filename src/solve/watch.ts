// What a run looks like from outside: its best point, and the signs that it will never end.
import { brief, type Ending } from '../formats/certificate.ts';
import { maxAbs, norm, subtract, type Vector } from '../linalg/vector.ts';
import { factorsOf, type PlacedFactor } from '../registry/index.ts';
import { merit } from '../riptrm/barrier.ts';
import type { Iteration, State } from '../riptrm/inner-iteration.ts';
import { kktResidual, type Iterate } from '../riptrm/iterate.ts';
import type { Solution } from '../riptrm/outer-iteration.ts';
import { SMALL_SLOPE } from '../functions/scale.ts';
import { isUnabated, outwardPaths, type Sampler } from './outward-paths.ts';
import type { Terrain } from './terrain.ts';

export interface Stop {
  readonly status: Ending;
  readonly reason: string;
}

/** An objective or a point that changes by this factor may be leaving for infinity, which is then looked into. */
const ENDLESS = 1e20;
/** The iterations from one such look to the next. */
const LOOK_AGAIN = 50;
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

/** A fall of no more tenfold steps than this shows nothing. */
const LONG_FALL = 20;
const DEPTHS: Sampler<number> = {
  sample: (_, objective) => -objective,
  goesOn: (depths) => depths.at(-1) === Infinity || depths.at(-1) !== depths.at(-2),
};

/** `unbounded` if the objective falls as far as numbers go. A long fall that ends shows only that x is no answer. */
function findEndlessSlope(terrain: Terrain, start: Vector, x: Vector): Stop | undefined {
  let doubt: Stop | undefined;
  const height = -terrain.problem.evaluate(x).objective;
  for (const { samples, isEndless } of outwardPaths(terrain, start, x, DEPTHS)) {
    if (samples.length <= LONG_FALL || !isUnabated(samples)) continue;
    const reached = brief(-(samples.findLast(Number.isFinite) ?? NaN));
    const fall = `the objective goes on falling along a feasible path, to ${reached}`;
    if (isEndless)
      return { status: 'unbounded', reason: `${fall}, and does not slow down before double precision ends` };
    if (samples[0] === height)
      doubt = { status: 'stalled', reason: `${fall}, but that path ends, so the problem may be bounded` };
  }
  return doubt;
}

export class Watch {
  /** The least objective so far; among equals, the least residual. Every iterate is feasible. */
  best: Iterate | undefined;
  /** The state of least residual. */
  closest: { readonly state: State; readonly residual: number } | undefined;
  latest: State | undefined;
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
  private farOut = 0;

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
    const { iterate } = (this.latest = after);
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
    if (slope?.status === 'unbounded') return slope;
    if (this.idle >= PATIENCE)
      return slope ?? { status: 'stalled', reason: `nothing has improved for ${PATIENCE} iterations` };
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
    const plunged = objective < -ENDLESS * Math.max(1, Math.abs(this.firstObjective));
    const isHuge = maxAbs(x) > ENDLESS;
    const gone = this.factors.some(({ spec: { kind }, offset, size }) => {
      // The metric of a cone puts 0 infinitely far away.
      const isCone = kind === 'spd' || kind === 'positive';
      if (!isHuge && !isCone) return false;
      const [now, then] = [x, this.start].map((point) => maxAbs(point.subarray(offset, offset + size)));
      return now > ENDLESS * Math.max(1, then) || (isCone && now < then / ENDLESS);
    });
    if (gone && objective >= this.firstObjective)
      return { status: 'stalled', reason: 'the point left for infinity without lowering the objective' };
    if (!(gone || plunged) || this.farOut++ % LOOK_AGAIN > 0) return undefined;
    const slope = findEndlessSlope(this.terrain, this.start, x);
    return slope?.status === 'unbounded' ? slope : undefined;
  }
}
