// The units that a problem has of its own. They change with the user's, so nothing that is measured in them does.
import { entrywise, mapVector, maxAbs, quotients, sum, zeros, type Vector } from '../../src/linalg/vector.ts';
import { oncePer } from '../../src/once.ts';
import { SIZE_PROBES, type LinearMap } from '../local/linear.ts';
import type { Model } from './model.ts';
import { largestOf } from '../../src/functions/shake.ts';
import { WITNESS } from './thresholds.ts';

/**
 * Lengths are refined in at most `passes`, until none changes by the factor `settled`: each pass halves an error's
 * logarithm, so twelve cover all doubles. None is over `spread` times its coordinate, which keeps four of its digits in
 * sight, or `longest` for one that may be 0, whose square must not overflow.
 */
const UNITS = { passes: 12, settled: 3, spread: 1e12, longest: 1e140 };

export interface Units {
  /** The most that L's terms change as one coordinate moves by its own size. */
  readonly objective: number;
  /** The sum of those changes. */
  readonly total: number;
  /** How far each coordinate must move to change L's terms by `objective`. */
  readonly lengths: Vector;
}

/** For each coordinate, the distance over which it changes a constraint by that constraint's size at these lengths. */
function byConstraints(model: Model, lengths: Vector): Vector {
  const [{ g, jacobian, transpose }, noise] = [model, model.noise().g];
  const weights = mapVector(jacobian.rowLengths(lengths), (terms, i) => {
    const size = Math.hypot(terms, Math.abs(g[i]) > noise[i] ? g[i] : 0);
    return size && 1 / size;
  });
  return mapVector(model.absolute(transpose.rowLengths(weights)), (rate) => rate && 1 / rate);
}

/** The same lengths, passed on through the constraints to coordinates that have none. */
function fromConstraints(model: Model, known: Vector): Vector {
  for (let pass = 0; pass < UNITS.passes && model.g.length > 0 && known.includes(0); pass++) {
    const [before, found] = [known, byConstraints(model, known)];
    known = mapVector(known, (length, k) => length || found[k]);
    if (known.every((length, k) => length === before[k])) break;
  }
  return known;
}

/** A length for every coordinate. Where nothing gives one, the user's unit stands in, and constraints pass it on. */
export const filled = oncePer((model: Model): Vector => {
  const known = fromConstraints(model, model.sizes);
  const assumed = mapVector(known, (length) => length || 1);
  const found = model.g.length > 0 && known.includes(0) ? byConstraints(model, assumed) : known;
  return mapVector(known, (length, k) => length || found[k] || 1);
});

/** From the curvatures at one point, and the sizes and slopes of that point or of one `nearby`. A `guess` saves passes. */
export function measureUnits(model: Model, y: Vector, nearby = model, guess?: Vector): Units {
  const { sizes } = nearby;
  const [slopes, own] = [nearby.steepness(y), filled(nearby)];
  // Hess L may cancel, so its terms include those of Hess f.
  const both = maxAbs(y) > 0 ? [y, zeros(y.length)] : [y];
  const curvatures: LinearMap = (over) => largestOf(both.map((z) => model.bends(z, over, SIZE_PROBES / both.length)));
  let [lengths, bends] = [sizes, curvatures(sizes)];
  const terms = (): Vector => mapVector(lengths, (length, k) => length * (slopes[k] + bends[k]));
  if (maxAbs(terms()) === 0) bends = curvatures((lengths = fromConstraints(nearby, sizes)));
  if (maxAbs(terms()) === 0) {
    // At the origin of a cone, the one length of the problem's own is that at which curvature matches slope.
    bends = curvatures(own);
    const ratio = maxAbs(entrywise(own, slopes)) / maxAbs(entrywise(own, bends));
    const factor = ratio > 0 && ratio < Infinity ? ratio : 1;
    [lengths, bends] = [own, bends].map((v) => mapVector(v, (entry) => factor * entry));
  }
  const [objective, total] = [maxAbs(terms()), sum(terms())];
  if (!(objective > 0)) return { objective: 0, total: 0, lengths: own };

  // Ruiz's equilibration (2001) of the Hessian, in which no coordinate grows past what its slope allows.
  const most = mapVector(slopes, (slope, k) =>
    Math.min(objective / slope, sizes[k] < WITNESS.tiny ? UNITS.longest : UNITS.spread * sizes[k]),
  );
  const start = mapVector(guess ?? own, (length, k) => Math.min(most[k], length));
  if (start.some((length, k) => length !== lengths[k])) bends = curvatures((lengths = start));
  for (let pass = 1, last = Infinity; ; pass++) {
    const before = lengths;
    lengths = mapVector(before, (length, k) =>
      slopes[k] + bends[k] > 0 ? Math.min(most[k], Math.sqrt((objective / bends[k]) * length)) : length,
    );
    const change = Math.max(maxAbs(quotients(lengths, before)), maxAbs(quotients(before, lengths)));
    // A change that no longer falls is the error of the probes.
    if (change < UNITS.settled || change >= last || pass === UNITS.passes) return { objective, total, lengths };
    [bends, last] = [curvatures(lengths), change];
  }
}
