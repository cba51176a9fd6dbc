// Real code switches formula at thresholds that nobody can list. So points and paths approach each special place
// from every distance, evenly in the logarithm. The plans here are plain data. On a known kind its facts say where
// those places lie, and on an own manifold the subject's answers do.
import { z } from 'zod';
import { scale, tabulate, type Numbers, type Vector } from '../../src/linalg/vector.ts';
import { LEAST, STRATA, type Draw } from '../cases/draw.ts';

export const placeSchema = z.object({
  /** The length that a path approaches, in half turns, and from which `side`. Half a turn ends on the cut locus. */
  turns: z.number().optional(),
  side: z.number().optional(),
  /** Or the direction that it approaches. Unless it `isLong`, it is then just long enough to show an error anywhere. */
  near: z.enum(['first axis', 'last axis', 'equal rates', 'symmetry']).optional(),
  isLong: z.boolean().optional(),
  /** A place is the end of a path from the simplest point (zero, the first axis or the identity) or the last axis. */
  from: z.enum(['first', 'last']).optional(),
  /** Or it is a point of any scale, or one near an edge. */
  kind: z.enum(['small', 'large', 'poor', 'varied']).optional(),
});

export type Place = z.output<typeof placeSchema>;
export type Path = Omit<Place, 'from' | 'kind'>;

export const SHORT: Path = { turns: 0, side: 1 };
export const MODERATE: Path = {};
export const LONG: Path = { isLong: true };
export const [NEAR_CUT, ON_CUT, PAST_CUT] = [-1, 0, 1].map((side): Path => ({ turns: 1, side }));
const [BELOW_QUARTER, ABOVE_QUARTER] = [-1, 1].map((side): Path => ({ turns: 0.5, side }));
/** One eigenvalue or principal angle moves, and the others hardly. */
export const FIRST_AXIS: Path = { near: 'first axis' };
/** So does the last part of a point: a translation, say, with a tiny turn. */
export const LAST_AXIS: Path = { near: 'last axis' };
export const EQUAL_RATES: Path = { near: 'equal rates' };
/** It turns two columns in their own plane, and so keeps their span. */
const SYMMETRY: Path = { near: 'symmetry' };

/** Where the cases of one stream lie. Of each list, the first is taken that the manifold has. */
export interface Plan {
  readonly places: readonly Place[];
  readonly paths: readonly Path[];
}

const from = (origin: Place['from'], path: Path): Place => ({ ...path, from: origin });

/** Between them they approach both ends of the first and last axes, half and quarter turns, edges, and all scales. */
export const SPECIAL_PLACES: readonly Place[][] = [
  [from('first', SHORT)],
  [from('first', NEAR_CUT), { kind: 'small' }],
  [from('last', SHORT), from('first', BELOW_QUARTER), { kind: 'large' }],
  [from('last', NEAR_CUT), from('first', ABOVE_QUARTER), { kind: 'poor' }],
];

export const at = (places: readonly Place[], ...paths: Path[]): Plan => ({ places, paths });

/** The first plan of a probe is this one, and each other one is a sweep. */
export const ORDINARY = at([{ kind: 'varied' }]);
export const EVERY_PLACE = [ORDINARY, ...SPECIAL_PLACES.map((places) => at(places))];
/** Any special place with any of these paths, both as near: close points on either side of a seam, for one. */
export const SEVERAL = at([], SHORT, SHORT, NEAR_CUT, LAST_AXIS, SYMMETRY);

/** Special places are paired with paths that hide no error there. `shortest` paths stop at the cut locus. */
export const plansFor = (paths: 'shortest' | 'any'): Plan[] => [
  ORDINARY,
  at([], SHORT),
  at([], NEAR_CUT, EQUAL_RATES),
  paths === 'any' ? at([], LONG) : at([], ON_CUT, LONG),
  at(ORDINARY.places, paths === 'any' ? PAST_CUT : SYMMETRY, SHORT),
  at(SPECIAL_PLACES[0], BELOW_QUARTER, FIRST_AXIS),
  at(SPECIAL_PLACES[1], ABOVE_QUARTER, MODERATE),
  at(SPECIAL_PLACES[2], FIRST_AXIS),
  at(SPECIAL_PLACES[3], EQUAL_RATES),
  at([], LAST_AXIS),
  SEVERAL,
];

export function drawPlan(whole: Draw, plans: readonly Plan[]) {
  const [plan, own] = whole.branch('plan', plans);
  const areSweeps = plans.map((other) => other !== plans[0]);
  const [isSweep, acrossSweeps] = whole.branch('plan', areSweeps);
  const { places, paths } =
    plan === SEVERAL ? at(own.pick('places', SPECIAL_PLACES), own.pick('paths', plan.paths), SHORT) : plan;
  const isExact = (plan === SEVERAL || paths[0] === SYMMETRY) && own.pick('is exact', [true, false, false]);
  return {
    plan,
    isSweep,
    // A sweep's first pass meets each distance once, so it keeps to the commonest size: that of SO(3).
    draw: isSweep && (own.setting.seed?.index ?? Infinity) < STRATA ? own.with({ size: 1 }) : own,
    // Either half of a plan can be shrunk away without the other.
    places: own.keeps('place') ? places : [],
    paths: own.keeps('path') ? paths : [],
    /** How far the case lies from a special place, as a share of that place's own length. */
    gap: (name: string, most = 1): number =>
      isExact ? 0 : own.magnitude(plan === SEVERAL ? 'distance' : name, LEAST, most),
    /** A factor for an argument in which an operation is linear. It has more strata than one sweep has cases. */
    scaleOf: (name: string): number => (isSweep ? acrossSweeps.scale(name) : 1),
  };
}

export type Drawn = ReturnType<typeof drawPlan>;

/** The first two of a matrix's columns, turned by the angle that has this cosine and sine, and the `rest` multiplied. */
export const turnedColumns = (x: Numbers, columns: number, cosine: number, sine: number, rest = 1): Vector =>
  tabulate(x.length, (k) =>
    k % columns > 1 ? rest * x[k] : cosine * x[k] + sine * (k % columns ? x[k - 1] : -(x[k + 1] ?? 0)),
  );

/** An array whose tangent part is the special direction. Where it has none, the first axis stands in that has. */
export function specialArray(near: Path['near'], x: Numbers, columns: number, isCone = false): Numbers {
  if (near === 'symmetry') return turnedColumns(x, columns > 1 ? columns : x.length, 0, 1, 0);
  return near !== 'equal rates' ? scale(0, x) : isCone ? x : x.toReversed();
}
