// The laws of an own manifold's gradient and Hessian, and of the order of its retraction.
import { jointly } from '../../oracles/measure/verdict.ts';
import { compare, forwardSecond, STENCIL, summed, type Check, type Jet } from '../../oracles/own/differences.ts';
import { positiveDefiniteSolver } from '../../src/linalg/decompositions.ts';
import { add, combine, dot, norm, scale, subtract, type Numbers } from '../../src/linalg/vector.ts';
import { tidy } from '../cases/round.ts';
import { NothingToJudge } from '../subject/checked.ts';
import { irregular, nonZero } from './cases.ts';
import { atZero, DEFINING, firstOrder, metric, projection } from './defining.ts';
import { breaks, projects } from './foundations.ts';
import type { Measurement, Visit } from './probe.ts';
import { inTurn, STRIDE, type Site } from './site.ts';

/** The tangent vector whose inner product with each tangent u is slope(u). */
export async function raise(site: Site, slope: (basis: Numbers[]) => Promise<number[]>): Promise<Numbers> {
  const basis = await site.directions();
  const solve = positiveDefiniteSolver(await site.gram(basis), basis.length);
  if (!solve) throw new NothingToJudge('the metric is not positive definite');
  return combine(site.x.length, basis, solve(await slope(basis)));
}

/** That a curve through the site, with this velocity, has no covariant acceleration along w. */
export async function isStraight(site: Site, what: string, v: Numbers, { first, second }: Jet, w: Numbers) {
  const turn = await site.connection(v, v, w);
  const acceleration = (await site.inner(await site.project(second.value), w)) + turn.value;
  const [speed, length] = [await site.length(v), await site.length(w)];
  const gross = (speed ** 2 * length) / site.space.reach;
  const perAmbient = site.squeeze * length;
  const uncertain = summed([1, turn], [perAmbient, second], [(2 * perAmbient * speed) / site.space.reach, first]);
  return compare(what, 0, acceleration, uncertain, gross);
}

export const secondOrder: Measurement = {
  id: 'geometry/retraction-second-order',
  needs: ['retract'],
  cases: 20,
  after: DEFINING,
  async measure({ site, a, b, show }) {
    const [v, w] = [await site.tangent(a), await site.tangent(b)];
    await site.space.ask('retract', { x: site.x, v: scale(0, v) });
    show({ v, w });
    const what = '⟨the covariant acceleration of R_x(tv) at t = 0, w⟩';
    const jet = await site.curve(v);
    const step = Math.min(site.step, (STRIDE * site.space.reach) / (STENCIL.length - 1)) / (await site.length(v));
    const ahead = await inTurn([...STENCIL.keys()], (k) => site.retract(scale(k * step, v)));
    const onward = await isStraight(site, what, v, { ...jet, second: forwardSecond(ahead, step, site.size) }, w);
    const central = await isStraight(site, what, v, jet, w);
    return [(tolerance) => jointly([central(tolerance), onward(tolerance)])];
  },
};

/** Whether P_y is orthogonal, and the metric at y is the site's multiple of the dot product. */
async function euclideanAt({ space, squeeze, conditioning }: Site, y: Numbers) {
  const [a, b] = [0, 1].map((k) => irregular(y.length, k));
  const [u, v] = [await space.project(y, a), await space.project(y, b)];
  const isZero = (gap: number): boolean => Math.abs(gap) <= space.tolerance.relative * conditioning * y.length;
  const orthogonal = isZero(dot(u, b) - dot(a, v));
  const gaps = [
    (await space.inner(y, u, v)) / squeeze ** 2 - dot(u, v),
    (await space.inner(y, v, v)) / squeeze ** 2 - dot(v, v),
  ];
  return { orthogonal, euclidean: orthogonal && gaps.every(isZero) };
}

/** Pᵀa, which has no vertical part. */
async function withoutVertical(site: Site, a: Numbers): Promise<Numbers> {
  if ((await euclideanAt(site, site.x)).orthogonal) return site.project(a);
  return (await site.columns()).map((column) => dot(column, a));
}

