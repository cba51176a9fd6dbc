// Feasibility, multipliers and the KKT residual.
import { arbitraryVector } from '../../src/linalg/arbitrary.ts';
import {
  combine,
  dot,
  mapVector,
  maxAbs,
  norm,
  padded,
  zeros,
  type Numbers,
  type Vector,
} from '../../src/linalg/vector.ts';
import { slopesNear, toleranceScale } from '../../src/problems/functions/scale.ts';
import type { Problem } from '../../src/solver/problem.ts';
import type { LocalFunction, LocalProblem } from '../barrier/local-problem.ts';
import { kktParts } from '../convergence/stationarity.ts';
import type { Estimate, Truth } from '../measure/estimate.ts';
import { DEFAULT_TOLERANCE, HARMLESS_MOVE, MARGIN, VISIBLE_FALL } from '../measure/tolerance.ts';
import { measureNoise, type Noise } from './noise.ts';
import { nonnegativeLeastSquares } from './nonnegative-least-squares.ts';
import { roundingOf } from './rounding.ts';

const PROBES = 4;
/** With more, a second fit is too slow to be worth a residual that already passes. */
const FEW_CONSTRAINTS = 200;

/** What a point is judged by. */
export interface Standard {
  /** On the KKT residual, before rounding is allowed for. */
  readonly tolerance: number;
  /** Whether the user named the tolerance. Then the digits that a point lacks are no excuse. */
  readonly stated: boolean;
  /** 1, or less for an objective of small scale. */
  readonly scale: number;
  /** A fall of the objective that no KKT point leaves to be had. */
  readonly visible: number;
  /** How far, in the metric, rounding to its printed digits may have moved the point. */
  readonly shift: number;
  /** Ways in which that rounding may have moved it. */
  readonly shifts: readonly Vector[];
  /** The most that it may have changed a function with this gradient. */
  change(gradient: Vector): number;
  /** How much of that is excused: none, if the tolerance is stated. */
  printing(gradient: Vector): number;
  readonly noise: Noise;
  /** Noise that moving the point this far would make up for hides nothing. */
  readonly harmless: number;
}

/** `written` is the point as it was given, before it was put on the manifold. */
export function standardFor(problem: Problem, local: LocalProblem, written: Numbers, stated?: number): Standard {
  const { frame } = local;
  const slopes = slopesNear(problem, frame.x);
  const scale = toleranceScale(maxAbs(slopes));
  const rounding = roundingOf(written);
  const shifts = Array.from({ length: PROBES }, (_, seed) =>
    mapVector(arbitraryVector(frame.x.length, seed), (probe, k) => rounding[k] * Math.sign(probe)),
  );
  const shift = maxAbs(shifts.map((v) => frame.length(v)));
  const change = (gradient: Vector): number =>
    shift > 0 ? dot(mapVector(combine(rounding.length, frame.duals, gradient), Math.abs), rounding) : 0;
  const size = Math.max(frame.reach, frame.squeeze * maxAbs(frame.x));
  return {
    tolerance: stated ?? DEFAULT_TOLERANCE * scale,
    stated: stated !== undefined,
    scale,
    // The median, because one probe may land near a pole.
    visible: Math.min(VISIBLE_FALL.most, VISIBLE_FALL.share * (slopes[Math.floor(slopes.length / 2)] ?? Infinity)),
    shift,
    shifts,
    change,
    printing: stated === undefined ? change : () => 0,
    noise: measureNoise(problem, local),
    harmless: Math.min(HARMLESS_MOVE.share * size, HARMLESS_MOVE.most * frame.reach),
  };
}

export const slopeOf = ({ gradient }: LocalFunction): number => norm(gradient.value);

/** To first order, how far the point lies inside each constraint. */
export const distancesInside = (local: LocalProblem, { noise }: Standard): number[] =>
  local.g.map((g, i) => (Math.abs(g.value) <= noise.g[i] ? 0 : g.value / slopeOf(g)));

