import { Frame } from '../../oracles/geometry/frame.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { followGeodesic } from '../../oracles/geometry/integrate.ts';
import { DENSE } from '../../oracles/measure/tolerance.ts';
import {
  concatenate,
  EPSILON,
  maxAbs,
  norm,
  scale,
  unitVector,
  type Numbers,
  type Vector,
} from '../../src/linalg/vector.ts';
import type { FactorKind, ManifoldKind, ManifoldSpec } from '../../src/manifolds/spec.ts';
import type { Conditioning } from '../../src/registry/define.ts';
import { ambientSize, definitionFor, definitionOf, factorsOf, shapeOf } from '../../src/registry/index.ts';
import type { Draw } from '../cases/draw.ts';
import { digitsOf, roundTo, tidy } from '../cases/round.ts';

/** Rounding a factor to this many digits would change it by no more than its own rounding. */
const FULL_DIGITS = 14;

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
  const [first, last] = [factors[0], factors[factors.length - 1]];
  return {
    kind,
    factors:
      nest === 'tail' ? [first, { kind, factors: factors.slice(1) }] : [{ kind, factors: factors.slice(0, -1) }, last],
  };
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

export function drawAmbient(draw: Draw, name: string, manifold: ManifoldSpec): Vector {
  return concatenate(factorsOf(manifold).map(({ spec }, k) => draw.numbers(`${name} ${k}`, ...shapeOf(spec))));
}

/** A tangent direction of one factor, with round numbers where the point has them. */
export const drawDirection = (draw: Draw, name: string, frame: Frame): Vector =>
  tangentAlong(frame, draw.numbers(name, ...shapeOf(frame.geometry.factors[0].spec)));

/** The array, and then each coordinate vector from the first or the last: one of them has a tangent part. */
export function* standInsFor(a: Numbers, fromLast = false): Generator<Numbers> {
  if (norm(a) > 0) yield a;
  for (let k = 0; k < a.length; k++) yield unitVector(a.length, fromLast ? a.length - 1 - k : k);
}

/** An array whose projection is below this share of it is taken to be normal: it would lose two digits. */
export const NEARLY_NORMAL = 0.01;

export function tangentAlong(frame: Frame, ambient: Numbers, fromLast = false): Vector {
  for (const a of standInsFor(ambient, fromLast)) {
    const projected = frame.tangentPart(a);
    // Projecting twice leaves a normal part that is rounding of the result, not of the longer vector it came from.
    if (norm(projected) > NEARLY_NORMAL * norm(a)) return frame.tangentPart(projected);
  }
  return scale(0, ambient);
}

/** The direction times a factor that is rounded down to so many digits, which keeps its numbers round. */
export function stretched({ geometry }: Frame, direction: Vector, factor: number, digits: number): number[] {
  const mirrored = geometry.factors[0].facts.mirror?.(direction) ?? direction;
  return tidy(scale(digits < FULL_DIGITS ? roundTo(digits, factor, 'down') : factor, mirrored));
}

export const ofLength = (frame: Frame, direction: Vector, reaches: number): number[] =>
  stretched(frame, direction, (reaches * frame.reach) / (frame.length(direction) || Infinity), digitsOf(reaches));

/** One for each factor. A basis would cost more than the rest of a case, unless it spares the root of a small metric. */
export const framesOf = (geometry: Geometry, x: Numbers): Frame[] =>
  geometry.factors.map(
    ({ spec, facts, size, of }) => new Frame(new Geometry(spec), of(x), !facts.metric || size > DENSE.coordinates),
  );

/** A tangent vector whose length in each factor is this share of the reach there, or down to half of that. */
export function drawTangent(
  draw: Draw,
  name: string,
  frames: readonly Frame[],
  share: number | ((factor: number) => number),
  roughness?: Roughness,
): number[] {
  return frames.flatMap((frame, k) => {
    const direction = drawDirection(draw, `${name} ${k}`, frame);
    return roughened(ofLength(frame, direction, typeof share === 'number' ? share : share(k)), roughness);
  });
}

/** The end of a geodesic, as a point fit to send. */
export function walk(geometry: Geometry, x: Numbers, v: Numbers): number[] {
  const [z] = followGeodesic(geometry, x, v);
  return geometry.factors.flatMap(({ facts, of }) => [...(facts.mirror?.(of(z)) ?? of(z))]);
}

export const ROUGHNESS = ['none', 'one entry', 'outward', 'all entries'] as const;
export type Roughness = (typeof ROUGHNESS)[number];

/** As real programs make it: symmetric, orthonormal or tangent only to rounding. */
export function roughened(a: readonly number[], roughness: Roughness = 'none'): number[] {
  const ulp = EPSILON * maxAbs(a);
  const nudge = {
    none: () => 0,
    'one entry': (_: number, k: number) => (k === 1 ? ulp : 0),
    outward: (entry: number) => EPSILON * entry,
    'all entries': (_: number, k: number) => ulp * Math.sin(k * k + 1),
  }[roughness];
  return a.map((entry, k) => entry + nudge(entry, k));
}
