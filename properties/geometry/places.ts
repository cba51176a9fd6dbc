// The points and velocities of a sweep, on a kind whose facts say where its special places lie.
import { Frame } from '../../oracles/geometry/frame.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { toleranceFor } from '../../oracles/measure/tolerance.ts';
import { addScaled, EPSILON, maxAbs, scale, type Vector } from '../../src/linalg/vector.ts';
import type { FactorSpec, ManifoldSpec } from '../../src/manifolds/spec.ts';
import { factorsOf, factsOf, shapeOf } from '../../src/registry/index.ts';
import { Draw } from '../cases/draw.ts';
import { digitsOf, tidy } from '../cases/round.ts';
import { drawDirection, drawPoint, framesOf, ofLength, stretched, tangentAlong, walk } from './cases.ts';
import {
  LAST_AXIS,
  MODERATE,
  SHORT,
  SPECIAL_PLACES,
  specialArray,
  type Drawn,
  type Path,
  type Place,
} from './sweeps.ts';

/** In reaches. A geodesic that must be integrated stops at the first, for the sake of time. */
const LONGEST = { integrated: 3, closedForm: 30 };

/** Round and round, or out until the conditioning leaves the end no digits. */
function drawLong(draw: Draw, frame: Frame, direction: Vector): number[] {
  const accuracy = draw.setting.isSingle ? { single: 0 } : 0;
  const [{ geometry, x, conditioning }, [{ facts }]] = [frame, frame.geometry.factors];
  const wanted = draw.magnitude('length', 1, facts.follow || !facts.turn ? LONGEST.closedForm : LONGEST.integrated);
  for (let length = wanted; ; length = Number((0.85 * length).toPrecision(2))) {
    const v = ofLength(frame, direction, length);
    const both = conditioning * (facts.conditioning ? geometry.conditioning(walk(geometry, x, v)) : 1);
    if (length < 1 || toleranceFor(accuracy, x.length, both).rounding * length < 0.05) return v;
  }
}

/** A velocity in one factor. With none of the paths, it is a round share of the way to the cut locus. */
function drawPath(draw: Draw, frame: Frame, paths: readonly Path[], gapOf: Drawn['gap']): number[] {
  const [{ x }, [{ spec, facts }]] = [frame, frame.geometry.factors];
  const path = paths.find(
    ({ turns, isLong }) => facts.cutTime || (isLong ? facts.injectivityRadius === Infinity : !turns),
  );
  const { turns, side = 0, near, isLong } = path ?? {};
  let direction = drawDirection(draw, 'v', frame);
  if (isLong) return drawLong(draw, frame, direction);
  if (turns === 0) return ofLength(frame, direction, gapOf('length'));
  if (near) {
    const axis = tangentAlong(frame, specialArray(near, x, shapeOf(spec)[1], facts.isCone), near === 'last axis');
    direction = tangentAlong(
      frame,
      addScaled(axis, (gapOf('lean', 0.5) * maxAbs(axis)) / maxAbs(direction), direction),
    );
  }
  const reaches = Math.min(facts.injectivityRadius ?? frame.reach, LONGEST.integrated);
  const furthest = facts.cutTime?.(x, direction) ?? reaches / frame.length(direction);
  const gap = side && gapOf('gap', 0.5);
  const digits = gap ? digitsOf(gap) + 1 - Math.floor(Math.log10(gap)) : Infinity;
  if (turns) return stretched(frame, direction, turns * (1 + side * gap) * furthest, digits);
  return stretched(
    frame,
    direction,
    draw.pick('share', [0.3, 0.1, 0.6, 0.9, ...(path ? [] : [0.95, 0.01, 0])]) * furthest,
    1,
  );
}

/** In a sweep the factors share their choices, so that a long step in one hides no short step in another. */
export const drawVelocity = (draw: Draw, frames: readonly Frame[], { paths, gap }: Drawn): number[][] =>
  frames.map((frame, k) => {
    // Nor may one grow so large that the others are lost beside it.
    const mayGrow = frames.length === 1 || !frame.geometry.factors[0].facts.conditioning;
    const isUneven = frames.length > 1 && paths[0] === LAST_AXIS;
    const own = isUneven ? [k === draw.index('moving', frames.length) ? MODERATE : SHORT] : paths;
    const possible = own.filter(({ isLong }) => mayGrow || !isLong);
    return drawPath(paths.length > 0 ? draw : draw.within(`path ${k}`), frame, possible, gap);
  });

/** Now and then a velocity is nothing but rounding, as what is left of x − x is. That need not be tangent at all. */
export const roundingAlone = (draw: Draw, x: number[]): number[] | undefined =>
  draw.index('rounding alone', 9) === 8 ? [...scale(EPSILON, x)] : undefined;

/** A point of one factor, or undefined where the manifold has no such place. */
function drawPlace(draw: Draw, spec: FactorSpec, place: Place, gap: Drawn['gap']): number[] | undefined {
  const [geometry, facts, { kind }] = [new Geometry(spec), factsOf(spec), place];
  if (kind === 'varied') return drawPoint(draw, spec, kind);
  if (kind === 'poor') return facts.conditioning && drawPoint(draw.steady(), spec, kind);
  if (kind)
    return facts.isCone ? tidy(scale(draw.scale('scale', kind), drawPoint(draw.steady(), spec, 'mild'))) : undefined;
  if (place.turns && !facts.cutTime) return undefined;
  const first = drawPoint(new Draw(), spec, 'mild');
  const x = place.from === 'first' ? first : first.toReversed();
  if (x !== first && (facts.conditioning || geometry.defect(x) > 0 || geometry.separation(first, x) === 0))
    return undefined;
  const v = drawPath(draw.within('approach').steady(), framesOf(geometry, x)[0], [place], (name, most) =>
    gap(`approach.${name}`, most),
  );
  return tidy(facts.follow || !facts.nearest ? walk(geometry, x, v) : (facts.nearest(addScaled(x, 0.5, v)) as Vector));
}

/** Each factor's part of a point: at the first of the places that it has, or else anywhere well conditioned. */
export const drawPlaces = (draw: Draw, manifold: ManifoldSpec, { places, gap }: Drawn): number[][] =>
  factorsOf(manifold).map(({ spec }, k, { length }) => {
    // An error is relative to the whole answer, so in a product a factor of another scale would hide the rest.
    const isUneven = length > 1 && SPECIAL_PLACES.indexOf(places as Place[]) > 0 && factsOf(spec).conditioning;
    const own = draw.within(`point ${k}`);
    const found = places.reduce<number[] | undefined>((x, place) => x ?? drawPlace(own, spec, place, gap), undefined);
    return (!isUneven && found) || drawPoint(own, spec, 'mild');
  });
