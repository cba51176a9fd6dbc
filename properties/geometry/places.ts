// The sweeps on a known kind, whose facts say where its special places lie.
import type { Frame } from '../../oracles/geometry/frame.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { BLIND_SHARE, toleranceFor } from '../../oracles/measure/tolerance.ts';
import { addScaled, scale, type Numbers } from '../../src/linalg/vector.ts';
import type { FactorSpec, ManifoldSpec } from '../../src/manifolds/spec.ts';
import { factorsOf, factsOf, shapeOf } from '../../src/registry/index.ts';
import { Draw } from '../cases/draw.ts';
import { digitsOf, roundTo, tidy } from '../cases/round.ts';
import { drawPoint, framesOf, walk } from './cases.ts';
import { legOf, SPECIAL_PLACES, type Drawn, type Gap, type Path, type Place } from './sweeps.ts';

/** In reaches. A geodesic that must be integrated stops at the first, for the sake of time. */
const LONGEST = { integrated: 3, closedForm: 30 };
/** Rounding a factor to this many digits would change it by no more than its own rounding. */
const FULL_DIGITS = 14;

/** A velocity in one factor. Its direction is stretched by no more digits than its gap needs, which keeps it round. */
function drawPath(draw: Draw, name: string, frame: Frame, paths: Path[], gapOf: Gap, mayGrow = true): number[] {
  const [{ geometry, x, reach }, [{ spec, facts }]] = [frame, frame.geometry.factors];
  const isEndless = (facts.cutTime || facts.injectivityRadius === Infinity) && (mayGrow || !facts.conditioning);
  const { path, direction, gap, time } = legOf(frame, paths, gapOf, {
    ...facts,
    a: draw.numbers(name, ...shapeOf(spec)),
    columns: shapeOf(spec)[1] > 1 ? shapeOf(spec)[1] : x.length,
    share: () => draw.pick('share', [0.3, 0.1, 0.6, 0.9, ...(paths.length > 0 ? [] : [0.95, 0.01, 0])]),
    furthest: Math.min((facts.injectivityRadius ?? reach) / reach, LONGEST.integrated),
    longest: isEndless ? LONGEST[facts.follow || !facts.turn ? 'closedForm' : 'integrated'] : undefined,
  });
  const digits = digitsOf(gap) + (typeof path === 'number' ? 1 - Math.floor(Math.log10(gap)) : 0);
  const mirrored = facts.mirror?.(Float64Array.from(direction)) ?? direction;
  // A long path goes round and round, or out until the conditioning leaves its end no digits.
  for (let part = 1; ; part *= 0.85) {
    const v = tidy(scale(digits < FULL_DIGITS ? roundTo(digits, part * time, 'down') : time, mirrored));
    if (path !== 'long' || part * gap < 1) return v;
    const both = frame.conditioning * (facts.conditioning ? geometry.conditioning(walk(geometry, x, v)) : 1);
    const { rounding } = toleranceFor(draw.setting.isSingle ? { single: 0 } : 0, x.length, both);
    if (rounding * part * gap < BLIND_SHARE / 2) return v;
  }
}

/** A tangent vector whose length in each factor is this share of the reach there, or down to half of that. */
export const drawTangent = (draw: Draw, name: string, frames: Frame[], share: number | ((k: number) => number)) =>
  frames.flatMap((frame, k) =>
    drawPath(draw, `${name} ${k}`, frame, ['short'], () => (typeof share === 'number' ? share : share(k))),
  );

/** In a sweep the factors share their choices, and none grows large, so that no factor's step hides another's. */
export const drawVelocity = (draw: Draw, frames: readonly Frame[], { paths, gap }: Drawn): number[] =>
  frames.flatMap((frame, k, { length }) => {
    const isUneven = length > 1 && paths[0] === 'last axis';
    const own: Path[] = isUneven ? [k === draw.index('moving', length) ? 'moderate' : 'short'] : paths;
    return drawPath(paths.length > 0 ? draw : draw.within(`path ${k}`), 'v', frame, own, gap, length === 1);
  });

/** A point of one factor, or undefined where the manifold has no such place. */
function drawPlace(draw: Draw, spec: FactorSpec, { at, path = 'short' }: Place, gap: Gap): number[] | undefined {
  const [geometry, facts] = [new Geometry(spec), factsOf(spec)];
  if (at === 'varied') return drawPoint(draw, spec, at);
  if (at === 'poor') return facts.conditioning && drawPoint(draw.steady(), spec, at);
  if (at === 'small' || at === 'large')
    return facts.isCone ? tidy(scale(draw.scale('scale', at), drawPoint(draw.steady(), spec, 'mild'))) : undefined;
  const first = drawPoint(new Draw(), spec, 'mild');
  const x = at === 'first' ? first : first.toReversed();
  const isThere = x === first || (!facts.conditioning && geometry.defect(x) === 0 && geometry.separation(first, x) > 0);
  if (!isThere || (typeof path === 'number' && !facts.cutTime)) return undefined;
  const approach: Gap = (name, most) => gap(`approach.${name}`, most);
  const v = drawPath(draw.within('approach').steady(), 'v', framesOf(geometry, x)[0], [path], approach);
  return tidy(facts.follow || !facts.nearest ? walk(geometry, x, v) : (facts.nearest(addScaled(x, 0.5, v)) as Numbers));
}

/** Each factor's part of a point: at the first of the places that it has, or else anywhere well conditioned. */
export const drawPlaces = (draw: Draw, manifold: ManifoldSpec, { places, gap }: Drawn): number[][] =>
  factorsOf(manifold).map(({ spec }, k, { length }) => {
    // An error is relative to the whole answer, so in a product a factor of another scale would hide the rest.
    const isUneven = length > 1 && SPECIAL_PLACES.indexOf(places) > 0 && factsOf(spec).conditioning;
    const own = draw.within(`point ${k}`);
    const found = places.reduce<number[] | undefined>((x, place) => x ?? drawPlace(own, spec, place, gap), undefined);
    return (!isUneven && found) || drawPoint(own, spec, 'mild');
  });
