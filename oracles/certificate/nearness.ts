// Whether a point is near its witness.
import {
  dot,
  entrywise,
  EPSILON,
  mapVector,
  maxAbs,
  norm,
  quotients,
  scale,
  subtract,
  sum,
  zeros,
  type Vector,
} from '../../src/linalg/vector.ts';
import { probesOf } from '../local/linear.ts';
import type { Truth } from '../measure/estimate.ts';
import { moveFor, type Iterate } from './iterate.ts';
import type { Model } from './model.ts';
import { fitMultipliers } from './multipliers.ts';
import { Scaled } from './scaled.ts';
import { ACTIVE_REACH, DEFAULT_TOLERANCE, MARGIN, NEAR, shareFor, WITNESS } from './thresholds.ts';
import { measureUnits, type Units } from './units.ts';

/** What a point is held to. */
export interface Standard {
  /** On the KKT residual. */
  readonly tolerance: number;
  /** Whether the user named the tolerance. Then agreeing to many digits is no excuse. */
  readonly stated: boolean;
  /** How far rounding to its printed digits may have moved each coordinate. */
  readonly printed: Vector;
}

/** From the witness's sizes, but from derivatives beside it, because at a singular minimum they all vanish. */
export function unitsBeside(given: Model, witness: Iterate): Units {
  const { model, y } = witness;
  if (model !== given && given.frame.matrixFree) return measureUnits(given, y, model, witness.units.lengths);
  const step = scale(NEAR.digits, entrywise(model.sizes, probesOf(model.sizes.length)[0]));
  return measureUnits(given.movedTo(given.pointAt(step)) ?? given, y, model);
}

/** What an error in a coordinate is compared with. One that is zero, or nearly, borrows the length of its unit, up to `most`. */
export const yardsticksOf = ({ sizes }: Model, { lengths }: Units, most = 1): Vector =>
  mapVector(sizes, (size, k) => Math.max(size, (size > 0 ? NEAR.small : 1) * Math.min(most, lengths[k])));

const printedIn = (model: Model, { printed }: Standard): Vector =>
  maxAbs(printed) > 0 ? model.magnitudes(printed, (a) => model.frame.coordinates(a)) : zeros(model.sizes.length);

/** Printing excuses no more than this share of a coordinate, which is a third of what is near. */
const MOST_PRINTED = 1e-3;

/** How far each coordinate may be off and still agree to seven digits, or in all but the last that was printed. */
export function lastDigits(model: Model, { lengths }: Units, standard: Standard): Vector {
  const shown = printedIn(model, standard);
  return mapVector(model.sizes, (size, k) => {
    const own = standard.stated ? 0 : Math.max(size, Math.min(1, lengths[k]));
    return NEAR.digits * own + Math.min(10 * shown[k], MOST_PRINTED * own);
  });
}

/** A witness, and how near the point is to it. */
export interface Found {
  readonly witness: Iterate;
  readonly units: Units;
  /** Undefined where rounding leaves the witness too vague to tell. */
  readonly near: Truth;
  /** Whether its residual or its objective is within the tolerance, in the user's units. */
  readonly isSmall: boolean;
  /** The least stated tolerance at which it would be near. */
  readonly needed: number;
}

/** The most by which the point is inside half of a slack that the witness has, as on the other side of a narrow band. */
function lostSlack(given: Model, { model, scaled }: Iterate, standard: Standard): number {
  const [slack, shown] = [scaled.slack(), model.jacobian.rowLengths(printedIn(model, standard))];
  const isLost = (g: number, i: number): boolean => g > MARGIN * slack[i] && !(given.g[i] >= g - 2 * shown[i]);
  return maxAbs(mapVector(model.g, (g, i) => (isLost(g, i) ? Math.max(0, g / 2 - given.g[i]) : 0)));
}

const bendOf = ({ model, y }: Iterate, move: Vector): number =>
  maxAbs(move) > 0 ? Math.abs(dot(move, model.hessL(y).apply(move))) || 0 : 0;

