// The rules that `solve` has in place of the paper's, for the multipliers, the radius and μ. None compares numbers of
// different units. "Ipopt" is Wächter and Biegler (2006).
import { probeOf } from '../large/preconditioner.ts';
import { entrywise, EPSILON, mapVector, maxAbs, type Vector } from '../linalg/vector.ts';
import { length } from '../manifolds/manifold.ts';
import type { Iteration } from '../riptrm/inner-iteration.ts';
import type { Iterate } from '../riptrm/iterate.ts';
import { resolveOptions, type SolverOptions } from '../riptrm/options.ts';
import { scaleAt } from './progress.ts';

export type Stated = Partial<SolverOptions>;

/** An inner loop ends within this many μ, for each constraint: Ipopt's κ_ε. */
const FORCING = 10;
/** μ falls by this factor at least: Ipopt's κ_μ. */
const MU_FACTOR = 0.2;
/** Any positive number keeps the theory. This is Ipopt's η_φ. */
const ACCEPT_RATIO = 1e-8;
/** No step comes near this radius, and its square is finite. */
const NO_LIMIT = 1e100;
/** The least y·g/μ. With Ipopt's 1e-10, a constraint that comes near is seen too late. */
const LEAST_CENTRALITY = 1e-4;
/** A multiplier keeps this share of itself, as with Ipopt's τ = 0.99. A start is near a constraint within it, as there. */
const KEPT = 0.01;
/** A slack of so many roundings of x still has two digits. */
const LEAST_SLACK = 100 * EPSILON;

/**
 * The first gap mμ is the fall of the objective that is expected (Boyd and Vandenberghe, 2004, section 11.3.1): its slope
 * times the manifold's typical distance. The first radius is the paper's.
 */
export function optionsAt(start: Iterate, stated: Stated): SolverOptions {
  const { manifold, values } = start;
  const count = Math.max(1, values.constraints.length);
  const { slope, scale } = scaleAt(start);
  const distance = manifold.typicalDistance || 1;
  const own = {
    mu0: Math.min(((slope || scale || 1) * distance) / count, Number.MAX_VALUE),
    radius0: Math.min(distance / 8, stated.maxRadius ?? Infinity),
    maxRadius: NO_LIMIT,
    acceptRatio: ACCEPT_RATIO,
    gradientForcing: FORCING * Math.sqrt(count),
    complementarityForcing: FORCING * Math.sqrt(count),
  };
  return resolveOptions(manifold, { ...own, ...stated });
}

/** μ/g, but less next to a constraint. With μ/g there, each step could only double the slack. */
export function firstDuals({ manifold, values }: Iterate, mu: number): Vector {
  const slopes = values.jacobian(probeOf(manifold));
  return mapVector(
    values.constraints,
    (g, i) => mu / Math.min(Math.max(g, KEPT * Math.abs(slopes[i])), g / LEAST_CENTRALITY),
  );
}

/**
 * The paper's clipping has 1 and 1e20 in it, which depend on the units. This keeps y near μ/g instead, as Ipopt does,
 * and lets no y·g grow beyond what the stopping test allows.
 */
export const centredDuals = ({ y, values }: Iterate, dy: Vector, g: Vector, mu: number): Vector =>
  mapVector(y, (yi, i) => {
    const least = Math.max(Math.min(KEPT * yi, mu / g[i]), (LEAST_CENTRALITY * mu) / g[i]);
    const most = Math.max(yi * values.constraints[i], FORCING * mu) / g[i];
    return Math.min(Math.max(yi + dy[i], least), most);
  });

/**
 * The paper's thresholds, but the radius follows the step, which may be far shorter (Conn, Gould and Toint, 2000,
 * section 17.1). The ratio of an accepted step below √ε of the point is mostly rounding, and shrinks nothing.
 */
export function nextRadius({ before, d, decision }: Iteration, ratio: number, options: SolverOptions): number {
  const { iterate, radius } = before;
  const stepLength = length(iterate.space, d);
  if (decision !== 'accept') return options.shrinkFactor * (stepLength || radius);
  if (ratio < 1 / 4)
    return Math.max(stepLength / 2, Math.min(radius, Math.sqrt(EPSILON) * Math.min(1, maxAbs(iterate.x))));
  return ratio < 3 / 4 ? radius : Math.min(Math.max(radius, 2 * stepLength), options.maxRadius);
}

/**
 * Ipopt's superlinear rule min(κμ, μ^1.5), with ‖y∘g‖ measured against the objective's scale. It stops a little below
 * the μ that brings that within the `target`, and above one that would ask for slacks lost in the rounding of x.
 */
export function loweredMu({ manifold, x, y, values }: Iterate, mu: number, scale: number, target: number): number {
  const root = Math.sqrt(y.length);
  const superlinear = mu * Math.min(MU_FACTOR, Math.sqrt((root * mu) / scale));
  const enough = Math.min(mu * MU_FACTOR, target / (2 * root));
  const resolved = LEAST_SLACK * maxAbs(entrywise(y, values.jacobian(entrywise(x, probeOf(manifold)))));
  return Math.min(mu, Math.max(superlinear, enough, resolved));
}

/**
 * An inner loop should lower the objective by about the gap mμ of the loop before it. If it gains far more, μ was chosen
 * on a plateau, or in units that were too small, and the point would creep along the boundary. So μ rises to suit the
 * fall, as the adaptive rules of Nocedal, Wächter and Waltz (2009) let it. A bounded objective allows only so many rises.
 */
export function raisedMu(fall: number, count: number, previousMu: number): number | undefined {
  const suitable = fall / (FORCING * count);
  return suitable > FORCING * previousMu && suitable < Infinity ? suitable : undefined;
}
