// The standard that a point is held to, feasibility, and the KKT residual.
import {
  dot,
  entrywise,
  mapVector,
  maxAbs,
  norm,
  tabulate,
  zeros,
  type Numbers,
  type Vector,
} from '../../src/linalg/vector.ts';
import { once } from '../../src/once.ts';
import { arbitraryVector } from '../../src/oracle-linalg/arbitrary.ts';
import { slopesNear, toleranceScale } from '../../src/problems/functions/scale.ts';
import type { Problem } from '../../src/solver/problem.ts';
import type { LocalFunction, LocalProblem } from '../barrier/local-problem.ts';
import { kktParts } from '../convergence/stationarity.ts';
import type { Estimate, Truth } from '../measure/estimate.ts';
import type { LinearMap } from '../measure/form.ts';
import { DEFAULT_TOLERANCE, HARMLESS_MOVE, PROBING, VISIBLE_FALL } from '../measure/tolerance.ts';
import { measureNoise, type Noise } from './noise.ts';
import { roundingOf } from './rounding.ts';

const PROBES = 4;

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
  /** How far rounding to its printed digits may have moved each coordinate. */
  readonly rounding: Vector;
  /** How far, in the metric, that may have moved the point. */
  readonly shift: number;
  /** Ways in which that rounding may have moved it. */
  readonly shifts: readonly Vector[];
  /** The most that it may have changed a function with this gradient. */
  change(gradient: Vector): number;
  /** How much of that is excused: none, if the tolerance is stated. */
  printing(gradient: Vector): number;
  /** The `change` for each constraint's gradient, or for its image under a symmetric map. */
  rowChanges(map?: LinearMap): Vector;
  /** How much of the shift may lie across this constraint. Among many coordinates that is a small part. */
  shiftAcross(index: number): number;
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
    shift > 0 ? dot(mapVector(frame.lower(gradient), Math.abs), rounding) : 0;
  function changesUnder(map: LinearMap): Vector {
    if (!(shift > 0)) return zeros(local.g.length);
    if (local.hasRows) return tabulate(local.g.length, (i) => change(map(local.g[i].gradient.value)));
    const typical = local.probedLengths((signs) => map(frame.coordinates(entrywise(signs, rounding))), rounding.length);
    return mapVector(typical, (size) => PROBING.spread * size);
  }
  const ofValues = once(() => changesUnder((v) => v));
  const size = Math.max(frame.reach, frame.squeeze * maxAbs(frame.x));
  return {
    tolerance: stated ?? DEFAULT_TOLERANCE * scale,
    stated: stated !== undefined,
    scale,
    // The median, because one probe may land near a pole.
    visible: Math.min(VISIBLE_FALL.most, VISIBLE_FALL.share * (slopes[Math.floor(slopes.length / 2)] ?? Infinity)),
    rounding,
    shift,
    shifts,
    change,
    printing: stated === undefined ? change : () => 0,
    rowChanges: (map) => (map ? changesUnder(map) : ofValues()),
    shiftAcross: (i) => (frame.matrixFree ? Math.min(shift, ofValues()[i] / slopeOf(local.g[i]) || 0) : shift),
    noise: measureNoise(problem, local),
    harmless: Math.min(HARMLESS_MOVE.share * size, HARMLESS_MOVE.most * frame.reach),
  };
}

export const slopeOf = ({ slope }: LocalFunction): number => slope.value;

/** Negative where a constraint is violated, which an equality is on either side. */
export const marginOf = (local: LocalProblem, index: number, value = local.g[index].value): number =>
  local.isEquality(index) ? -Math.abs(value) : value;

/** To first order, how far the point lies inside each constraint. */
export const distancesInside = (local: LocalProblem, { noise }: Standard): number[] =>
  local.g.map((g, i) => (Math.abs(g.value) <= noise.g[i] ? 0 : marginOf(local, i) / slopeOf(g)));

/** Whether each constraint holds. */
export function constraintsHold(local: LocalProblem, standard: Standard): Truth[] {
  const { tolerance, stated, shiftAcross, noise, harmless } = standard;
  return local.g.map((g, i) => {
    const slope = slopeOf(g) || 0;
    // A constraint that is small in scale is not met just because its value is small.
    const byDefault = Math.min(DEFAULT_TOLERANCE, Math.sqrt(DEFAULT_TOLERANCE) * slope) + shiftAcross(i) * slope;
    const room = marginOf(local, i) + (stated ? tolerance : byDefault);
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
