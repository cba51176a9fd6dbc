// Real code switches formula at thresholds that nobody can list. So points and paths approach each special place
// from every distance, evenly in the logarithm. A kind's facts say where those lie, or an own manifold's answers.
import { z } from 'zod';
import { addScaled, maxAbs, scale, type Numbers } from '../../src/linalg/vector.ts';
import type { Facts } from '../../src/registry/facts.ts';
import { LEAST, STRATA, type Draw } from '../cases/draw.ts';
import { tangentAlong, type Site } from './cases.ts';

const pathSchema = z.union([
  /** Along an axis one eigenvalue or one part of a point moves, and the others hardly. A symmetry keeps a span. */
  z.enum(['short', 'moderate', 'long', 'first axis', 'last axis', 'equal rates', 'symmetry']),
  /** Its length approaches so many half turns, from below if it is negative. Half a turn ends on the cut locus. */
  z.number(),
]);
/** A kind of point, or the end of a path from the simplest one (zero, the first axis or the identity) or the last axis. */
const placeSchema = z.object({
  at: z.enum(['first', 'last', 'small', 'large', 'poor', 'varied']),
  path: pathSchema.optional(),
});
/** Where the cases of one stream lie. Of each list, the first is taken that the manifold has. */
export const planSchema = z.object({ places: z.array(placeSchema), paths: z.array(pathSchema) });

export type Plan = z.output<typeof planSchema>;
export type Place = z.output<typeof placeSchema>;
export type Path = z.output<typeof pathSchema>;

const [NEAR_CUT, PAST_CUT, BELOW_QUARTER, ABOVE_QUARTER] = [-1, 1, -0.5, 0.5];
const place = (at: Place['at'], path?: Path): Place => ({ at, path });

/** Between them they approach both ends of the first and last axes, half and quarter turns, edges, and all scales. */
export const SPECIAL_PLACES: Place[][] = [
  [place('first', 'short')],
  [place('first', NEAR_CUT), place('small')],
  [place('last', 'short'), place('first', BELOW_QUARTER), place('large')],
  [place('last', NEAR_CUT), place('first', ABOVE_QUARTER), place('poor')],
];

export const at = (places: Place[], ...paths: Path[]): Plan => ({ places, paths });

/** The first plan of a probe is this one, and each other one is a sweep. */
export const ORDINARY = at([place('varied')]);
export const EVERY_PLACE = [ORDINARY, ...SPECIAL_PLACES.map((places) => at(places))];
export const [SHORT_STEPS, ON_CUT] = [at([], 'short'), at([], NEAR_CUT, 'long')];
/** Any special place with any of these paths, both as near: close points on either side of a seam, for one. */
export const SEVERAL = at(ORDINARY.places, 'short', 'short', NEAR_CUT, 'last axis', 'symmetry');

/** Special places are paired with paths that hide no error there. `shortest` paths stop at the cut locus. */
export const plansFor = (paths: 'shortest' | 'any'): Plan[] => [
  ORDINARY,
  SHORT_STEPS,
  at([], NEAR_CUT, 'equal rates'),
  paths === 'any' ? at([], 'long') : ON_CUT,
  at(ORDINARY.places, paths === 'any' ? PAST_CUT : 'symmetry', 'short'),
  at(SPECIAL_PLACES[0], BELOW_QUARTER, 'first axis'),
  at(SPECIAL_PLACES[1], ABOVE_QUARTER, 'moderate'),
  at(SPECIAL_PLACES[2], 'first axis'),
  at(SPECIAL_PLACES[3], 'equal rates'),
  at([], 'last axis'),
  SEVERAL,
];

/** How far a case lies from a special place, as a share of that place's own length. */
export type Gap = (name: string, most?: number, least?: number) => number;

export function drawPlan(whole: Draw, plans: readonly Plan[]) {
  const [plan, own] = whole.branch('plan', plans);
  const areSweeps = plans.map((other) => other !== plans[0]);
  const [isSweep, acrossSweeps] = whole.branch('plan', areSweeps);
  const { places, paths } =
    plan === SEVERAL ? at(own.pick('places', SPECIAL_PLACES), own.pick('paths', plan.paths), 'short') : plan;
  const isExact = plan === ON_CUT || (plan.paths.includes('symmetry') && own.pick('is exact', [true, false, false]));
  const gap: Gap = (name, most = 1, least = LEAST) =>
    isExact && least === LEAST ? 0 : own.magnitude(plan === SEVERAL ? 'distance' : name, least, most);
  // A sweep's first pass meets each distance once, so it keeps to the commonest size: that of SO(3).
  const draw = isSweep && (own.setting.seed?.index ?? Infinity) < STRATA ? own.with({ size: 1 }) : own;
  /** A factor for an argument in which an operation is linear. It has more strata than one sweep has cases. */
  const scaleOf = (name: string): number => (isSweep ? acrossSweeps.scale(name) : 1);
  // Either half of a plan can be shrunk away without the other.
  const kept = at(own.keeps('place') ? places : [], ...(own.keeps('path') ? paths : []));
  return { ...kept, plan, isSweep, draw, gap, scaleOf };
}

export type Drawn = ReturnType<typeof drawPlan>;

/** The first two of a matrix's columns, turned by the angle that has this cosine and sine, and the `rest` multiplied. */
export const turned = (x: Numbers, columns: number, cosine: number, sine: number, rest = 1): Numbers =>
  x.map((xk, k) => (k % columns > 1 ? rest * xk : cosine * xk + sine * (k % columns ? x[k - 1] : -(x[k + 1] ?? 0))));

/** A path goes along `a`, or leans towards it. Unless it approaches a length, it goes a `share` of the furthest way. */
interface Course extends Pick<Facts, 'isCone'> {
  readonly a: Numbers;
  readonly columns: number;
  share(): number;
  cutTime?(x: Numbers, v: Numbers): number;
  /** In reaches: the furthest way where there is no cut locus, and the longest path if there are long ones. */
  readonly furthest: number;
  readonly longest?: number;
}

/** The first of the paths that the manifold has, as a direction and a time for which to follow it. */
export function legOf(site: Site, paths: readonly Path[], gapOf: Gap, course: Course) {
  const [{ x, reach }, { cutTime, isCone, columns, longest }] = [site, course];
  const path = paths.find((each) => (typeof each === 'number' ? cutTime : each !== 'long' || longest)) ?? 'moderate';
  let direction = tangentAlong(site, course.a);
  if (path === 'short' || path === 'long') {
    const gap = path === 'long' ? gapOf('length', longest, 1) : gapOf('length');
    return { path, direction, gap, time: (gap * reach) / (site.length(direction) || Infinity) };
  }
  if (typeof path === 'string' && path !== 'moderate') {
    const array = path === 'equal rates' ? (isCone ? x : x.toReversed()) : scale(0, x);
    const axis = tangentAlong(site, path === 'symmetry' ? turned(x, columns, 0, 1, 0) : array, path === 'last axis');
    direction = addScaled(axis, (gapOf('lean', 0.5) * maxAbs(axis)) / maxAbs(direction), direction);
  }
  const furthest = cutTime?.(x, direction) ?? (course.furthest * reach) / site.length(direction);
  if (typeof path === 'string') return { path, direction, gap: 1, time: course.share() * furthest };
  const gap = gapOf('gap', 0.5);
  return { path, direction, gap, time: (Math.abs(path) + path * gap) * furthest };
}
