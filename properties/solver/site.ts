// All that planting a problem needs from a manifold.
import { Geometry } from '../../oracles/geometry/geometry.ts';
import type { Polynomial } from '../../src/formats/problem.ts';
import type { Vector } from '../../src/linalg/vector.ts';
import type { ManifoldSpec } from '../../src/manifolds/spec.ts';
import { chartAt, type Chart } from '../cases/chart.ts';
import { tidy, tidyNumber } from '../cases/round.ts';
import { axesAt, confinement, pullOffManifold } from '../convergence/cases.ts';
import { walk } from '../geometry/cases.ts';

/** The neighbourhood of the point that is to be the solution. */
export interface Site {
  readonly manifold: ManifoldSpec;
  readonly centre: number[];
  /** Tangent directions that are orthogonal in the ambient space, each with a largest entry of 1. */
  readonly axes: readonly Vector[];
  readonly chart: Chart;
  /** A linear function with no slope along the manifold at the centre. It may be empty. */
  readonly outward: Polynomial;
  /** Whether it is `euclidean`, where alone a problem may have bounds, or be convex as a whole. */
  readonly isFlat: boolean;
  /** Within this ambient distance the manifold is nearly flat. */
  readonly radius: number;
  /** Whether a run must be kept within the radius, since the manifold has an edge or grows without bound. */
  readonly needsBall: boolean;
  /** The point that a tangent vector leads to. */
  walk(v: Vector): number[];
}

export function siteAt(manifold: ManifoldSpec, centre: number[]): Site {
  const [geometry, chart, isFlat] = [new Geometry(manifold), chartAt(manifold, centre), manifold.kind === 'euclidean'];
  const [{ radius, needed: needsBall }, axes] = [confinement(geometry, centre), axesAt(geometry, centre)];
  // A coordinate that does not move stays exactly on its bound.
  const moved = (v: Vector): number[] =>
    isFlat ? centre.map((c, k) => (v[k] ? tidyNumber(c + v[k], Math.abs(c) + 1) : c)) : tidy(walk(geometry, centre, v));
  const outward = pullOffManifold(geometry, centre, chart);
  return { manifold, centre, axes, chart, outward, isFlat, radius, needsBall, walk: moved };
}
