import { norm, type Numbers } from '../../../src/linalg/vector.ts';
import type { Geometry } from '../../geometry/geometry.ts';
import { HORIZON } from '../../measure/tolerance.ts';
import { isBent } from './reading.ts';

/**
 * How far out a point lies, in decades: by its size, its nearness to the edge of a cone, or its conditioning.
 * An edge that a geodesic can reach is not far.
 */
export function remoteness({ factors }: Geometry, x: Numbers): number {
  const sizes = factors.flatMap(({ facts, of }) => {
    if (facts.reach) return [];
    const conditioning = isBent(facts) ? (facts.conditioning?.(of(x)) ?? 1) : 1;
    return [1 / (facts.edge?.(of(x)) ?? 1), conditioning ** HORIZON.conditioning];
  });
  return Math.log10(Math.max(1, norm(x), ...sizes));
}