async function gradientAt({ site, b, factor }: Visit): Promise<number[]> {
  const a = nonZero(b, 1);
  return tidy(scale(factor, site.space.quotient ? await withoutVertical(site, a) : a));
}

/**
 * The Euclidean gradient of some function and its derivative along v. On a quotient the gradient must stay free of
 * vertical parts as the point moves. It gets a normal part, which the Hessian's curvature term needs, only where one is
 * known: in a Euclidean total space, the acceleration of a horizontal curve is normal.
 */
async function derivativesAt(visit: Visit, v: Numbers): Promise<{ egrad: number[]; ehess: number[] }> {
  const { site, b, heading, factor } = visit;
  const { space, x, squeeze } = site;
  const free = scale(factor, heading);
  if (!space.quotient) return { egrad: await gradientAt(visit), ehess: tidy(free) };
  const u = await site.tangent(irregular(x.length, 2));
  const nearby = await site.retract(scale(site.step / space.reach, u));
  const hasNormal = (await euclideanAt(site, x)).euclidean && (await euclideanAt(site, nearby)).euclidean;
  async function field(y: Numbers): Promise<Numbers> {
    const there = await site.moveTo(y);
    const horizontal = await withoutVertical(there, nonZero(b, 1));
    if (!hasNormal) return horizontal;
    const along = await there.project(u);
    const { first } = await there.along(along, (z) => space.project(z, along), norm(u));
    return add(horizontal, scale((squeeze / space.reach) ** 2 * site.size, first.value));
  }
  const { value, first } = await site.along(v, field, norm(nonZero(b, 1)));
  const ehess = add(scale(factor, first.value), await withoutVertical(site, free));
  return { egrad: tidy(scale(factor, value)), ehess: tidy(ehess) };
}

/** The size in the metric of the gradient that an ambient array stands for, before its normal part cancels. */
const raised = async (site: Site, egrad: Numbers, v: Numbers): Promise<number> =>
  norm(egrad) * Math.max(1 / site.squeeze, norm(v) / (await site.length(v)));

async function slopeCheck(site: Site, gradient: Numbers, egrad: Numbers, v: Numbers, name: string): Promise<Check> {
  const terms = (await raised(site, egrad, v)) * (await site.length(v));
  const noise = site.conditioning * (terms + (await site.bulk(gradient)) * (await site.bulk(v)));
  return compare(
    `⟨grad f, ${name}⟩, which is egrad·${name}`,
    dot(egrad, v),
    await site.inner(gradient, v),
    { noise },
    terms,
  );
}

export const gradient: Measurement = {
  id: 'geometry/gradient',
  needs: ['gradient'],
  cases: 30,
  // It needs only tangent vectors, which a faulty projection may still give.
  after: [metric, atZero, firstOrder],
  presumes: ['metric', 'zero'],
  async measure(visit) {
    const { site, a, show } = visit;
    const [egrad, v, w] = [await gradientAt(visit), await site.tangent(a), await site.tangent(irregular(a.length, 2))];
    const answer = await site.space.ask('gradient', { x: site.x, egrad });
    show({ egrad, v, w, 'grad f': answer });
    const tangency = await site.tangency('grad f', answer, undefined, norm(answer) + norm(egrad) / site.squeeze ** 2);
    const isSound = !breaks(site, await projects(site)) && !(await visit.fails(projection));
    if (isSound && breaks(site, [tangency])) return [tangency];
    if (!isSound && (site.space.quotient || !(await visit.passes(firstOrder))))
      throw new NothingToJudge('project is at fault');
    if (!isSound) site.trail.curves.push([site, v], [site, w]);
    const slopes = [await slopeCheck(site, answer, egrad, v, 'v'), await slopeCheck(site, answer, egrad, w, 'w')];
    return isSound ? [tangency, ...slopes] : slopes;
  },
};

/** The subject's Hess f[v] of some function, and the size in the metric of its terms. */
async function hessianAt(visit: Visit, v: Numbers) {
  const { site, show } = visit;
  const { egrad, ehess } = await derivativesAt(visit, v);
  const answer = await site.space.ask('hessian', { x: site.x, egrad, ehess, v });
  show({ egrad, ehess, v, 'Hess f[v]': answer });
  const turning = ((await raised(site, egrad, v)) * (await site.length(v))) / site.space.reach;
  return { egrad, ehess, answer, terms: (await raised(site, ehess, v)) + turning };
}

