// Real code switches formula at thresholds that nobody can list. So points and paths approach each special place
// from every distance, evenly in the logarithm. A kind's facts say where those lie, or an own manifold's answers.
import { z } from 'zod';
import type { Frame } from '../../oracles/geometry/frame.ts';
import { addScaled, asVector, maxAbs, norm, scale, unitVector, type Numbers } from '../../src/linalg/vector.ts';
import type { Facts } from '../../src/registry/facts.ts';
import { LEAST, STRATA, type Draw } from '../cases/draw.ts';

/** So many half turns are lengths to approach, from below if they are negative. Half a turn ends on the cut locus. */
const [NEAR_CUT, PAST_CUT, BELOW_QUARTER, ABOVE_QUARTER] = [-1, 1, -0.5, 0.5];
/** Along an axis one eigenvalue or one part of a point moves, and the others hardly. A symmetry keeps a span. */
const WAYS = ['short', 'moderate', 'long', 'first axis', 'last axis', 'equal rates', 'symmetry'] as const;
const pathSchema = z.enum(WAYS).or(z.number());
const pointSchema = z.enum(['small', 'large', 'poor', 'varied']);
/** A path from the last axis, or else from the simplest point (zero, the first axis, the identity), or else a point. */
const placeSchema = z.object({ last: pathSchema, first: pathSchema, point: pointSchema }).partial();
/** Where the cases of one stream lie. Of the paths from there, the first is taken that the manifold has. */
export const planSchema = z.object({ place: placeSchema, paths: z.array(pathSchema) });

export type Plan = z.output<typeof planSchema>;
export type Path = z.output<typeof pathSchema>;

export const at = (place: Plan['place'], ...paths: Path[]): Plan => ({ place, paths });

/** They approach both ends of the first and last axes, turns, edges and all scales. No path hides an error there. */
export const SPECIAL_PLACES = [
  at({ first: 'short' }, BELOW_QUARTER, 'first axis'),
  at({ first: NEAR_CUT, point: 'small' }, ABOVE_QUARTER, 'moderate'),
  at({ last: 'short', first: BELOW_QUARTER, point: 'large' }, 'first axis'),
  at({ last: NEAR_CUT, first: ABOVE_QUARTER, point: 'poor' }, 'equal rates'),
];

/** The first plan of a probe is this one, and each other one is a sweep. */
export const ORDINARY = at({ point: 'varied' });
export const EVERY_PLACE = [ORDINARY, ...SPECIAL_PLACES.map(({ place }) => at(place))];
export const [SHORT_STEPS, CLOSE_POINTS, ON_CUT] = [at({}, 'short'), at({}, 'short'), at({}, NEAR_CUT, 'long')];
/** Any special place with any of these paths, both as near: close points on either side of a seam, for one. */
export const SEVERAL = at(ORDINARY.place, 'short', 'short', NEAR_CUT, 'last axis', 'symmetry');

/** For a law on geodesics. `shortest` paths stop at the cut locus. */
export const plansFor = (paths: 'shortest' | 'any'): Plan[] => [
  ORDINARY,
  paths === 'any' ? SHORT_STEPS : CLOSE_POINTS,
  at({}, NEAR_CUT, 'equal rates'),
  paths === 'any' ? at({}, 'long') : ON_CUT,
  at(ORDINARY.place, paths === 'any' ? PAST_CUT : 'symmetry', 'short'),
  ...SPECIAL_PLACES,
  at({}, 'last axis'),
  SEVERAL,
];

/** How far a case lies from a special place, as a share of that place's own length. */
export type Gap = (name: string, most?: number, least?: number) => number;

export function drawPlan(whole: Draw, plans: readonly Plan[]) {
  const [plan, own] = whole.branch('plan', plans);
  const areSweeps = plans.map((other) => other !== plans[0]);
  const [isSweep, acrossSweeps] = whole.branch('plan', areSweeps);
  const { place, paths } =
    plan === SEVERAL ? at(own.pick('places', SPECIAL_PLACES).place, own.pick('paths', plan.paths), 'short') : plan;
  const isExact = plan === ON_CUT || (plan.paths.includes('symmetry') && own.pick('is exact', [true, false, false]));
  const gap: Gap = (name, most = 1, least = LEAST) =>
    isExact && least === LEAST ? 0 : own.magnitude(plan === SEVERAL ? 'distance' : name, least, most);
  // A sweep's first pass meets each distance once, so it keeps to the commonest size: that of SO(3).
  const draw = isSweep && (own.setting.seed?.index ?? Infinity) < STRATA ? own.with({ size: 1 }) : own;
  /** A factor for an argument in which an operation is linear. It has more strata than one sweep has cases. */
  const scaleOf = (name: string): number => (isSweep ? acrossSweeps.scale(name) : 1);
  // Either half of a plan can be shrunk away without the other.
  const kept = at(own.keeps('place') ? place : {}, ...(own.keeps('path') ? paths : []));
  return { place: kept.place, paths: kept.paths, plan, isSweep, draw, gap, scaleOf };
}

export type Drawn = ReturnType<typeof drawPlan>;

/** What a path needs of its start. A frame tells it, or an own manifold's answers do. */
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

/** The first two of a matrix's columns, turned by the angle that has this cosine and sine, and the `rest` multiplied. */
export const turned = (x: Numbers, columns: number, cosine: number, sine: number, rest = 1): Numbers =>
  x.map((xk, k) => (k % columns > 1 ? rest * xk : cosine * xk + sine * (k % columns ? x[k - 1] : -(x[k + 1] ?? 0))));

/** A path that approaches no length goes a `share` of the way to the cut locus, or else of so many `furthest` reaches. */
type Course = Pick<Facts, 'isCone' | 'cutTime'> & Partial<Record<'columns' | 'furthest' | 'longest', number>>;

/** The first of the paths that the manifold has, along `a` or leaning towards it: a direction, and for how long. */
export function legOf(site: Site, paths: readonly Path[], a: Numbers, gapOf: Gap, course: Course, share = () => 0.5) {
  const [{ x, reach }, { cutTime, isCone, columns = 1, furthest = 1, longest }] = [site, course];
  const path = paths.find((each) => (typeof each === 'number' ? cutTime : each !== 'long' || longest)) ?? 'moderate';
  let direction = tangentAlong(site, a);
  if (path === 'short' || path === 'long') {
    const gap = path === 'long' ? gapOf('length', longest, 1) : gapOf('length');
    return { path, direction, gap, time: (gap * reach) / (site.length(direction) || Infinity) };
  }
  if (typeof path === 'string' && path !== 'moderate') {
    const array = path === 'equal rates' ? (isCone ? x : x.toReversed()) : scale(0, x);
    const axis = tangentAlong(site, path === 'symmetry' ? turned(x, columns, 0, 1, 0) : array, path === 'last axis');
    direction = addScaled(axis, (gapOf('lean', 0.5) * maxAbs(axis)) / maxAbs(direction), direction);
  }
  const whole = cutTime?.(asVector(x), asVector(direction)) ?? (furthest * reach) / site.length(direction);
  if (typeof path === 'string') return { path, direction, gap: 1, time: share() * whole };
  const gap = gapOf('gap', 0.5);
  return { path, direction, gap, time: (Math.abs(path) + path * gap) * whole };
}
