// Judges of points, shared by retractions, geodesics and runs.
import { norm, type Numbers } from '../../src/linalg/vector.ts';
import type { Geometry } from './geometry.ts';
import { measure, type Allowance, type Verdict } from '../measure/verdict.ts';

export function judgeOnManifold(what: string, geometry: Geometry, z: Numbers, relative: number): Verdict {
  const defect = geometry.defect(z);
  return measure(what, defect, { allowed: relative * geometry.imbalance(z), scale: 1 }, () => [
    'a point of the manifold',
    `[${[...z].join(', ')}], off by ${defect.toPrecision(2)} (relative)`,
  ]);
}

/** Subspaces are compared as projectors, so any basis is right. */
export function judgeSamePoint(
  what: string,
  geometry: Geometry,
  expected: Numbers,
  actual: Numbers,
  allowance: Allowance,
): Verdict {
  return measure(what, geometry.separation(expected, actual), allowance, () => [[...expected], [...actual]]);
}

/** The scale of an error in either of two points. A projector moves up to twice as far as its basis. */
export const pointScale = (a: Numbers, b: Numbers): number => norm(a) + norm(b);
