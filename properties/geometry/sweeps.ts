// Real code switches formula at thresholds that nobody can list. So points and paths approach each special place
// from every distance, evenly in the logarithm.
import { Frame } from '../../oracles/geometry/frame.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { toleranceFor } from '../../oracles/measure/tolerance.ts';
import { addScaled, EPSILON, maxAbs, scale, toVector, type Vector } from '../../src/linalg/vector.ts';
import type { FactorSpec } from '../../src/manifolds/spec.ts';
import type { Facts } from '../../src/registry/facts.ts';
import { factsOf } from '../../src/registry/index.ts';
import { Draw, LEAST } from '../cases/draw.ts';
import { digitsOf, tidy } from '../cases/round.ts';
import { drawDirection, drawPoint, stretched, tangentAlong, walk } from './cases.ts';

/** In reaches. A geodesic that must be integrated stops at the first, for the sake of time. */
const LONGEST = { integrated: 3, closedForm: 30 };

/** A velocity in one factor, or undefined where the manifold has no such path. */
export type SweptPath = (draw: Draw, frame: Frame, facts: Facts) => number[] | undefined;

const ofLength = (frame: Frame, direction: Vector, reaches: number): number[] =>
  stretched(frame, direction, (reaches * frame.reach) / frame.length(direction), digitsOf(reaches));

/** A round share of the way to the cut locus, or of a few reaches where there is none. */
function atShare(draw: Draw, frame: Frame, facts: Facts, direction: Vector, shares = [0.3, 0.1, 0.6, 0.9]): number[] {
  const furthest = Math.min(facts.injectivityRadius ?? frame.reach, LONGEST.integrated) / frame.length(direction);
  return stretched(frame, direction, draw.pick('share', shares) * (facts.cutTime?.(frame.x, direction) ?? furthest), 1);
}

/** Now and then it is nothing but rounding, as what is left of x − x is. That need not be tangent at all. */
export const ordinary: SweptPath = (draw, frame, facts) =>
  draw.pick('rounding alone', [false, false, false, false, false, false, false, false, true])
    ? [...scale(EPSILON, frame.x)]
    : atShare(draw, frame, facts, drawDirection(draw, 'v', frame), [0.3, 0.1, 0.6, 0.9, 0.95, 0.01, 0]);

/** Long enough to show an error at any place. */
const moderate: SweptPath = (draw, frame, facts) => atShare(draw, frame, facts, drawDirection(draw, 'v', frame));

const short: SweptPath = (draw, frame) =>
  ofLength(frame, drawDirection(draw, 'v', frame), draw.magnitude('length', LEAST, 1));

/** Round and round, or out until the conditioning leaves the end no digits. */
const long: SweptPath = (draw, frame, facts) => {
  if (!facts.cutTime && facts.injectivityRadius !== Infinity) return undefined;
  const direction = drawDirection(draw, 'v', frame);
  const accuracy = draw.setting.isSingle ? { single: 0 } : 0;
  const { geometry, x, conditioning } = frame;
  const wanted = draw.magnitude('length', 1, facts.follow || !facts.turn ? LONGEST.closedForm : LONGEST.integrated);
  for (let length = wanted; ; length = Number((0.85 * length).toPrecision(2))) {
    const v = ofLength(frame, direction, length);
    const both = conditioning * (facts.conditioning ? geometry.conditioning(walk(geometry, x, v)) : 1);
    if (length < 1 || toleranceFor(accuracy, x.length, both).rounding * length < 0.05) return v;
  }
};

/** Ends short of this share of the way to the cut locus, beyond it, or exactly there. */
const beside =
  (share: number, side: -1 | 0 | 1): SweptPath =>
  (draw, frame, { cutTime }) => {
    if (!cutTime) return undefined;
    const direction = drawDirection(draw, 'v', frame);
    const gap = side && draw.magnitude('gap', LEAST, 0.5);
    const digits = side ? digitsOf(gap) + 1 - Math.floor(Math.log10(gap)) : Infinity;
    return stretched(frame, direction, share * (1 + side * gap) * cutTime(frame.x, direction), digits);
  };

const nearCut = beside(1, -1);
const onCut = beside(1, 0);
const pastCut = beside(1, 1);
const belowQuarter = beside(0.5, -1);
const aboveQuarter = beside(0.5, 1);

