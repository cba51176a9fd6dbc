// All that planting a problem needs from a manifold.
import { Geometry } from '../../oracles/geometry/geometry.ts';
import type { Vector } from '../../src/linalg/vector.ts';
import type { ManifoldSpec } from '../../src/manifolds/spec.ts';
import { chartAt } from '../cases/chart.ts';
import { tidy, tidyNumber } from '../cases/round.ts';
import { axesAt, confinement, pullOffManifold } from '../convergence/cases.ts';
import { walk } from '../geometry/cases.ts';

export type Site = ReturnType<typeof siteAt>;

/**
 * The neighbourhood of the point that is to be the solution. The manifold is nearly flat within the ambient `radius`,
 * and `needsBall` if it has an edge or grows without bound. `outward` is linear, with no slope along it at the centre.
 */
export function siteAt(manifold: ManifoldSpec, centre: number[]) {
  const [geometry, chart, isFlat] = [new Geometry(manifold), chartAt(manifold, centre), manifold.kind === 'euclidean'];
  const [{ radius, needed: needsBall }, axes] = [confinement(geometry, centre), axesAt(geometry, centre)];
  // A coordinate that does not move stays exactly on its bound.
  const moved = (v: Vector): number[] =>
    isFlat ? centre.map((c, k) => (v[k] ? tidyNumber(c + v[k], Math.abs(c) + 1) : c)) : tidy(walk(geometry, centre, v));
  const outward = pullOffManifold(geometry, centre, chart);
  return { manifold, centre, axes, chart, outward, isFlat, radius, needsBall, walk: moved };
}
