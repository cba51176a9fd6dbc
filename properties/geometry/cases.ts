import { Frame } from '../../oracles/geometry/frame.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { followGeodesic } from '../../oracles/geometry/integrate.ts';
import { DENSE } from '../../oracles/measure/tolerance.ts';
import { concatenate, EPSILON, maxAbs, norm, scale, unitVector, type Numbers } from '../../src/linalg/vector.ts';
import type { FactorKind, ManifoldKind, ManifoldSpec } from '../../src/manifolds/spec.ts';
import type { Conditioning } from '../../src/registry/define.ts';
import { ambientSize, definitionFor, definitionOf, factorsOf, shapeOf } from '../../src/registry/index.ts';
import type { Draw } from '../cases/draw.ts';
import { tidy } from '../cases/round.ts';

/** Which manifolds to draw: of this kind and, for a product, with factors of those kinds. */
export interface ManifoldFamily {
  readonly kind: ManifoldKind;
  readonly factorKinds: readonly FactorKind[];
  /** If given, one of these. */
  readonly instances?: readonly ManifoldSpec[];
}

function drawFactor(draw: Draw, kind: FactorKind, room: number): ManifoldSpec {
  const { least, drawSizes } = definitionOf(kind);
  const eachByItself = () => Object.entries(least).map(([name, size]) => [name, size + draw.size(name, room)]);
  return { kind, ...(drawSizes?.(draw, room) ?? Object.fromEntries(eachByItself())) };
}

/** @param room How far above their least the sizes may go. */
export function drawManifold(draw: Draw, { kind, factorKinds, instances }: ManifoldFamily, room: number): ManifoldSpec {
  if (instances) return draw.structure('instance', instances);
  if (kind !== 'product') return drawFactor(draw, kind, room);
  const factors = Array.from({ length: draw.structure('factors', [1, 2, 3, 2, 2, 2, 3]) }, (_, k): ManifoldSpec => {
    // A power of one manifold, which libraries treat apart.
    const own = draw.within(`factor ${draw.pick('equal factors', [false, false, true]) ? 0 : k}`);
    return drawFactor(own, own.structure('kind', factorKinds), Math.ceil(room / 3));
  });
  const nest = draw.pick('nest', ['none', 'none', 'tail', 'head']);
  if (nest === 'none' || factors.length === 1) return { kind, factors };
  if (nest === 'tail') return { kind, factors: [factors[0], { kind, factors: factors.slice(1) }] };
  return { kind, factors: [{ kind, factors: factors.slice(0, -1) }, ...factors.slice(-1)] };
}

/** A manifold of at least so many coordinates, if the family has one. A product is of many equal factors. */
export function drawLargeManifold(draw: Draw, family: ManifoldFamily, coordinates?: number): ManifoldSpec | undefined {
  const { kind, factorKinds, instances } = family;
  if (!coordinates || instances) return undefined;
  if (kind === 'product') {
    const factor = drawFactor(draw.with({ size: 1 }), draw.structure('kind', factorKinds), 2);
    return { kind, factors: Array<ManifoldSpec>(Math.ceil(coordinates / ambientSize(factor))).fill(factor) };
  }
  const sizes = definitionOf(kind).sizesFor?.(coordinates);
  return sizes && ({ kind, ...sizes } as ManifoldSpec);
}

export function drawPoint(draw: Draw, manifold: ManifoldSpec, wanted: Conditioning): number[] {
  // A condition number of 100 enters twice, which leaves single precision too few digits for everyday cases.
  const conditioning = wanted === 'varied' && draw.setting.isSingle ? 'mild' : wanted;
  return factorsOf(manifold).flatMap(({ spec }, k) =>
    tidy(definitionFor(spec).drawPoint(draw.within(`point ${k}`), spec, conditioning)),
  );
}

export const drawAmbient = (draw: Draw, name: string, manifold: ManifoldSpec): Numbers =>
  concatenate(factorsOf(manifold).map(({ spec }, k) => draw.numbers(`${name} ${k}`, ...shapeOf(spec))));

/** What a generator asks of a point. A frame tells it, or an own manifold's answers do. */
export type Site = Pick<Frame, 'reach' | 'length'> & { x: Numbers; tangentPart(a: Numbers): Numbers };

/** An array whose projection is below this share of it is taken to be normal: it would lose two digits. */
export const NEARLY_NORMAL = 0.01;

/** The tangent part of an array or, if it has none, that of the first axis that has one. */
export function tangentAlong(site: Site, ambient: Numbers, fromLast = false): Numbers {
  for (let k = norm(ambient) > 0 ? -1 : 0; k < ambient.length; k++) {
    const a = k < 0 ? ambient : unitVector(ambient.length, fromLast ? ambient.length - 1 - k : k);
    const projected = site.tangentPart(a);
    // Projecting twice leaves a normal part that is rounding of the result, not of the longer vector it came from.
    if (norm(projected) > NEARLY_NORMAL * norm(a)) return site.tangentPart(projected);
  }
  return scale(0, ambient);
}

/** One for each factor. A basis would cost more than the rest of a case, unless it spares the root of a small metric. */
export const framesOf = (geometry: Geometry, x: Numbers): Frame[] =>
  geometry.factors.map(
    ({ spec, facts, size, of }) => new Frame(new Geometry(spec), of(x), !facts.metric || size > DENSE.coordinates),
  );

/** The end of a geodesic, as a point fit to send. */
export function walk(geometry: Geometry, x: Numbers, v: Numbers): number[] {
  const [z] = followGeodesic(geometry, x, v);
  return geometry.factors.flatMap(({ facts, of }) => [...(facts.mirror?.(of(z)) ?? of(z))]);
}

export const ROUGHNESS = ['none', 'one entry', 'outward', 'all entries'] as const;
export type Roughness = (typeof ROUGHNESS)[number];

/** As real programs make it: symmetric, orthonormal or tangent only to rounding. */
export function roughened(a: readonly number[], roughness: Roughness = 'none'): number[] {
  if (roughness === 'outward') return a.map((entry) => entry + EPSILON * entry);
  const ulp = roughness === 'none' ? 0 : EPSILON * maxAbs(a);
  return a.map((entry, k) => entry + ulp * (roughness === 'one entry' ? Number(k === 1) : Math.sin(k * k + 1)));
}