const nearDirection =
  (special: (frame: Frame, facts: Facts) => Vector): SweptPath =>
  (draw, frame, facts) => {
    const [axis, other] = [tangentAlong(frame, special(frame, facts)), drawDirection(draw, 'v', frame)];
    const lean = (draw.magnitude('lean', LEAST, 0.5) * maxAbs(axis)) / maxAbs(other);
    return atShare(draw, frame, facts, tangentAlong(frame, addScaled(axis, lean, other)));
  };

/** One eigenvalue or principal angle moves, and the others hardly. */
const nearAxis = nearDirection(({ x }) => scale(0, x));
/** All move nearly alike. */
const nearEqualRates = nearDirection(({ x }, { isCone }) => (isCone ? x : toVector(x).reverse()));

/** A point of one factor, or undefined where the manifold has no such place. */
export type SpecialPlace = (draw: Draw, spec: FactorSpec) => number[] | undefined;

export const mild: SpecialPlace = (draw, spec) => drawPoint(draw, spec, 'mild');
const varied: SpecialPlace = (draw, spec) => drawPoint(draw, spec, 'varied');
const nearEdge: SpecialPlace = (draw, spec) => factsOf(spec).conditioning && drawPoint(draw.steady(), spec, 'poor');

const scaled =
  (range: 'small' | 'large'): SpecialPlace =>
  (draw, spec) =>
    factsOf(spec).isCone ? tidy(scale(draw.scale('scale', range), drawPoint(draw.steady(), spec, 'mild'))) : undefined;

/** The end of a path from the simplest point (zero, the first axis or the identity), or from its mirror image, the last axis. */
const reached =
  (origin: 'first' | 'last', path: SweptPath): SpecialPlace =>
  (draw, spec) => {
    const [geometry, facts] = [new Geometry(spec), factsOf(spec)];
    const first = drawPoint(new Draw(), spec, 'mild');
    const from = origin === 'first' ? first : first.toReversed();
    if (
      origin === 'last' &&
      (facts.conditioning || geometry.defect(from) > 0 || geometry.separation(first, from) === 0)
    )
      return undefined;
    const v = path(draw.within('approach').steady(), new Frame(geometry, from), facts);
    if (!v || facts.follow || !facts.nearest) return v && tidy(walk(geometry, from, v));
    return tidy(facts.nearest(addScaled(from, 0.5, v)) as Vector);
  };

/** The first of the options that the manifold has. */
export const firstOf =
  <Arguments extends unknown[]>(...options: ((...all: Arguments) => number[] | undefined)[]) =>
  (...all: Arguments): number[] | undefined => {
    for (const option of options) {
      const drawn = option(...all);
      if (drawn) return drawn;
    }
    return undefined;
  };

/** Between them they approach both ends of the first and last axes, half and quarter turns, edges, and all scales. */
export const SPECIAL_PLACES: readonly SpecialPlace[] = [
  reached('first', short),
  firstOf(reached('first', nearCut), scaled('small')),
  firstOf(reached('last', short), reached('first', belowQuarter), scaled('large')),
  firstOf(reached('last', nearCut), reached('first', aboveQuarter), nearEdge),
];

/** Where the cases of one stream lie. The first plan of a probe is for ordinary cases, and each other one is a sweep. */
export interface Placement {
  readonly place: SpecialPlace;
  readonly path?: SweptPath;
}

export const ORDINARY: Placement = { place: varied };

const longOrOnCut = firstOf(onCut, long);
export const isLong = (path?: SweptPath): boolean => path === long || path === longOrOnCut;

/** Special places are paired with paths that hide no error there. `shortest` paths stop at the cut locus. */
export const plansFor = (paths: 'shortest' | 'any'): Placement[] => [
  ORDINARY,
  { place: mild, path: short },
  { place: mild, path: firstOf(nearCut, nearEqualRates) },
  { place: mild, path: paths === 'any' ? long : longOrOnCut },
  { place: varied, path: firstOf(paths === 'any' ? pastCut : onCut, short) },
  ...[firstOf(belowQuarter, nearAxis), firstOf(aboveQuarter, moderate), nearAxis, nearEqualRates].map((path, k) => ({
    place: SPECIAL_PLACES[k],
    path,
  })),
];
