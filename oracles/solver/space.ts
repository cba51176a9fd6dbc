// All that the verdicts on a solver's point need from a manifold.
import type { Numbers, Vector } from '../../src/linalg/vector.ts';
import type { ManifoldSpec } from '../../src/manifolds/spec.ts';
import { Frame } from '../geometry/frame.ts';
import { Geometry } from '../geometry/geometry.ts';
import type { Form } from '../local/form.ts';
import type { LinearMap } from '../local/linear.ts';
import { DENSE, FAR_OFF_MANIFOLD } from '../measure/tolerance.ts';

/** In coordinates that are orthonormal in the metric. A `Frame` is one. */
export interface TangentSpace {
  gradient(egrad: Numbers): Vector;
  hessian(egrad: Numbers, ehess: LinearMap, error: number): Form;
}

export interface Space {
  /** How far x is from the manifold, relative to its size. */
  defect(x: Numbers): number;
  /** Undefined where x is no point of the manifold, even roughly. */
  tangentsAt(x: Numbers): TangentSpace | undefined;
  /** The ambient distance between two points, whichever arrays stand for them. */
  separation(a: Numbers, b: Numbers): number;
}

export function spaceOf(manifold: ManifoldSpec): Space {
  const geometry = new Geometry(manifold);
  return {
    defect: (x) => geometry.defect(x),
    tangentsAt: (x) =>
      geometry.defect(x) <= FAR_OFF_MANIFOLD ? Frame.at(geometry, x, x.length > DENSE.coordinates) : undefined,
    separation: (a, b) => geometry.separation(a, b),
  };
}
