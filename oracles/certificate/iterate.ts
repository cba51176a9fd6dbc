// The check of a witness: whether the KKT conditions hold to rounding, entry by entry, so that no unit matters.
import {
  add,
  allFinite,
  EPSILON,
  mapVector,
  maxAbs,
  quotients,
  scale,
  zeros,
  type Vector,
} from '../../src/linalg/vector.ts';
import { probed } from '../local/linear.ts';
import { spanOf, type Span } from '../local/span.ts';
import type { Model } from './model.ts';
import { fitMultipliers, withoutRounding } from './multipliers.ts';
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
  /** In the model's coordinates, a small share of the allowance at the point where the search began. No less is ever asked. */
  readonly floor: Vector;
  /** The largest ratio of an error to its allowance. */
  readonly ratio: number;
}

export const ratioOf = (model: Model, residual: Vector, allowance: Vector): number =>
  maxAbs(mapVector(model.absolute(residual), (error, k) => error && error / allowance[k]));

/** How far each coordinate must move to make up for this error in grad L. */
export const moveFor = (errors: Vector, { lengths, objective }: Units): Vector =>
  mapVector(errors, (error, k) => error && ((error * lengths[k]) / objective) * lengths[k]);

/** A sum is known to ε times its terms, and a function to ε|x| times its slope (Oettli and Prager, 1964). */
function roundingOf({ model, size, times }: Scaled, span: Span, y: Vector, noise: Vector): Vector {
  const moved = model.absolute(model.bends(y).rowLengths(model.resolution));
  const terms = add(model.steepness(y), allFinite(moved) ? moved : zeros(size));
  const own = times(mapVector(terms, (term, k) => WITNESS.ulps * EPSILON * term + WITNESS.noises * noise[k]));
  // The multipliers pass an error on to the other coordinates of their constraints.
  const passed = span.basis?.length === 0 ? own : model.absolute(probed(span.without, 3).rowLengths(own));
  return mapVector(own, (error, k) => Math.max(error, passed[k]));
}

/** Tests the multipliers nearest to `guess` that hold these constraints. */
export function iterateOn(scaled: Scaled, units: Units, held: number[], guess: Vector, least?: Vector): Iterate {
  const { model, times } = scaled;
  const span = spanOf(scaled, held);
  const rough = zeros(guess.length);
  for (const i of held) rough[i] = guess[i];
  const y = model.clipped(held.length > 0 ? add(rough, span.fit(times(model.gradL(rough)))) : rough);
  const [residual, noise] = [times(model.gradL(y)), model.noise().ofGradient(y)];
  const [own, slack] = [roundingOf(scaled, span, y, noise), scaled.slack()];
  const floor = least ?? scale(Math.sqrt(EPSILON), quotients(own, scaled.unit));
  // A linear solve mixes a little of every coordinate into one that should be 0.
  const mixed = Math.sqrt(EPSILON) * maxAbs(own);
  const allowance = mapVector(times(floor), (size, k) =>
    Math.max(size, own[k], model.sizes[k] < WITNESS.tiny ? mixed : 0),
  );
  const error = mapVector(model.absolute(residual), (size, k) => Math.max(size, own[k]) / scaled.unit[k]);
  const misses = mapVector(model.g, (g, i) => (g < 0 || y[i] !== 0 || model.isEquality[i] ? g && g / slack[i] : 0));
  const ratio = allFinite(allowance) ? Math.max(ratioOf(model, residual, allowance), maxAbs(misses)) : NaN;
  return { model, units, scaled, held, span, y, residual, noise, allowance, error, floor, ratio };
}

/**
 * Guesses the active set: a constraint within `reach` is held if its force would carry the point onto it, against the largest
 * curvature. The multipliers of an `earlier` point serve only to measure the units.
 */
export function iterateAt(
  model: Model,
  earlier: Pick<Iterate, 'y' | 'scaled'> & { floor?: Vector },
  reach = ACTIVE_REACH,
): Iterate {
  const units = measureUnits(model, withoutRounding(earlier.scaled, earlier.y));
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
  if (model.rows) held.sort((i, j) => distance(i) - distance(j));
  return iterateOn(scaled, units, held, guess, earlier.floor);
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
  const changes = model.absolute(model.bends(zeros(y.length)).rowLengths(units.lengths));
  return hidden.every((k) => !(slopes[k] > PLAIN.change * changes[k]));
}