export const hessian: Measurement = {
  id: 'geometry/hessian',
  needs: ['hessian'],
  cases: 16,
  after: DEFINING,
  async measure(visit) {
    const { site, a, turns, show } = visit;
    const [v, w] = [await site.tangent(a), await site.tangent(irregular(a.length, turns ? 3 : 2))];
    const { egrad, ehess, answer, terms } = await hessianAt(visit, v);
    const tangency = await site.tangency('Hess f[v]', answer, undefined, norm(answer) + terms / site.squeeze);
    if (breaks(site, [tangency])) return [tangency];
    show({ w });
    // For W(y) = P_y w, ⟨Hess f[v], w⟩ = v(Wf) − (∇_v W)f.
    const { first } = await site.along(v, (y) => site.space.project(y, w), norm(w));
    const grad = await raise(site, async (basis) => basis.map((u) => dot(egrad, u)));
    const steepness = (await site.length(grad)) / site.space.reach;
    const isFlat = steepness * site.space.reach <= site.space.tolerance.rounding * terms;
    const turn = isFlat
      ? { value: 0, noise: 0 }
      : await site.connection(v, w, await site.project(scale(1 / steepness, grad)));
    const expected = dot(ehess, w) + dot(egrad, first.value) - steepness * turn.value;
    const gross = terms * (await site.length(w));
    const rounding = { noise: gross + (await site.bulk(answer)) * (await site.bulk(w)) };
    const uncertain = summed([norm(egrad), first], [steepness, turn], [site.conditioning, rounding]);
    return [tangency, compare('⟨Hess f[v], w⟩', expected, await site.inner(answer, w), uncertain, gross)];
  },
};

export const pullbackGradient: Measurement = {
  id: 'geometry/pullback-gradient',
  needs: ['gradient', 'retract'],
  cases: 10,
  after: [...DEFINING, gradient],
  async measure(visit) {
    const { site, a, show } = visit;
    const [egrad, v] = [await gradientAt(visit), await site.tangent(a)];
    await site.space.ask('retract', { x: site.x, v: scale(0, v) });
    const answer = await site.space.ask('gradient', { x: site.x, egrad });
    show({ egrad, v, 'grad f': answer });
    const { first } = await site.along(v, async (y) => [dot(egrad, subtract(y, site.x))], 0, norm(egrad) * site.size);
    const gross = (await raised(site, egrad, v)) * (await site.length(v));
    const uncertain = summed(
      [1, first],
      [site.conditioning, { noise: (await site.bulk(answer)) * (await site.bulk(v)) }],
    );
    const actual = await site.inner(await site.project(answer), v);
    return [compare('⟨grad f, v⟩, which is the slope of f(R_x(tv))', first.value[0], actual, uncertain, gross)];
  },
};

export const pullbackHessian: Measurement = {
  id: 'geometry/pullback-hessian',
  needs: ['hessian', 'retract'],
  cases: 8,
  after: [...DEFINING, hessian, secondOrder],
  async measure(visit) {
    const { site, a } = visit;
    const v = await site.tangent(a);
    await site.space.ask('retract', { x: site.x, v: scale(0, v) });
    const { egrad, ehess, answer, terms } = await hessianAt(visit, v);
    site.trail.curves.push([site, v]);
    const { second } = await site.curve(v);
    const gross = terms * (await site.length(v));
    const rounding = { noise: gross + (await site.bulk(answer)) * (await site.bulk(v)) };
    const uncertain = summed([norm(egrad), second], [site.conditioning, rounding]);
    const [expected, actual] = [
      dot(ehess, v) + dot(egrad, second.value),
      await site.inner(await site.project(answer), v),
    ];
    return [
      compare('⟨Hess f[v], v⟩, which is the second derivative of f(R_x(tv))', expected, actual, uncertain, gross),
    ];
  },
};
