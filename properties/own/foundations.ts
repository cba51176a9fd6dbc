// The checks of `inner`, `project` and `retract`, on which all other verdicts on an own manifold rest.
import { DEPENDENT } from '../../oracles/measure/tolerance.ts';
import { atLeast, claim, undecided } from '../../oracles/measure/verdict.ts';
import { compare, type Check } from '../../oracles/own/differences.ts';
import { addScaled, norm, scale, subtract, sum, unitVector, type Numbers } from '../../src/linalg/vector.ts';
import { symmetricEigen } from '../../src/oracle-linalg/decompositions.ts';
import { orthonormalise } from '../../src/oracle-linalg/orthonormalise.ts';
import { tidy } from '../cases/round.ts';
import type { LawId } from '../law.ts';
import { optional } from '../subject/checked.ts';
import type { MethodName } from '../subject/subject.ts';
import { BasePoint } from './base-point.ts';
import { irregular } from './cases.ts';

/** The laws of the three operations. By default, any other law waits for them. */
export const DEFINING = [
  'geometry/projection',
  'geometry/metric',
  'geometry/retraction-at-zero',
  'geometry/retraction-first-order',
  'geometry/retraction-on-manifold',
] as const;

export const breaks = ({ space }: BasePoint, checks: readonly Check[]): boolean =>
  checks.some((check) => check(space.tolerance).outcome === 'fail');

/** The trace of a projection is its rank. */
export const rankAt = async (base: BasePoint): Promise<number> =>
  sum((await base.columns()).map((column, k) => column[k]));

/**
 * That a map is linear, at factor·(u − 2v).
 *
 * @param label Its image, with `…` for the argument, and the names of u − 2v.
 */
export async function isLinear(
  label: [image: string, argument: string],
  map: (u: Numbers) => Promise<Numbers>,
  { u, v, factor }: { u: Numbers; v: Numbers; factor: number },
  { noise, gross }: { noise: number; gross: number },
): Promise<Check> {
  const what = `${label[0].replace('…', factor === 1 ? label[1] : `${factor}(${label[1]})`)}, by linearity`;
  const expected = scale(factor, addScaled(await map(u), -2, await map(v)));
  const actual = await map(tidy(scale(factor, addScaled(u, -2, v))));
  return compare(what, expected, actual, { noise: factor * noise }, factor * gross);
}

export async function isProjection(base: BasePoint, a: Numbers, b: Numbers, factor = 1): Promise<Check[]> {
  const [pa, pb] = [await base.project(a), await base.project(b)];
  const gross = Math.max(norm(a), norm(pa)) + 2 * Math.max(norm(b), norm(pb));
  const noise = base.conditioning * gross;
  return [
    compare('P(P(a)), which is P(a)', pa, await base.project(pa), { noise }, gross),
    await isLinear(['P(…)', 'a − 2b'], base.project, { u: a, v: b, factor }, { noise, gross }),
  ];
}

export const projects = (base: BasePoint): Promise<Check[]> =>
  isProjection(base, irregular(base.x.length, 0), irregular(base.x.length, 1));

export async function isInnerProduct(base: BasePoint, v: Numbers, w: Numbers, factor = 1): Promise<Check[]> {
  const [vv, vw, ww] = [await base.inner(v, v), await base.inner(v, w), await base.inner(w, w)];
  const gross = Math.abs(vv) + Math.abs(ww);
  const noise = base.conditioning * ((await base.extent(v)) + 2 * (await base.extent(w))) * Math.sqrt(gross);
  const withV = async (u: Numbers) => [await base.inner(u, v)];
  return [
    () => claim('⟨v,v⟩', vv > 0, 'above 0', vv),
    compare('⟨w,v⟩, which is ⟨v,w⟩', vw, await base.inner(w, v), { noise }, gross),
    await isLinear(['⟨…, v⟩', 'v − 2w'], withV, { u: v, v: w, factor }, { noise, gross }),
  ];
}

async function measures(base: BasePoint): Promise<Check[]> {
  const [v, w] = [await base.project(irregular(base.x.length, 0)), await base.project(irregular(base.x.length, 1))];
  return norm(v) > 0 ? isInnerProduct(base, v, w) : [];
}

export async function isPositive(base: BasePoint): Promise<Check> {
  const basis = await base.directions();
  const { values } = symmetricEigen(await base.gram(basis), basis.length);
  const [least, gross] = [values[0], Math.max(...values.map(Math.abs))];
  return ({ relative }) =>
    atLeast('the least ⟨u,u⟩ of a tangent u with u·u = 1', 0, least, { allowed: relative * gross, scale: gross });
}

export const isElsewhere = ({ space, x, size }: BasePoint, z: Numbers): boolean =>
  norm(subtract(z, x)) > space.tolerance.relative * size;

