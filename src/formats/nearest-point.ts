// Points arrive rounded, so each is put back on its manifold before it is used.
import { determinant, polarFactor, singularSystem, symmetricEigen } from '../linalg/decompositions.ts';
import { column, scaleColumns, skewPart, symmetricPart, timesTranspose } from '../linalg/matrix.ts';
import {
  allFinite,
  concatenate,
  EPSILON,
  norm,
  subtract,
  tabulate,
  toVector,
  type Numbers,
  type Vector,
} from '../linalg/vector.ts';
import { InputError } from './input-error.ts';
import { factorsOf, manifoldName, type FactorSpec, type ManifoldSpec } from './manifold.ts';

/** Rounding to three digits moves a point less than this, relative to its size. */
const FAR = 1e-2;
/** Per coordinate. A point this close is left exactly as it is. */
const ROUNDING = 2 * EPSILON;

/** The nearest point, or the condition that no small change can meet. */
function nearestOn(spec: FactorSpec, a: Vector): Vector | string {
  const { n } = spec;
  switch (spec.kind) {
    case 'euclidean':
      return a;
    case 'symmetric':
      return symmetricPart(a, n);
    case 'skew':
      return skewPart(a, n);
    case 'positive':
      return a.every((entry) => entry > 0) ? a : 'every entry must be positive';
    case 'spd':
      return symmetricEigen(a, n).values[0] > 0 ? symmetricPart(a, n) : 'it is not positive definite';
    case 'sphere':
    case 'oblique': {
      const p = a.length / n;
      return scaleColumns(
        a,
        tabulate(p, (j) => 1 / norm(column(a, p, j))),
      );
    }
    case 'hyperbolic':
      return concatenate([[Math.hypot(1, norm(a.subarray(1)))], a.subarray(1)]);
    case 'rotations':
      return determinant(a, n) > 0 ? polarFactor(a, n) : 'its determinant must be 1';
    case 'stiefel':
    case 'grassmann':
      return polarFactor(a, n);
    case 'fixed-rank': {
      const { left, values, right } = singularSystem(a, n);
      if (!(values[spec.rank - 1] > a.length * ROUNDING * values[0])) return `its rank is below ${spec.rank}`;
      const kept = values.map((value, k) => (k < spec.rank ? value : 0));
      return timesTranspose(scaleColumns(left, kept), right, values.length);
    }
  }
}

const CONDITIONS: Partial<Record<FactorSpec['kind'], string>> = {
  sphere: 'its length must be 1',
  oblique: 'its columns must have length 1',
  stiefel: 'its columns must be orthonormal, and a flat list goes row by row',
  grassmann: 'its columns must be orthonormal, and a flat list goes row by row',
  rotations: 'its columns must be orthonormal',
  hyperbolic: 'the first entry must be the root of 1 plus the squares of the others',
};

/** Some point of the manifold near `a`, however far that is; undefined outside an open set. */
export function projectPoint(manifold: ManifoldSpec, a: Vector): Vector | undefined {
  if (!allFinite(a)) return undefined;
  const parts = factorsOf(manifold).map(({ spec, offset, size }) => nearestOn(spec, a.subarray(offset, offset + size)));
  return parts.every((part) => typeof part !== 'string' && allFinite(part))
    ? concatenate(parts as Vector[])
    : undefined;
}

/** The point of the manifold that `x` was rounded from. One that is far off is an InputError. */
export function ontoManifold(manifold: ManifoldSpec, x: Numbers, place: string): Vector {
  const factors = factorsOf(manifold);
  const parts = factors.map(({ spec, offset, size }, k) => {
    const given = toVector(x.slice(offset, offset + size));
    const nearest = nearestOn(spec, given);
    const subject = factors.length > 1 ? `factor ${k} of the point` : 'the point';
    const far = `${subject} is far off the manifold ${manifoldName(spec)}`;
    if (typeof nearest === 'string') throw new InputError(place, `${far}: ${nearest}`);
    const distance = norm(subtract(nearest, given));
    // A flat matrix near zero may be the small difference of larger ones.
    const yardstick = Math.max(norm(nearest), spec.kind === 'symmetric' || spec.kind === 'skew' ? FAR ** 2 : 0);
    if (distance <= FAR * yardstick)
      return distance <= ROUNDING * Math.sqrt(size) * yardstick && spec.kind in CONDITIONS ? given : nearest;
    const condition =
      CONDITIONS[spec.kind] ??
      (spec.kind === 'fixed-rank'
        ? `its rank is above ${spec.rank}`
        : `it must be ${spec.kind === 'skew' ? 'skew-' : ''}symmetric`);
    throw new InputError(
      place,
      `${far}${Number.isFinite(distance) ? `, by ${distance.toPrecision(2)}` : ''}: ${condition}`,
    );
  });
  return concatenate(parts);
}
