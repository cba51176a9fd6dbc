// Small problems that lead a solver to where one of its parts is needed, on whatever manifold it has.
import { Frame } from '../../../oracles/geometry/frame.ts';
import { Geometry } from '../../../oracles/geometry/geometry.ts';
import type { Polynomial } from '../../../src/formats/problem.ts';
import { combine, dot, maxAbs, scale } from '../../../src/linalg/vector.ts';
import type { ManifoldSpec } from '../../../src/manifolds/spec.ts';
import { chartAt } from '../../cases/chart.ts';
import { Draw } from '../../cases/draw.ts';
import { multiplied, scaled, summed } from '../../cases/polynomials.ts';
import { roundTo, tidy } from '../../cases/round.ts';
import { randomFrom } from '../../cases/sampling.ts';
import { drawManifold, drawPoint, walk } from '../../geometry/cases.ts';
import { familyOf, type Context } from '../../subject/context.ts';
import { range } from '../families/formulas.ts';
import { type Statement } from '../families/pairs.ts';

/** The simplest point of a manifold, with coordinates around it. */
export function chartOf(manifold: ManifoldSpec) {
  const geometry = new Geometry(manifold);
  const centre = drawPoint(new Draw(), manifold, 'mild');
  const { linear, squaredDistance } = chartAt(manifold, centre);
  const axes = new Frame(geometry, centre).directions.map((v) => tidy(scale(1 / maxAbs(v), v)));
  const hasEdge = geometry.factors.some(({ facts }) => facts.reach);
  // Every problem here stays within this length, and every retraction can take a step of `maxRadius`.
  const room = hasEdge ? roundTo(1, geometry.reach(centre) / 2, 'down') : 1;
  /** The displacement from the centre along one axis. */
  const along = (k: number): Polynomial => scaled(1 / dot(axes[k], axes[k]), linear(axes[k]));
  /** The point at these multiples of the room along the first axes. */
  const at = (...shares: number[]): number[] =>
    tidy(walk(geometry, centre, combine(centre.length, axes.slice(0, shares.length), scale(room, shares))));
  return { manifold, geometry, centre, axes, room, maxRadius: hasEdge ? room / 2 : 1, squaredDistance, along, at };
}

export type Chart = ReturnType<typeof chartOf>;

/** For each kind that the port may be sent, its least manifold of this dimension or more, or else its largest. Flat first. */
export function chartsOf(context: Context, dimension: number): Chart[] {
  const kinds = context.kinds.filter((kind) => context.instances || kind !== 'product');
  const charts = kinds.map((kind) => {
    const family = familyOf(kind, context);
    const ofSize = (size: number) => drawManifold(new Draw(new Map(), { size, random: randomFrom(1) }), family, 3);
    const manifolds = family.instances ?? (kind === 'euclidean' ? [{ kind, n: dimension }] : range(0, 4).map(ofSize));
    const sorted = manifolds.map(chartOf).sort((a, b) => a.axes.length - b.axes.length);
    return sorted.find(({ axes }) => axes.length >= dimension) ?? sorted[sorted.length - 1];
  });
  return charts.sort((a, b) => Number(b.manifold.kind === 'euclidean') - Number(a.manifold.kind === 'euclidean'));
}

export type Posed = Statement & { readonly f: Polynomial };

const squared = (p: Polynomial): Polynomial => multiplied(p, p);

/** Each of the first axes has its own curvature and a quartic term, so that no step solves the problem at once. */
const convexOver = ({ squaredDistance, along }: Chart, count: number): Polynomial =>
  summed(
    squaredDistance,
    ...range(0, count).flatMap((k) => [scaled(2 * k, squared(along(k))), squared(squared(along(k)))]),
  );

export function convex(chart: Chart): Posed {
  return { manifold: chart.manifold, f: convexOver(chart, Math.min(3, chart.axes.length)), x: chart.at(0.5, 0.3, 0.2) };
}

/**
 * A saddle at the centre, with a minimum on either side of it along the axis after the first `approaches`.
 * From a start on those, no gradient has a part along that axis. With an `offset` the start lies on the way down.
 */
export const saddle =
  (approaches: number, { distance = 1, offset = 0, depth = 1 } = {}) =>
  (chart: Chart): Posed => {
    const { manifold, axes, along, room, at } = chart;
    const last = Math.min(approaches, axes.length - 1);
    const [square, length] = [squared(along(last)), dot(axes[last], axes[last])];
    const quartic = scaled((2 * depth * length ** 2) / room ** 2, squared(square));
    const f = summed(convexOver(chart, last), scaled(-(1 + depth) * length, square), quartic);
    return { manifold, f, x: at(...[0.5, 0.3].slice(0, last).map((share) => share * distance), offset) };
  };

/** Along the first axis the start has a slope and no curvature. */
export function inflection({ manifold, squaredDistance, along, axes, room, centre }: Chart): Posed {
  const square = squared(along(0));
  const quartic = scaled(2 / room ** 3, squared(square));
  return { manifold, f: summed(squaredDistance, scaled(-dot(axes[0], axes[0]), square), quartic, along(0)), x: centre };
}

/** One constraint, which is active at the solution with about this multiplier, or inactive if the slope is negative. */
export function halfSpace({ manifold, squaredDistance, along, room, at }: Chart, slope: number): Posed {
  const f = summed(squaredDistance, scaled(slope * room, along(0)));
  return { manifold, f, g: [along(0)], x: at(slope > 0 ? 0.5 : 0.1) };
}