/** Whether each constraint holds. */
export function constraintsHold(local: LocalProblem, { tolerance, stated, shift, noise, harmless }: Standard): Truth[] {
  return local.g.map((g, i) => {
    const slope = slopeOf(g) || 0;
    // A constraint that is small in scale is not met just because its value is small.
    const byDefault = Math.min(DEFAULT_TOLERANCE, Math.sqrt(DEFAULT_TOLERANCE) * slope) + shift * slope;
    const room = g.value + (stated ? tolerance : byDefault);
    if (!(room >= 0 || -room <= noise.g[i])) return false;
    // Where the gradient vanishes nothing gives the constraint a scale, and only the tolerance is left.
    const flat = slope <= noise.slopes[i] ? tolerance : 0;
    return room + harmless * slope + flat >= noise.g[i] || undefined;
  });
}

export const exactly = (y: Numbers): Estimate[] => Array.from(y, (value) => ({ value, error: 0 }));

/** The KKT residual without the distance from the manifold. */
export function residualOf(local: LocalProblem, y: Numbers): number {
  const { stationarity, feasibility, sign, complementarity } = kktParts(local, exactly(y));
  return norm([stationarity, feasibility, sign, complementarity].map(({ value }) => value));
}

/** The y ≥ 0, zero outside `chosen`, that makes ‖grad L‖² + Σ (y_i g_i)² least, or ‖grad L‖ if they count as `touching`. */
export function fitMultipliers(
  local: LocalProblem,
  { noise, printing }: Standard,
  chosen: readonly number[],
  touching = false,
): Vector {
  const { dimension } = local.frame;
  const rows = dimension + chosen.length;
  const columns = chosen.map((i, k) => {
    const { gradient, value } = local.g[i];
    // A gradient that is only rounding would earn a huge multiplier.
    if (slopeOf(local.g[i]) <= noise.slopes[i]) return zeros(rows);
    const gap = touching || Math.abs(value) <= noise.g[i] + printing(gradient.value) ? 0 : value;
    return padded(rows, 0, gradient.value).fill(gap, dimension + k, dimension + k + 1);
  });
  const y = zeros(local.g.length);
  nonnegativeLeastSquares(columns, padded(rows, 0, local.f.gradient.value)).forEach(
    (value, k) => (y[chosen[k]] = value),
  );
  return y;
}

/** From the constraints that a rounded point may be on. Nearby ones would take up the gradient that its rounding left. */
export function multipliersOfRounded(local: LocalProblem, standard: Standard): Vector {
  const isOn = (g: LocalFunction, i: number): boolean =>
    g.value <= standard.noise.g[i] + standard.change(g.gradient.value) + standard.tolerance * slopeOf(g);
  return fitMultipliers(
    local,
    standard,
    [...local.g.keys()].filter((i) => isOn(local.g[i], i)),
  );
}

/** From the nearby constraints first. An interior-point answer may also lean a little on distant ones. */
export function estimateMultipliers(local: LocalProblem, standard: Standard): Vector {
  const { tolerance, scale, shift, noise } = standard;
  const distances = distancesInside(local, standard);
  const reach = Math.sqrt((MARGIN * tolerance) / scale) + MARGIN * shift;
  const near = [...distances.keys()].filter((i) => distances[i] <= reach);
  const y = fitMultipliers(local, standard, near);
  // With y_i g_i within the tolerance, a distant constraint can balance no more than tolerance / distance.
  const leverage = norm(distances.map((distance) => (distance > reach ? 1 / distance : 0)));
  const value = residualOf(local, y);
  const enough = local.g.length <= FEW_CONSTRAINTS ? noise.ofGradient(y).size : tolerance;
  const helps = value > enough && value <= tolerance * Math.hypot(1, leverage) * MARGIN && leverage > 0;
  const leaning = helps ? fitMultipliers(local, standard, [...distances.keys()]) : y;
  return residualOf(local, leaning) <= tolerance ? leaning : y;
}