/** Whether the KKT residual is within the tolerance in the problem's own units, as it is on the central path. */
function isCentred(given: Model, { lengths, objective }: Units): boolean {
  const y = fitMultipliers(new Scaled(given, lengths), ACTIVE_REACH);
  const parts = [entrywise(given.absolute(given.gradL(y)), lengths), entrywise(y, given.g)];
  return parts.every((part) => maxAbs(part) <= DEFAULT_TOLERANCE * objective);
}

/** The terms by which a move from the witness changes the objective, without their signs. */
const costOf = (witness: Iterate, move: Vector): number =>
  sum(entrywise(witness.y, witness.model.jacobian.times(move)).map(Math.abs)) + bendOf(witness, move);

/** Far from the origin, a function may change its shape within the last digits of a point. */
function keepsShape(given: Model, { model, y }: Iterate, d: Vector, tolerance: number): boolean {
  const [here, there] = [given, model].map((at) => {
    const v = at.frame.coordinates(model.frame.expand(d));
    return dot(v, at.hessL(y).apply(v));
  });
  return !(Math.abs(here - there) > Math.max(tolerance, shareFor(tolerance) * Math.abs(there)));
}

/** `residual` is the point's own, with the multipliers that suit it best. */
export function judgeNearness(given: Model, witness: Iterate, standard: Standard, residual: number): Found {
  const units = unitsBeside(given, witness);
  const { model } = witness;
  const { tolerance, stated } = standard;
  const [share, noise] = [shareFor(tolerance), norm(witness.noise)];
  const d = model.frame.coordinates(subtract(given.x, model.x));
  const [off, vague, digits] = [model.absolute(d), moveFor(witness.error, units), lastDigits(model, units, standard)];
  const isExcused = keepsShape(given, witness, d, tolerance);
  const unexcused = mapVector(d, (entry, k) => (isExcused && off[k] <= digits[k] + vague[k] ? 0 : entry));
  // Along a valley, part of a move costs more than the whole.
  const [cost, lost] = [Math.min(costOf(witness, unexcused), costOf(witness, d)), lostSlack(given, witness, standard)];

  /** The least tolerance that the problem's own units allow. A `loose` one is stated in the user's, so they count too. */
  function leastTolerance(loose: boolean): number {
    const yardsticks = loose ? model.trusted : yardsticksOf(model, units);
    const ofObjective = loose ? costOf(witness, d) / Math.max(units.total, 1) : cost && cost / units.total;
    const ofSlack = lost && (loose ? lost : Infinity);
    return Math.max(ofSlack, Math.max(maxAbs(quotients(off, yardsticks)) ** 2, ofObjective) / NEAR.root ** 2);
  }
  // A coordinate that is near 0 has no digits to agree in. It is held closer, unless a barrier explains its error.
  const small = mapVector(unexcused, (entry, k) => (off[k] > share * model.sizes[k] ? entry : 0));
  const isClose =
    tolerance > DEFAULT_TOLERANCE
      ? leastTolerance(true) <= tolerance
      : leastTolerance(false) <= DEFAULT_TOLERANCE &&
        (bendOf(witness, small) <= (NEAR.small * share) ** 2 * units.objective || isCentred(given, units));
  const isWithin = stated ? maxAbs(unexcused) === 0 : cost <= tolerance;
  // A yes must hold with rounding against the point, and a no with rounding in its favour.
  const vagueness = maxAbs(quotients(vague, yardsticksOf(model, units, Infinity)));
  const rounding = scale(WITNESS.ulps ** 2 * EPSILON, model.resolution);
  const isSharp = vague.every(
    (error, k) => error <= NEAR.digits * Math.max(model.sizes[k], units.lengths[k]) + rounding[k],
  );
  const isSure = vagueness <= share && ((isWithin && (isSharp || noise <= tolerance)) || residual + noise <= tolerance);
  const mayBe = isClose && (isWithin || residual - noise <= tolerance);
  return {
    witness,
    units,
    near: (isClose && isSure) || (mayBe ? undefined : false),
    isSmall: residual <= tolerance || (!stated && isWithin),
    needed: Math.max(residual + noise, leastTolerance(true), (vagueness / NEAR.root) ** 2, DEFAULT_TOLERANCE),
  };
}
