// The checks of `inner`, `project` and `retract`, on which all other verdicts on an own manifold rest.
import { compare, type Check } from '../../oracles/own/differences.ts';
import { DEPENDENT } from '../../oracles/measure/tolerance.ts';
import { atLeast, claim, undecided } from '../../oracles/measure/verdict.ts';
import { addScaled, norm, scale, subtract, sum, unitVector, type Numbers } from '../../src/linalg/vector.ts';
import { symmetricEigen } from '../../src/oracle-linalg/decompositions.ts';
import { orthonormalise } from '../../src/oracle-linalg/orthonormalise.ts';
import { tidy } from '../cases/round.ts';
import { optional } from '../subject/checked.ts';
import { irregular } from './cases.ts';
import { BasePoint } from './base-point.ts';

export const breaks = ({ space }: BasePoint, checks: readonly Check[]): boolean =>
  checks.some((check) => check(space.tolerance).outcome === 'fail');

/** The trace of a projection is its rank. */
export const rankAt = async (base: BasePoint): Promise<number> =>
  sum((await base.columns()).map((column, k) => column[k]));

export async function isProjection(base: BasePoint, a: Numbers, b: Numbers, factor = 1): Promise<Check[]> {
  const [pa, pb] = [await base.project(a), await base.project(b)];
  const gross = Math.max(norm(a), norm(pa)) + 2 * Math.max(norm(b), norm(pb));
  return [
    compare('P(P(a)), which is P(a)', pa, await base.project(pa), { noise: base.conditioning * gross }, gross),
    compare(
      `P(${factor === 1 ? 'a − 2b' : `${factor}(a − 2b)`}), by linearity`,
      scale(factor, addScaled(pa, -2, pb)),
      await base.project(tidy(scale(factor, addScaled(a, -2, b)))),
      { noise: factor * base.conditioning * gross },
      factor * gross,
    ),
  ];
}

export const projects = (base: BasePoint): Promise<Check[]> =>
  isProjection(base, irregular(base.x.length, 0), irregular(base.x.length, 1));

export async function isInnerProduct(base: BasePoint, v: Numbers, w: Numbers, factor = 1): Promise<Check[]> {
  const [vv, vw, ww] = [await base.inner(v, v), await base.inner(v, w), await base.inner(w, w)];
  const gross = Math.abs(vv) + Math.abs(ww);
  const noise = base.conditioning * ((await base.bulk(v)) + 2 * (await base.bulk(w))) * Math.sqrt(gross);
  return [
    () => claim('⟨v,v⟩', vv > 0, 'above 0', vv),
    compare('⟨w,v⟩, which is ⟨v,w⟩', vw, await base.inner(w, v), { noise }, gross),
    compare(
      `⟨${factor === 1 ? 'v − 2w' : `${factor}(v − 2w)`}, v⟩, by linearity`,
      factor * (vv - 2 * vw),
      await base.inner(scale(factor, addScaled(v, -2, w)), v),
      { noise: factor * noise },
      factor * gross,
    ),
  ];
}

export async function measures(base: BasePoint): Promise<Check[]> {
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
  const same = compare(what, x, z, { noise: size }, space.reach / base.squeeze);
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
async function arrival(base: BasePoint, curve: (t: number) => Promise<Numbers>, v: Numbers, name: string) {
  const { value, first } = await base.path((t) => curve(1 + t), v);
  const end = await base.moveTo(value);
  if (!base.space.quotient) return { end, check: await end.tangency(name, first.value, first) };
  const u = await end.project(irregular(v.length, 0));
  return { end, check: await end.tangency('a projection at R_x(v)', u) };
}

/**
 * Whether R_x(v) is on the manifold. Where the check fails, either the step left the manifold or `project` is wrong at
 * its end. `exp` can tell which. Without it, a projection that has lost some of its fixed vectors is the one to blame.
 */
export async function landing(from: BasePoint, v: Numbers): Promise<{ check: Check; blames?: 'project' | 'retract' }> {
  const base = await BasePoint.at(from.space, from.x);
  const { space, x } = base;
  const { end, check } = await arrival(base, (t) => base.retract(scale(t, v)), v, 'the velocity of R_x(tv) at t = 1');
  if (!breaks(base, [check])) return { check };
  const exp = await optional(space.ask('exp', { x, v }));
  if (exp && isElsewhere(end, exp)) {
    const witness = await arrival(base, (t) => space.ask('exp', { x, v: scale(t, v) }), v, '');
    return { check, blames: breaks(base, [witness.check]) ? 'project' : 'retract' };
  }
  const moved = (await end.columns()).map((column, k) => subtract(column, unitVector(x.length, k)));
  const negligible = Math.max(DEPENDENT, space.tolerance.relative * end.conditioning);
  const fixed = x.length - orthonormalise(moved, { negligible }).length;
  return { check, blames: fixed < Math.round(await rankAt(base)) ? 'project' : 'retract' };
}
