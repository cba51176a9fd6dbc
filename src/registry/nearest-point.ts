// Points arrive rounded, so each is put back on its manifold before it is used.
import { InputError } from '../formats/input-error.ts';
import {
  allFinite,
  concatenate,
  EPSILON,
  norm,
  subtract,
  toVector,
  type Numbers,
  type Vector,
} from '../linalg/vector.ts';
import type { ManifoldSpec } from '../manifolds/spec.ts';
import type { Facts } from './facts.ts';
import { factorsOf, factsOf, manifoldName } from './index.ts';

/** Rounding to three digits moves a point less than this, relative to its size. */
const FAR = 1e-2;
/** Per coordinate. A point this close is left exactly as it is. */
const ROUNDING = 2 * EPSILON;

function nearestOn(facts: Facts, a: Vector): Vector | string {
  const { nearest, defect, conditioning, condition = 'it must satisfy its equations' } = facts;
  return nearest?.(a) ?? (defect(a) <= a.length * ROUNDING && conditioning?.(a) !== Infinity ? a : condition);
}

/** Some point of the manifold near `a`, however far that is; undefined outside an open set. */
export function projectPoint(manifold: ManifoldSpec, a: Vector): Vector | undefined {
  if (!allFinite(a)) return undefined;
  const parts = factorsOf(manifold).map(({ spec, offset, size }) =>
    nearestOn(factsOf(spec), a.subarray(offset, offset + size)),
  );
  return parts.every((part) => typeof part !== 'string' && allFinite(part))
    ? concatenate(parts as Vector[])
    : undefined;
}

/** The point of the manifold that `x` was rounded from. One that is far off is an InputError. */
export function ontoManifold(manifold: ManifoldSpec, x: Numbers, place: string): Vector {
  const factors = factorsOf(manifold);
  const whole = toVector(x);
  const parts = factors.map(({ spec, offset, size }, k) => {
    const given = whole.subarray(offset, offset + size);
    const facts = factsOf(spec);
    const nearest = nearestOn(facts, given);
    const subject = factors.length > 1 ? `factor ${k} of the point` : 'the point';
    const far = `${subject} is far off the manifold ${manifoldName(spec)}`;
    if (typeof nearest === 'string') throw new InputError(place, `${far}: ${nearest}`);
    const distance = norm(subtract(nearest, given));
    // A flat matrix near zero may be the small difference of larger ones.
    const yardstick = Math.max(norm(nearest), facts.turn ? 0 : FAR ** 2);
    if (distance <= FAR * yardstick)
      return distance <= ROUNDING * Math.sqrt(size) * yardstick && !facts.mirror ? given : nearest;
    const by = Number.isFinite(distance) ? `, by ${distance.toPrecision(2)}` : '';
    throw new InputError(place, `${far}${by}${facts.condition ? `: ${facts.condition}` : ''}`);
  });
  return concatenate(parts);
}
