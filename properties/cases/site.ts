// All that planting a problem needs from a manifold.
import { Frame } from '../../oracles/geometry/frame.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { addScaled, combine, concatenate, dot, maxAbs, scale, type Vector } from '../../src/linalg/vector.ts';
import type { ManifoldSpec } from '../../src/manifolds/spec.ts';
import { walk } from '../geometry/cases.ts';
import { chartAt } from './chart.ts';
import { roundTo, tidy, tidyNumber } from './round.ts';

export type Site = ReturnType<typeof siteAt>;

/** The neighbourhood of a point. The manifold is nearly flat within the ambient `radius`, where a run must be kept. */
export function siteAt(manifold: ManifoldSpec, centre: number[]) {
  const [geometry, chart, isFlat] = [new Geometry(manifold), chartAt(manifold, centre), manifold.kind === 'euclidean'];
  const [{ factors }, isOwn] = [geometry, `${manifold.kind}` === 'own'];
  const { directions, reach } = new Frame(geometry, centre);
  const edge = Math.min(...factors.map(({ facts, of }) => facts.edge?.(of(centre)) ?? Infinity));
  const radius = Math.min(1, roundTo(1, 0.7 * Math.min(edge, 10), 'down'));
  // Whether a polynomial can lead a run out of the manifold, or so far out that its coordinates lose all digits.
  const needsBall = edge < Infinity || factors.some(({ facts }) => facts.metric);
  // The radius is an ambient length, and a step's is in the metric.
  const unit = isOwn ? roundTo(1, reach / edge, 'down') : 1;
  const radiusCap = factors.some(({ facts }) => facts.reach) ? tidyNumber((unit * radius) / 4) : Infinity;
  // Tangent directions, orthogonal to each other, each with a largest entry of 1.
  const axes = directions.map((v) => scale(1 / maxAbs(v), v));
  // A linear function with no slope along the manifold. Subspaces have none, and an own manifold none that is sure to be mild.
  const radial = concatenate(factors.map(({ facts, of }) => scale(facts.isSubspace || isOwn ? 0 : 1, of(centre))));
  const along = directions.map((v) => -dot(v, radial));
  const outward = chart.linear(tidy(addScaled(radial, 1, combine(centre.length, directions, along))));
  // A coordinate that does not move stays exactly on its bound.
  const moved = (v: Vector): number[] =>
    isFlat ? centre.map((c, k) => (v[k] ? tidyNumber(c + v[k], Math.abs(c) + 1) : c)) : tidy(walk(geometry, centre, v));
  return { manifold, geometry, centre, axes, chart, outward, isFlat, radius, radiusCap, needsBall, walk: moved };
}
