// Feasibility, multipliers and the KKT residual.
import { arbitraryVector } from '../../src/linalg/arbitrary.ts';
import type { Problem } from '../../src/functions/problem.ts';
import { mapVector, maxAbs, norm, padded, zeros, type Numbers, type Vector } from '../../src/linalg/vector.ts';
import { toleranceScale, typicalSlope } from '../../src/functions/scale.ts';
import type { Estimate } from '../estimate.ts';
import type { Local, Site } from '../site.ts';
import { kktParts } from '../stationarity.ts';
import { nonnegativeLeastSquares } from './nonnegative-least-squares.ts';
import { roundingOf } from './rounding.ts';
import { DEFAULT_TOLERANCE, likelyError, MARGIN } from './thresholds.ts';

const PROBES = 4;
/** With more, a second fit is too slow to be worth a residual that already passes. */
const FEW_CONSTRAINTS = 200;

/** What a point is judged by. */
export interface Standard {
  /** On the KKT residual, before rounding is allowed for. */
  readonly tolerance: number;
  /** Whether the user named the tolerance. Then the digits that a point lacks are no excuse. */
  readonly stated: boolean;
  /** The objective's typical slope near the point. */
  readonly slope: number;
  /** 1, or less for an objective of small scale. */
  readonly scale: number;
  /** How far, in the metric, rounding to its printed digits may have moved the point. */
  readonly shift: number;
}

/** `written` is the point as it was given, before it was put on the manifold. */
export function standardFor(problem: Problem, site: Site, written: Numbers, stated?: number): Standard {
  const { frame } = site;
  const probes = Array.from({ length: PROBES }, (_, seed) => arbitraryVector(frame.x.length, seed));
  const slope = typicalSlope(problem, frame.x);
  const scale = toleranceScale(slope);
  const rounding = roundingOf(written);
  const shift = maxAbs(
    probes.map((probe) => frame.length(mapVector(rounding, (half, k) => half * Math.sign(probe[k])))),
  );
  return { tolerance: stated ?? DEFAULT_TOLERANCE * scale, stated: stated !== undefined, slope, scale, shift };
}

export const slopeOf = ({ gradient }: Local): number => norm(gradient.value);

/** To first order, how far the point lies inside the constraint. */
export const distanceInside = (site: Site, g: Local): number =>
  Math.abs(g.value) <= likelyError(site, g.error) ? 0 : g.value / slopeOf(g);

export function violatedConstraints(site: Site, { tolerance, stated, shift }: Standard): number[] {
  function holds(g: Local): boolean {
    const slope = slopeOf(g) || 0;
    // A constraint that is small in scale is not met just because its value is small.
    const byDefault = Math.min(DEFAULT_TOLERANCE, Math.sqrt(DEFAULT_TOLERANCE) * slope) + shift * slope;
    return g.value >= 0 || -g.value <= (stated ? tolerance : byDefault) + likelyError(site, g.error);
  }
  return [...site.g.keys()].filter((i) => !holds(site.g[i]));
}

export const exactly = (y: Numbers): Estimate[] => Array.from(y, (value) => ({ value, error: 0 }));

/** The KKT residual without the distance from the manifold, the rounding error in it, and ‖grad L‖. */
export function residualOf(site: Site, y: Numbers) {
  const { stationarity, feasibility, sign, complementarity } = kktParts(site, exactly(y));
  const parts = [stationarity, feasibility, sign, complementarity];
  return {
    value: norm(parts.map(({ value }) => value)),
    noise: norm(parts.map(({ error }) => likelyError(site, error))),
    stationarity: stationarity.value,
  };
}

/** The y ≥ 0, zero outside `chosen`, that makes ‖grad L‖² + Σ (y_i g_i)² least. */
function fitMultipliers(site: Site, chosen: readonly number[]): Vector {
  const { dimension } = site.frame;
  const rows = dimension + chosen.length;
  const columns = chosen.map((i, k) => {
    const { gradient, value } = site.g[i];
    // A gradient that is only rounding would earn a huge multiplier.
    if (slopeOf(site.g[i]) <= likelyError(site, gradient.error)) return zeros(rows);
    return padded(rows, 0, gradient.value).fill(value, dimension + k, dimension + k + 1);
  });
  const y = zeros(site.g.length);
  nonnegativeLeastSquares(columns, padded(rows, 0, site.f.gradient.value)).forEach(
    (value, k) => (y[chosen[k]] = value),
  );
  return y;
}

/** From the nearby constraints first. An interior-point answer may also lean a little on distant ones. */
export function estimateMultipliers(site: Site, { tolerance, scale, shift }: Standard): Vector {
  const distances = site.g.map((g) => distanceInside(site, g));
  const reach = Math.sqrt((MARGIN * tolerance) / scale) + MARGIN * shift;
  const near = [...distances.keys()].filter((i) => distances[i] <= reach);
  const y = fitMultipliers(site, near);
  // With y_i g_i within the tolerance, a distant constraint can balance no more than tolerance / distance.
  const leverage = norm(distances.map((distance) => (distance > reach ? 1 / distance : 0)));
  const { value, noise } = residualOf(site, y);
  const enough = site.g.length <= FEW_CONSTRAINTS ? noise : tolerance;
  const helps = value > enough && value <= tolerance * Math.hypot(1, leverage) * MARGIN && leverage > 0;
  return helps ? fitMultipliers(site, [...distances.keys()]) : y;
}
