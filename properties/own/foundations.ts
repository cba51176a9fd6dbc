// The checks of `inner`, `project` and `retract`, on which all other verdicts on an own manifold rest.
import { compare, type Check } from '../../oracles/own/differences.ts';
import { DEPENDENT } from '../../oracles/measure/tolerance.ts';
import { atLeast, claim, undecided } from '../../oracles/measure/verdict.ts';
import { symmetricEigen } from '../../src/linalg/decompositions.ts';
import { orthonormalise } from '../../src/linalg/orthonormalise.ts';
import { addScaled, norm, scale, subtract, sum, unitVector, type Numbers } from '../../src/linalg/vector.ts';
import { tidy } from '../cases/round.ts';
import { optional } from '../subject/checked.ts';
import { irregular } from './cases.ts';
import { Site } from './site.ts';

export const breaks = ({ space }: Site, checks: readonly Check[]): boolean =>
  checks.some((check) => check(space.tolerance).outcome === 'fail');

/** The trace of a projection is its rank. */
export const rankAt = async (site: Site): Promise<number> => sum((await site.columns()).map((column, k) => column[k]));

export async function isProjection(site: Site, a: Numbers, b: Numbers, factor = 1): Promise<Check[]> {
  const [pa, pb] = [await site.project(a), await site.project(b)];
  const gross = Math.max(norm(a), norm(pa)) + 2 * Math.max(norm(b), norm(pb));
  return [
    compare('P(P(a)), which is P(a)', pa, await site.project(pa), { noise: site.conditioning * gross }, gross),
    compare(
      `P(${factor === 1 ? 'a − 2b' : `${factor}(a − 2b)`}), by linearity`,
      scale(factor, addScaled(pa, -2, pb)),
      await site.project(tidy(scale(factor, addScaled(a, -2, b)))),
      { noise: factor * site.conditioning * gross },
      factor * gross,
    ),
  ];
}

export const projects = (site: Site): Promise<Check[]> =>
  isProjection(site, irregular(site.x.length, 0), irregular(site.x.length, 1));

export async function isInnerProduct(site: Site, v: Numbers, w: Numbers, factor = 1): Promise<Check[]> {
  const [vv, vw, ww] = [await site.inner(v, v), await site.inner(v, w), await site.inner(w, w)];
  const gross = Math.abs(vv) + Math.abs(ww);
  const noise = site.conditioning * ((await site.bulk(v)) + 2 * (await site.bulk(w))) * Math.sqrt(gross);
  return [
    () => claim('⟨v,v⟩', vv > 0, 'above 0', vv),
    compare('⟨w,v⟩, which is ⟨v,w⟩', vw, await site.inner(w, v), { noise }, gross),
    compare(
      `⟨${factor === 1 ? 'v − 2w' : `${factor}(v − 2w)`}, v⟩, by linearity`,
      factor * (vv - 2 * vw),
      await site.inner(scale(factor, addScaled(v, -2, w)), v),
      { noise: factor * noise },
      factor * gross,
    ),
  ];
}

export async function measures(site: Site): Promise<Check[]> {
  const [v, w] = [await site.project(irregular(site.x.length, 0)), await site.project(irregular(site.x.length, 1))];
  return norm(v) > 0 ? isInnerProduct(site, v, w) : [];
}

export async function isPositive(site: Site): Promise<Check> {
  const basis = await site.directions();
  const { values } = symmetricEigen(await site.gram(basis), basis.length);
  const [least, gross] = [values[0], Math.max(...values.map(Math.abs))];
  return ({ relative }) =>
    atLeast('the least ⟨u,u⟩ of a tangent u with u·u = 1', 0, least, { allowed: relative * gross, scale: gross });
}

export const isElsewhere = ({ space, x, size }: Site, z: Numbers): boolean =>
  norm(subtract(z, x)) > space.tolerance.relative * size;

/** That z is the site's point. On a quotient another representative is right too, which only a distance can tell. */
export async function isHere(site: Site, what: string, z: Numbers): Promise<Check> {
  const { space, x, size, conditioning } = site;
  const same = compare(what, x, z, { noise: size }, space.reach / site.squeeze);
  if (!space.quotient || !isElsewhere(site, z)) return same;
  const apart = await optional(space.ask('distance', { x, z }));
  const near = Math.sqrt(space.tolerance.relative * conditioning) * space.reach;
  if (apart === undefined || (await space.ask('distance', { x, z: x })) > near) return () => undecided(what);
  return compare(`the distance from x to ${what}`, 0, apart, { error: near, noise: 0 }, space.reach);
}

export const staysAtZero = async (site: Site): Promise<Check> =>
  isHere(site, 'R_x(0)', await site.retract(scale(0, site.x)));

/** @param strictly Whether even a vertical part counts, which is no fault on a quotient. */
export async function startsAlong(site: Site, v: Numbers, strictly = false): Promise<Check> {
  const { value, first } = await site.curve(v);
  if (site.space.quotient && isElsewhere(site, value))
    return () => undecided('the retraction changes the representative');
  const isHorizontal = site.space.quotient && !strictly && !breaks(site, await projects(site));
  const velocity = isHorizontal ? await site.project(first.value) : first.value;
  return compare('the velocity of R_x(tv) at t = 0', v, velocity, first, norm(v));
}

/** Whether a curve is on the manifold where it ends: its velocity is tangent or, on a quotient, P is still a projection. */
async function arrival(site: Site, curve: (t: number) => Promise<Numbers>, v: Numbers, name: string) {
  const { value, first } = await site.path((t) => curve(1 + t), v);
  const end = await site.moveTo(value);
  if (!site.space.quotient) return { end, check: await end.tangency(name, first.value, first) };
  const u = await end.project(irregular(v.length, 0));
  return { end, check: await end.tangency('a projection at R_x(v)', u) };
}

/**
 * Whether R_x(v) is on the manifold. Where the check fails, either the step left the manifold or `project` is wrong at
 * its end. `exp` can tell which. Without it, a projection that has lost some of its fixed vectors is the one to blame.
 */
export async function landing(from: Site, v: Numbers): Promise<{ check: Check; blames?: 'project' | 'retract' }> {
  const site = await Site.at(from.space, from.x);
  const { space, x } = site;
  const { end, check } = await arrival(site, (t) => site.retract(scale(t, v)), v, 'the velocity of R_x(tv) at t = 1');
  if (!breaks(site, [check])) return { check };
  const exp = await optional(space.ask('exp', { x, v }));
  if (exp && isElsewhere(end, exp)) {
    const witness = await arrival(site, (t) => space.ask('exp', { x, v: scale(t, v) }), v, '');
    return { check, blames: breaks(site, [witness.check]) ? 'project' : 'retract' };
  }
  const moved = (await end.columns()).map((column, k) => subtract(column, unitVector(x.length, k)));
  const negligible = Math.max(DEPENDENT, space.tolerance.relative * end.conditioning);
  const fixed = x.length - orthonormalise(moved, { negligible }).length;
  return { check, blames: fixed < Math.round(await rankAt(site)) ? 'project' : 'retract' };
}
