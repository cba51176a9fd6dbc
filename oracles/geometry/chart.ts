// Orthonormal coordinates on a tangent space that is too large for a basis.
import { combine, dot, tabulate, toVector, zeros, type Numbers, type Vector } from '../../src/linalg/vector.ts';
import type { InPlaceMap } from '../../src/registry/facts.ts';
import type { LinearMap } from '../local/linear.ts';
import { basesOf } from './bases.ts';
import type { Factor } from './geometry.ts';

/** A map that changes nothing may return the vector that it was given. */
export interface Chart {
  /** From coordinates to a tangent vector. */
  readonly expand: LinearMap;
  /** Its transpose: from a Euclidean gradient to the coordinates of the Riemannian one. */
  readonly slopes: LinearMap;
  /** Onto the coordinates that stand for tangent vectors. */
  readonly project: InPlaceMap;
  /** The metric. */
  readonly lower: LinearMap;
}

const unchanged: LinearMap = (v) => v;

/** Each factor's map on its own coordinates. */
export function blockwise(factors: readonly Factor[], maps: readonly InPlaceMap[]): InPlaceMap {
  if (maps.length === 1 || maps.every((map) => map === unchanged)) return maps[0];
  return (v) => {
    const out = zeros(v.length);
    factors.forEach(({ offset, size }, k) => out.set(maps[k](v.subarray(offset, offset + size)), offset));
    return out;
  };
}

/** From the facts. A kind that does not state enough of them has a basis written out, and spare coordinates that stay 0. */
function chartOf(factor: Factor, x: Vector): Partial<Chart> {
  const { facts, size } = factor;
  const [project, root, lower] = [facts.project?.(x), facts.gradientRoot?.(x), facts.metric?.(x)];
  if ((project || !facts.tangency) && (root || !lower))
    return { expand: root ?? project, slopes: root ?? project, project, lower };
  const { basis } = basesOf(factor, x);
  return {
    expand: (c) => combine(size, basis, c),
    slopes: (a) => tabulate(size, (k) => (k < basis.length ? dot(basis[k], a) : 0)),
    project: (c) => toVector(c).fill(0, basis.length),
    lower,
  };
}

export function chartAt(factors: readonly Factor[], x: Numbers): Chart {
  const charts = factors.map((factor) => chartOf(factor, factor.of(x)));
  function joined(name: keyof Chart): InPlaceMap {
    const maps = charts.map((chart) => chart[name] ?? unchanged);
    return blockwise(factors, maps);
  }
  const [project, lower] = [joined('project'), joined('lower')];
  if (charts.every((chart) => chart.expand === chart.project))
    return { expand: project, slopes: project, project, lower };
  return { expand: joined('expand'), slopes: joined('slopes'), project, lower };
}
