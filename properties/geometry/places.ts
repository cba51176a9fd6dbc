// The sweeps on a known kind, whose facts say where its special places lie.
import { Frame } from '../../oracles/geometry/frame.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { BLIND_SHARE, toleranceFor } from '../../oracles/measure/tolerance.ts';
import { addScaled, joined, scale, toVector, type Numbers } from '../../src/linalg/vector.ts';
import type { FactorSpec, ManifoldSpec } from '../../src/manifolds/spec.ts';
import { factorsOf, factsOf, shapeOf } from '../../src/registry/index.ts';
import { Draw } from '../cases/draw.ts';
import { digitsOf, roundTo, tidy } from '../cases/round.ts';
import { drawPoint, walk } from './cases.ts';
import { legOf, type Drawn, type Gap, type Path } from './sweeps.ts';

/** In reaches. A geodesic that must be integrated stops at the first, for the sake of time. */
const LONGEST = { integrated: 3, closedForm: 30 };

export const framesOf = (manifold: ManifoldSpec, x: Numbers): Frame[] =>
  new Geometry(manifold).factors.map(({ spec, of }) => Frame.forLengths(new Geometry(spec), of(x)));

/** A velocity in one factor. Its direction is stretched by no more digits than its gap needs, which keeps it round. */
function drawPath(draw: Draw, name: string, frame: Frame, paths: Path[], gapOf: Gap, mayGrow = true): number[] {
  const [{ geometry, x, reach }, [{ spec, facts }]] = [frame, frame.geometry.factors];
  const [{ cutTime, isCone, injectivityRadius = reach }, [rows, columns]] = [facts, shapeOf(spec)];
  const isEndless = (cutTime || injectivityRadius === Infinity) && (mayGrow || !facts.conditioning);
  const longest = isEndless ? LONGEST[facts.follow || !facts.turn ? 'closedForm' : 'integrated'] : undefined;
  const furthest = Math.min(injectivityRadius / reach, LONGEST.integrated);
  const share = () => draw.pick('share', [0.3, 0.1, 0.6, 0.9, ...(paths.length > 0 ? [] : [0.95, 0.01, 0])]);
  const course = { cutTime, isCone, furthest, longest, columns: columns > 1 ? columns : rows };
  const { path, direction, gap, time } = legOf(frame, paths, draw.numbers(name, rows, columns), gapOf, course, share);
  const digits = digitsOf(gap) + (typeof path === 'number' ? 1 - Math.floor(Math.log10(gap)) : 0);
  // A long path goes round and round, or out until the conditioning leaves its end no digits.
  for (let part = 1; ; part *= 0.85) {
    const v = tidy(scale(roundTo(digits, part * time, 'down'), facts.mirror?.(toVector(direction)) ?? direction));
    if (path !== 'long' || part * gap < 1) return v;
    const both = frame.conditioning * (facts.conditioning ? geometry.conditioning(walk(geometry, x, v)) : 1);
    const { rounding } = toleranceFor(draw.setting.isSingle ? { single: 0 } : 0, x.length, both);
    if (rounding * part * gap < BLIND_SHARE / 2) return v;
  }
}

/** A tangent vector whose length in each factor is this share of the reach there, or down to half of that. */
export const drawTangent = (draw: Draw, name: string, frames: Frame[], share: number | ((k: number) => number)) =>
  joined(frames, (frame, k) =>
    drawPath(draw, `${name} ${k}`, frame, ['short'], () => (typeof share === 'number' ? share : share(k))),
  );

/** In a sweep the factors share their choices, and none grows large, so that no factor's step hides another's. */
export const drawVelocity = (draw: Draw, frames: readonly Frame[], { paths, gap }: Drawn): number[] =>
  joined(frames, (frame, k) => {
    const isUneven = frames.length > 1 && paths[0] === 'last axis';
    const own: Path[] = isUneven ? [k === draw.index('moving', frames.length) ? 'moderate' : 'short'] : paths;
    return drawPath(paths.length > 0 ? draw : draw.within(`path ${k}`), 'v', frame, own, gap, frames.length === 1);
  });

/** A point of one factor: at the place if it has that, or else anywhere well conditioned. */
function drawPlace(draw: Draw, spec: FactorSpec, { place: { last, first, point }, gap }: Drawn, isAlone: boolean) {
  const [geometry, facts, simplest] = [new Geometry(spec), factsOf(spec), drawPoint(new Draw(), spec, 'mild')];
  const has = (path?: Path): path is Path => typeof path === 'string' || (!!path && !!facts.cutTime);
  const axis = has(last) && !facts.conditioning && simplest.toReversed();
  const isThere = axis && geometry.defect(axis) === 0 && geometry.separation(simplest, axis) > 0;
  const [x, path] = isThere ? [axis, last] : [simplest, first];
  if (has(path)) {
    const approach: Gap = (name, most) => gap(`approach.${name}`, most);
    const v = drawPath(draw.within('approach').steady(), 'v', framesOf(spec, x)[0], [path], approach);
    return tidy((!facts.follow && (facts.nearest?.(addScaled(x, 0.5, v)) as Numbers)) || walk(geometry, x, v));
  }
  // An error is relative to the whole answer, so in a product a factor of another scale would hide the rest.
  if ((point === 'small' || point === 'large') && facts.isCone && (isAlone || !facts.conditioning))
    return tidy(scale(draw.scale('scale', point), drawPoint(draw.steady(), spec, 'mild')));
  if (point === 'poor' && facts.conditioning && isAlone) return drawPoint(draw.steady(), spec, point);
  return drawPoint(draw, spec, point === 'varied' ? point : 'mild');
}

export function drawPlaces(draw: Draw, manifold: ManifoldSpec, drawn: Drawn): number[] {
  const factors = factorsOf(manifold);
  return joined(factors, ({ spec }, k) => drawPlace(draw.within(`point ${k}`), spec, drawn, factors.length === 1));
}
