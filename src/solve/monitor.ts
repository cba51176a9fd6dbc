// What a run looks like from outside: its best point, and the signs that it will never end.
import { brief } from '../formats/certificate.ts';
import { arbitraryVector } from '../linalg/arbitrary.ts';
import { entrywise, maxAbs, type Vector } from '../linalg/vector.ts';
import { length } from '../manifolds/manifold.ts';
import { factorsOf } from '../registry/index.ts';
import { merit } from '../riptrm/barrier.ts';
import type { Stop } from './answer.ts';
import type { Pass } from './iterate.ts';
import type { Reduced } from './reduced.ts';
import { DIVERGING, findEndlessSlope } from './unbounded.ts';

/** The iterations from one look for an endless slope to the next. A look takes thousands of evaluations. */
const LOOK_AGAIN = 50;
/** Iterations without a lower merit, residual or μ that make a stall. It trades a stalled run's time against giving up early. */
const PATIENCE = 300;
/** Values closer than this, relatively, differ by the rounding of some hundreds of operations. */
const SAME = 1e-13;
/** An answer this many times as large as the start is checked for lying on an endless slope: 1/x has slope 1e-8 at 1e4. */
const DISTANT = 1e4;

/**
 * Constraints that `pull` so many times as hard as the objective are pulling against each other. H then has lost the
 * Lagrangian's curvature to rounding, and a run whose residual has not halved in so many `iterations` would only crawl.
 */
const DEPENDENCE = { pull: 1e5, iterations: 30 };

const clearlyBelow = (a: number, b: number): boolean => a < b - SAME * Math.abs(a);
const objectiveOf = (pass: Pass): number => pass.iteration.after.iterate.values.objective;
const pointOf = (pass: Pass): Vector => entrywise(pass.reduced.units, pass.iteration.after.iterate.x);

/** Says so if the multipliers are growing without bound, as they do where the active gradients are dependent. */
export function dependenceAt({ iteration, scale }: Pass): string | undefined {
  const { space, values, y } = iteration.after.iterate;
  const slope = (egrad: Vector): number => length(space, space.gradient(egrad));
  const pull = slope(values.jacobianTranspose(entrywise(y, arbitraryVector(y.length, 0))));
  if (!(pull > Math.max(scale, DEPENDENCE.pull * slope(values.objectiveGradient())))) return undefined;
  return `the multipliers have grown to ${brief(maxAbs(y))} and nearly cancel, so the active constraints' gradients are dependent here, and the minimum may be no KKT point`;
}

export class Monitor {
  /** The least objective so far; among equals, the least residual. Every iterate is feasible. */
  best: Pass | undefined;
  /** Iterations since the residual last halved or the merit clearly fell. */
  idle = 0;
  /** In the user's units. */
  private readonly region: () => Reduced;
  private readonly start: Vector;
  private readonly firstObjective: number;
  private mu = NaN;
  private leastMerit = Infinity;
  private leastResidual = Infinity;
  private sinceGain = 0;
  private sinceOuter = 0;
  private farOut = 0;

  constructor(region: () => Reduced, start: Vector, firstObjective: number) {
    this.region = region;
    this.start = start;
    this.firstObjective = firstObjective;
  }

  /** A reason to stop, if this iteration gives one. */
  see(pass: Pass): Stop | undefined {
    const { iterate, mu } = pass.iteration.after;
    const [f, bestF] = [objectiveOf(pass), objectiveOf((this.best ??= pass))];
    if (clearlyBelow(f, bestF) || (!clearlyBelow(bestF, f) && pass.residual < this.best.residual)) this.best = pass;

    if (mu !== this.mu) [this.mu, this.leastMerit, this.sinceOuter] = [mu, merit(pass.iteration.before.iterate, mu), 0];
    const value = merit(iterate, mu);
    const hasHalved = pass.residual < this.leastResidual / 2;
    if (hasHalved) this.leastResidual = pass.residual;
    this.sinceGain = hasHalved ? 0 : this.sinceGain + 1;
    this.idle = hasHalved || clearlyBelow(value, this.leastMerit) ? 0 : this.idle + 1;
    this.leastMerit = Math.min(this.leastMerit, value);

    const isStuck = Math.min(this.idle, ++this.sinceOuter) >= PATIENCE;
    const slope = isStuck || this.sinceOuter % PATIENCE === 0 ? this.endlessSlope(pointOf(pass)) : undefined;
    if (slope?.status === 'unbounded') return slope;
    if (isStuck) return slope ?? { status: 'stalled', reason: `nothing has improved for ${PATIENCE} iterations` };
    if (this.sinceGain >= DEPENDENCE.iterations && dependenceAt(pass))
      return this.endlessSlope(pointOf(pass)) ?? { status: 'stalled', reason: 'the residual has stopped falling' };
    return this.divergence(pass);
  }

  /** Whether the method's own ending hides an unbounded problem. */
  reviewEnd(x: Vector, isConverged: boolean): Stop | undefined {
    return isConverged && maxAbs(x) < DISTANT * Math.max(1, maxAbs(this.start)) ? undefined : this.endlessSlope(x);
  }

  private endlessSlope(x: Vector): Stop | undefined {
    return findEndlessSlope(this.region(), this.start, x);
  }

  private divergence(pass: Pass): Stop | undefined {
    const [x, objective] = [pointOf(pass), objectiveOf(pass)];
    const plunged = objective < -DIVERGING * Math.max(1, Math.abs(this.firstObjective));
    const gone = factorsOf(pass.reduced.problem.manifold).some(({ spec: { kind }, offset, size }) => {
      const [now, then] = [x, this.start].map((point) => maxAbs(point.subarray(offset, offset + size)));
      // The metric of these cones puts 0 infinitely far away.
      return now > DIVERGING * Math.max(1, then) || ((kind === 'spd' || kind === 'positive') && now < then / DIVERGING);
    });
    if (gone && objective >= this.firstObjective)
      return { status: 'stalled', reason: 'the point left for infinity without lowering the objective' };
    if (!(gone || plunged) || this.farOut++ % LOOK_AGAIN > 0) return undefined;
    const slope = this.endlessSlope(x);
    return slope?.status === 'unbounded' ? slope : undefined;
  }
}
