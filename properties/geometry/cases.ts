import type { Geometry } from '../../oracles/geometry/geometry.ts';
import { followGeodesic } from '../../oracles/geometry/integrate.ts';
import { EPSILON, joined, listed, maxAbs, toList, type Numbers } from '../../src/linalg/vector.ts';
import type { FactorKind, ManifoldKind, ManifoldSpec } from '../../src/manifolds/spec.ts';
import type { Conditioning } from '../../src/registry/define.ts';
import { ambientSize, definitionFor, definitionOf, factorsOf } from '../../src/registry/index.ts';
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
  const factors = listed(draw.structure('factors', [1, 2, 3, 2, 2, 2, 3]), (k): ManifoldSpec => {
    // A power of one manifold, which libraries treat apart.
    const own = draw.within(`factor ${draw.pick('equal factors', [false, false, true]) ? 0 : k}`);
    return drawFactor(own, own.structure('kind', factorKinds), Math.ceil(room / 3));
  });
  const [from, count] = [draw.pick('nest', [undefined, undefined, 1, 0]), factors.length - 1];
  if (from === undefined || count === 0) return { kind, factors };
  return { kind, factors: factors.toSpliced(from, count, { kind, factors: factors.slice(from, from + count) }) };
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
  return joined(factorsOf(manifold), ({ spec }, k) =>
    tidy(definitionFor(spec).drawPoint(draw.within(`point ${k}`), spec, conditioning)),
  );
}

/** The end of a geodesic, as a point fit to send. */
export function walk(geometry: Geometry, x: Numbers, v: Numbers): number[] {
  const [z] = followGeodesic(geometry, x, v);
  return joined(geometry.factors, ({ facts, of }) => toList(facts.mirror?.(of(z)) ?? of(z)));
}

export const ROUGHNESS = ['none', 'one entry', 'outward', 'all entries'] as const;
export type Roughness = (typeof ROUGHNESS)[number];

/** As real programs make it: symmetric, orthonormal or tangent only to rounding. */
export function roughened(a: readonly number[], roughness: Roughness = 'none'): number[] {
  if (roughness === 'outward') return a.map((entry) => entry + EPSILON * entry);
  const ulp = roughness === 'none' ? 0 : EPSILON * maxAbs(a);
  return a.map((entry, k) => entry + ulp * (roughness === 'one entry' ? Number(k === 1) : Math.sin(k * k + 1)));
}
