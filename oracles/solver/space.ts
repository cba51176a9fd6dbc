// All that the verdicts on a solver's point need from a manifold.
import type { Numbers } from '../../src/linalg/vector.ts';
import type { ManifoldSpec } from '../../src/manifolds/spec.ts';
import { Frame } from '../geometry/frame.ts';
import { Geometry } from '../geometry/geometry.ts';
import { FAR_OFF_MANIFOLD } from '../measure/tolerance.ts';

export type TangentSpace = Pick<Frame, 'gradient' | 'hessian'>;
export type Space = Pick<Geometry, 'defect' | 'separation'> & { tangentsAt(x: Numbers): TangentSpace | undefined };

export function spaceOf(manifold: ManifoldSpec): Space {
  const geometry = new Geometry(manifold);
  const tangentsAt = (x: Numbers) =>
    geometry.defect(x) <= FAR_OFF_MANIFOLD ? Frame.at(geometry, x, false) : undefined;
  return Object.assign(geometry, { tangentsAt });
}
