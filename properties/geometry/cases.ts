import { Frame } from '../../oracles/geometry/frame.ts';
import { followGeodesic } from '../../oracles/geometry/integrate.ts';
import { Geometry, type Factor } from '../../oracles/geometry/geometry.ts';
import { concatenate, maxAbs, norm, scale, type Numbers, type Vector } from '../../src/linalg/vector.ts';
import type { FactorKind, ManifoldKind, ManifoldSpec } from '../../src/manifolds/spec.ts';
import type { Conditioning } from '../../src/registry/define.ts';
import { definitionOf, factorsOf, factsOf, shapeOf } from '../../src/registry/index.ts';
import type { Draw } from '../cases/draw.ts';
import { roundTo, SCALES, tidy } from '../cases/round.ts';

/** Which manifolds to draw: of this kind and, for a product, with factors of those kinds. */
export interface Family {
  readonly kind: ManifoldKind;
  readonly factorKinds: readonly FactorKind[];
}

function drawFactor(draw: Draw, kind: FactorKind, room: number): ManifoldSpec {
  const { least, drawSizes } = definitionOf(kind);
  const eachByItself = () => Object.entries(least).map(([name, size]) => [name, size + draw.size(name, room)]);
  return { kind, ...(drawSizes?.(draw, room) ?? Object.fromEntries(eachByItself())) };
}

/** @param room How far above their least the sizes may go. */
export function drawManifold(draw: Draw, { kind, factorKinds }: Family, room: number): ManifoldSpec {
  if (kind !== 'product') return drawFactor(draw, kind, room);
  const factors = Array.from({ length: draw.structure('factors', [1, 2, 3, 2, 2, 2, 3]) }, (_, k): ManifoldSpec => {
    const own = draw.within(`factor ${k}`);
    return drawFactor(own, own.structure('kind', factorKinds), Math.ceil(room / 3));
  });
  const nest = draw.pick('nest', ['none', 'none', 'tail', 'head']);
  if (nest === 'none' || factors.length === 1) return { kind, factors };
  const [first, last] = [factors[0], factors[factors.length - 1]];
  return {
    kind,
    factors:
      nest === 'tail' ? [first, { kind, factors: factors.slice(1) }] : [{ kind, factors: factors.slice(0, -1) }, last],
  };
}

export function drawPoint(draw: Draw, manifold: ManifoldSpec, conditioning: Conditioning): number[] {
  return factorsOf(manifold).flatMap(({ spec }, k) =>
    tidy(definitionOf(spec.kind).drawPoint(draw.within(`point ${k}`), spec, conditioning)),
  );
}

/** A point of any conditioning and, on a cone, of any scale. */
export function drawScaledPoint(draw: Draw, manifold: ManifoldSpec): number[] {
  const x = drawPoint(draw, manifold, 'varied');
  const isCone = manifold.kind !== 'product' && factsOf(manifold).isCone;
  return isCone ? tidy(scale(draw.pick('point scale', SCALES), x)) : x;
}

export function drawAmbient(draw: Draw, name: string, manifold: ManifoldSpec): Vector {
  return concatenate(factorsOf(manifold).map(({ spec }, k) => draw.numbers(`${name} ${k}`, ...shapeOf(spec))));
}

/** The length that a tangent vector should have in one factor, given that factor's reach. */
export type Length = (factor: Factor, reach: number) => number | { exactly: number };

/** A tangent vector. In each factor it is at most as long as asked, and at least half that, which keeps its numbers round. */
export function drawTangent(draw: Draw, name: string, geometry: Geometry, x: Numbers, length: Length): number[] {
  const parts = geometry.factors.map((factor, k) => {
    const frame = new Frame(new Geometry(factor.spec), factor.of(x));
    const ambient = draw.numbers(`${name} ${k}`, ...shapeOf(factor.spec));
    const projected = frame.tangentPart(ambient);
    const [fallback] = frame.directions;
    const usable = norm(projected) > norm(ambient) / 100;
    // Projecting twice leaves a normal part that is rounding of the result, not of the longer vector it came from.
    const direction = usable ? frame.tangentPart(projected) : scale(1 / maxAbs(fallback), fallback);
    const wanted = length(factor, frame.reach);
    const stretch =
      typeof wanted === 'number'
        ? roundTo(1, wanted / frame.length(direction), 'down')
        : wanted.exactly / frame.length(direction);
    return tidy(scale(stretch, mirrorExactly(factor, direction)));
  });
  return parts.flat();
}

const mirrorExactly = ({ facts }: Factor, v: Vector): Vector => facts.mirror?.(v) ?? v;

/** The end of a geodesic, as a point fit to send. */
export function walk(geometry: Geometry, x: Numbers, v: Numbers): number[] {
  const [z] = followGeodesic(geometry, x, v);
  return geometry.factors.flatMap((factor) => [...mirrorExactly(factor, factor.of(z))]);
}
