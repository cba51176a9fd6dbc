// The check of a witness: whether the KKT conditions hold to rounding, entry by entry, so that no unit matters.
import { add, addScaled, allFinite, areEqual, entrywise, EPSILON } from '../../src/linalg/vector.ts';
import { mapVector, maxAbs, scale, zeros, type Vector } from '../../src/linalg/vector.ts';
import { spanOf, type Span } from '../local/span.ts';
import type { Model } from './model.ts';
import { fitMultipliers } from './multipliers.ts';
import { Scaled } from './scaled.ts';
import { ACTIVE_REACH, MARGIN, WITNESS } from './thresholds.ts';
import { measureUnits, type Units } from './units.ts';

/** A point with multipliers. Vectors are in the coordinates of `scaled`. */
export interface Iterate {
  readonly model: Model;
  readonly units: Units;
  readonly scaled: Scaled;
  /** The constraints that are taken to be active. No other has a multiplier. */
  readonly held: readonly number[];
  readonly span: Span;
  readonly y: Vector;
  /** grad L */
  readonly residual: Vector;
  /** The rounding error of each of the model's coordinates of grad L, as measured. */
  readonly noise: Vector;
  /** What rounding explains of each coordinate of `residual`. */
  readonly allowance: Vector;
  /** In the model's coordinates, how large grad L may truly be. */
  readonly error: Vector;
  /** The largest ratio of an error to its allowance. */
  readonly ratio: number;
}

export const ratioOf = (model: Model, residual: Vector, allowance: Vector): number =>
  maxAbs(mapVector(model.absolute(residual), (error, k) => error && error / allowance[k]));

/** How far each coordinate must move to make up for this error in grad L. */
export const moveFor = (errors: Vector, { lengths, objective }: Units): Vector =>
  mapVector(errors, (error, k) => error && ((error * lengths[k]) / objective) * lengths[k]);

/** A sum is known to ε times its terms, and a function to ε|x| times its slope (Oettli and Prager, 1964). */
function allowanceOf({ model, times }: Scaled, y: Vector, noise: Vector): Vector {
  const terms = add(model.steepness(y), model.bends(y, model.resolution));
  return times(addScaled(scale(WITNESS.ulps * EPSILON, terms), WITNESS.noises, noise));
}

function checked(scaled: Scaled, units: Units, held: readonly number[], span: Span, y: Vector): Iterate {
  const { model, times } = scaled;
  const [residual, noise] = [times(model.gradL(y)), model.noise().ofGradient(y)];
  const [allowance, slack] = [allowanceOf(scaled, y, noise), scaled.slack()];
  const error = mapVector(model.absolute(residual), (size, k) => Math.max(size, allowance[k]) / scaled.unit[k]);
  const misses = mapVector(model.g, (g, i) => (g < 0 || y[i] !== 0 || model.isEquality[i] ? g && g / slack[i] : 0));
  const ratio = allFinite(allowance) ? Math.max(ratioOf(model, residual, allowance), maxAbs(misses)) : NaN;
  return { model, units, scaled, held, span, y, residual, noise, allowance, error, ratio };
}

/** Tests the multipliers nearest to `guess` that hold these constraints. */
export function iterateOn(scaled: Scaled, units: Units, held: readonly number[], guess: Vector): Iterate {
  const [{ model, times, lengths }, span, rough] = [scaled, spanOf(scaled, held), zeros(guess.length)];
  for (const i of held) rough[i] = guess[i];
  const y = model.clipped(held.length > 0 ? add(rough, span.fit(times(model.gradL(rough)))) : rough);
  const fitted = checked(scaled, units, held, span, y);
  // What a fit leaves of a multiplier that is 0 may be the only term of its equation, and then never passes for rounding.
  const least = EPSILON * maxAbs(entrywise(y, lengths));
  const cleared = mapVector(y, (yi, i) => (Math.abs(yi) * lengths[i] > least ? yi : 0));
  const other = fitted.ratio <= 1 || areEqual(cleared, y) ? fitted : checked(scaled, units, held, span, cleared);
  return other.ratio < fitted.ratio ? other : fitted;
}

type Earlier = Pick<Iterate, 'y'> & Partial<Iterate>;

/**
 * Guesses the active set: a constraint within `reach` is held if its force would carry the point onto it, against the largest
 * curvature. What is known from `earlier` serves only to measure the units.
 */
export function iterateAt(model: Model, earlier: Earlier, reach = ACTIVE_REACH): Iterate {
  const units = measureUnits(model, earlier.y, model, model.frame.matrixFree ? earlier.units?.lengths : undefined);
  const scaled = new Scaled(model, units.lengths);
  const { lengths, length } = scaled;
  const [guess, slack] = [fitMultipliers(scaled, reach), scaled.slack()];
  const distance = (i: number): number =>
    model.isEquality[i] ? -Number.MAX_VALUE : (model.g[i] - slack[i]) / lengths[i];
  const isHeld = (i: number): boolean =>
    lengths[i] > 0 &&
    (model.isEquality[i] === 1 ||
      (guess[i] > 0 && guess[i] * lengths[i] * length ** 2 >= distance(i) * units.objective));
  const held = [...guess.keys()].filter(isHeld);
  // Of constraints with the same gradient, a span keeps the first.
  if (model.rows) held.sort((i, j) => distance(i) - distance(j));
  return iterateOn(scaled, units, held, guess);
}

/**
 * A slope is plain above these shares of the steepest one, and of its own change over a unit. Below the first it may be
 * rounding, and below the second a move that is near would take it away.
 */
const PLAIN = { slope: 1e-12, change: 1e-3 };

/**
 * Whether the point is a KKT point to rounding, by a test that it could have failed. Towards a cusp the multipliers grow
 * until their rounding alone hides a plain slope of the objective.
 */
export function isWitness({ model, scaled, units, allowance, ratio, y }: Iterate): boolean {
  if (!(ratio <= 1)) return false;
  const slopes = model.absolute(model.gradient);
  const least = PLAIN.slope * maxAbs(slopes);
  const hidden = [...slopes.keys()].filter(
    (k) => slopes[k] > least && MARGIN * allowance[k] > slopes[k] * scaled.unit[k],
  );
  if (hidden.length === 0 || maxAbs(y) === 0) return true;
  const changes = model.bends(zeros(y.length), units.lengths);
  return hidden.every((k) => !(slopes[k] > PLAIN.change * changes[k]));
}