/** That z is the base point's point. On a quotient another representative is right too, which only a distance can tell. */
export async function isHere(base: BasePoint, what: string, z: Numbers): Promise<Check> {
  const { space, x, size, conditioning } = base;
  const same = compare(what, x, z, { noise: size }, base.span);
  if (!space.quotient || !isElsewhere(base, z)) return same;
  const apart = await optional(space.ask('distance', { x, z }));
  const near = Math.sqrt(space.tolerance.relative * conditioning) * space.reach;
  if (apart === undefined || (await space.ask('distance', { x, z: x })) > near) return () => undecided(what);
  return compare(`the distance from x to ${what}`, 0, apart, { error: near, noise: 0 }, space.reach);
}

export const staysAtZero = async (base: BasePoint): Promise<Check> =>
  isHere(base, 'R_x(0)', await base.retract(scale(0, base.x)));

/** @param strictly Whether even a vertical part counts, which is no fault on a quotient. */
export async function startsAlong(base: BasePoint, v: Numbers, strictly = false): Promise<Check> {
  const { value, first } = await base.curve(v);
  if (base.space.quotient && isElsewhere(base, value))
    return () => undecided('the retraction changes the representative');
  const isHorizontal = base.space.quotient && !strictly && !breaks(base, await projects(base));
  const velocity = isHorizontal ? await base.project(first.value) : first.value;
  return compare('the velocity of R_x(tv) at t = 0', v, velocity, first, norm(v));
}

/** Whether a curve is on the manifold where it ends: its velocity is tangent or, on a quotient, P is still a projection. */
async function endCheck(base: BasePoint, curve: (t: number) => Promise<Numbers>, v: Numbers, name: string) {
  const { value, first } = await base.path((t) => curve(1 + t), v);
  const end = await base.moveTo(value);
  if (!base.space.quotient) return { end, check: await end.tangency(name, first.value, 0, first) };
  const u = await end.project(irregular(v.length, 0));
  return { end, check: await end.tangency('a projection at R_x(v)', u) };
}

/**
 * Whether R_x(v) is on the manifold. Where the check fails, either the step left the manifold or `project` is wrong at
 * its end. `exp` can tell which. Without it, a projection that has lost some of its fixed vectors is the one to blame.
 */
export async function stepCheck(from: BasePoint, v: Numbers): Promise<{ check: Check; blames?: MethodName }> {
  const base = await BasePoint.at(from.space, from.x);
  const { space, x } = base;
  const { end, check } = await endCheck(base, (t) => base.retract(scale(t, v)), v, 'the velocity of R_x(tv) at t = 1');
  if (!breaks(base, [check])) return { check };
  const exp = await optional(space.ask('exp', { x, v }));
  if (exp && isElsewhere(end, exp)) {
    const byExp = await endCheck(base, (t) => space.ask('exp', { x, v: scale(t, v) }), v, '');
    return { check, blames: breaks(base, [byExp.check]) ? 'project' : 'retract' };
  }
  const moved = (await end.columns()).map((column, k) => subtract(column, unitVector(x.length, k)));
  const negligible = Math.max(DEPENDENT, space.tolerance.relative * end.conditioning);
  const fixed = x.length - orthonormalise(moved, { negligible }).length;
  return { check, blames: fixed < Math.round(await rankAt(base)) ? 'project' : 'retract' };
}

/** Whether all that a measurement took for granted holds: `presumed` at its own point, and the rest on its way. */
export async function premisesHold(here: BasePoint, presumed: readonly LawId[]): Promise<boolean> {
  // These checks add to the lists.
  const [bases, steps, curves] = [[...here.assumed.bases], [...here.assumed.steps], [...here.assumed.curves]];
  // A law that presumes nothing judges the projection itself. Off its first point, `stepCheck` tells who is at fault.
  for (const base of presumed.length > 0 ? bases : bases.slice(0, 1)) {
    const isPresumed = (law: LawId) => base !== here || presumed.includes(law);
    if (isPresumed('geometry/projection') && breaks(base, await projects(base))) return false;
    if (isPresumed('geometry/metric') && breaks(base, await measures(base))) return false;
  }
  if (presumed.includes('geometry/retraction-at-zero') && breaks(here, [await staysAtZero(here)])) return false;
  for (const [base, v] of steps) {
    if (breaks(base, [await startsAlong(base, v)])) return false;
    const { blames } = await stepCheck(base, v);
    if (blames === 'retract' || (blames && presumed.length > 0)) return false;
  }
  for (const [base, v] of curves) {
    if ((await startsAlong(base, v, true))(base.space.tolerance).outcome !== 'pass') return false;
    // Where the projection is at fault, it cannot tell whether the curve stays on the manifold.
    if (breaks(base, await projects(base))) continue;
    if ((await stepCheck(base, scale((3 * base.step) / (await base.length(v)), v))).blames) return false;
  }
  return true;
}
