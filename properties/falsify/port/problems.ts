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
import type { Statement } from '../families/pairs.ts';

/** The simplest point of a manifold, with coordinates around it. */
export interface Ground {
  readonly manifold: ManifoldSpec;
  readonly centre: number[];
  /** Tangent directions, orthogonal to each other. */
  readonly axes: number[][];
  /** A length within which every problem here stays. */
  readonly room: number;
  /** The longest step that every retraction can take. */
  readonly maxRadius: number;
  /** The displacement from the centre along one axis. */
  along(k: number): Polynomial;
  readonly squaredDistance: Polynomial;
  /** The point at these multiples of the room along the first axes. */
  at(...shares: number[]): number[];
}

export function groundOf(manifold: ManifoldSpec): Ground {
  const geometry = new Geometry(manifold);
  const centre = drawPoint(new Draw(), manifold, 'mild');
  const { linear, squaredDistance } = chartAt(manifold, centre);
  const axes = new Frame(geometry, centre).directions.map((v) => tidy(scale(1 / maxAbs(v), v)));
  const hasEdge = geometry.factors.some(({ facts }) => facts.reach);
  const room = hasEdge ? roundTo(1, geometry.reach(centre) / 2, 'down') : 1;
  const heading = (shares: number[]) =>
    combine(
      centre.length,
      axes,
      axes.map((_, k) => room * (shares[k] ?? 0)),
    );
  return {
    manifold,
    centre,
    axes,
    room,
    maxRadius: hasEdge ? room / 2 : 1,
    along: (k) => scaled(1 / dot(axes[k], axes[k]), linear(axes[k])),
    squaredDistance,
    at: (...shares) => tidy(walk(geometry, centre, heading(shares))),
  };
}

const SIZES = [0, 1, 2, 3];

/** For each kind that the port may be sent, its least manifold of this dimension or more, or else its largest. Flat first. */
export function groundsOf(context: Context, dimension: number): Ground[] {
  const kinds = context.kinds.filter((kind) => context.instances || kind !== 'product');
  return kinds
    .map((kind) => {
      const family = familyOf(kind, context);
      const ofSize = (size: number) => drawManifold(new Draw(new Map(), { size, random: randomFrom(1) }), family, 3);
      const manifolds = family.instances ?? (kind === 'euclidean' ? [{ kind, n: dimension }] : SIZES.map(ofSize));
      const grounds = manifolds.map(groundOf).sort((a, b) => a.axes.length - b.axes.length);
      return grounds.find(({ axes }) => axes.length >= dimension) ?? grounds[grounds.length - 1];
    })
    .sort((a, b) => Number(b.manifold.kind === 'euclidean') - Number(a.manifold.kind === 'euclidean'));
}

export type Posing = Statement & { readonly f: Polynomial; readonly g?: Polynomial[] };

const squared = (p: Polynomial): Polynomial => multiplied(p, p);

/** Each of the first axes has its own curvature and a quartic term, so that no step solves the problem at once. */
const bowlOver = ({ squaredDistance, along }: Ground, count: number): Polynomial =>
  summed(
    squaredDistance,
    ...Array.from({ length: count }, (_, k) => summed(scaled(2 * k, squared(along(k))), squared(squared(along(k))))),
  );

export function bowl(ground: Ground): Posing {
  const { manifold, axes, at } = ground;
  return { manifold, f: bowlOver(ground, Math.min(3, axes.length)), x: at(0.5, 0.3, 0.2) };
}

/**
 * A saddle at the centre, with a minimum on either side of it along the axis after the first `approaches`.
 * From a start on those, no gradient has a part along that axis. With an `offset` the start lies on the way down.
 */
export function saddle(ground: Ground, approaches: number, { distance = 1, offset = 0, depth = 1 } = {}): Posing {
  const { manifold, axes, along, room, at } = ground;
  const escape = Math.min(approaches, axes.length - 1);
  const [square, length] = [squared(along(escape)), dot(axes[escape], axes[escape])];
  const f = summed(
    bowlOver(ground, escape),
    scaled(-(1 + depth) * length, square),
    scaled((2 * depth * length ** 2) / room ** 2, squared(square)),
  );
  return { manifold, f, x: at(...[0.5, 0.3].slice(0, escape).map((share) => share * distance), offset) };
}

/** Along the first axis the start has a slope and no curvature. */
export function ramp({ manifold, squaredDistance, along, axes, room, centre }: Ground): Posing {
  const square = squared(along(0));
  const f = summed(
    squaredDistance,
    scaled(-dot(axes[0], axes[0]), square),
    scaled(2 / room ** 3, squared(square)),
    along(0),
  );
  return { manifold, f, x: centre };
}

/** One constraint, which is active at the solution with about this multiplier, or inactive if the slope is negative. */
export function wall({ manifold, squaredDistance, along, room, at }: Ground, slope: number): Posing {
  const f = summed(squaredDistance, scaled(slope * room, along(0)));
  return { manifold, f, g: [along(0)], x: at(slope > 0 ? 0.5 : 0.1) };
}
