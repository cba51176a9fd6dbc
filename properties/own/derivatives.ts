// The laws of an own manifold's gradient and Hessian, and of the order of its retraction. They imply those of pullbacks.
import { jointly } from '../../oracles/measure/verdict.ts';
import { compare, summed } from '../../oracles/own/differences.ts';
import { forwardSecond, STENCIL, type Jet } from '../../src/functions/differences.ts';
import { add, combine, dot, norm, scale, type Numbers } from '../../src/linalg/vector.ts';
import { positiveDefiniteSolver } from '../../src/oracle-linalg/decompositions.ts';
import { tidy } from '../cases/round.ts';
import { EVERY_PLACE } from '../geometry/sweeps.ts';
import { inTurn, NothingToJudge } from '../subject/checked.ts';
import { STRIDE, type BasePoint } from './base-point.ts';
import { irregular, nonZero } from './cases.ts';
import { projectsSoundly } from './defining.ts';
import { breaks } from './foundations.ts';
import type { PlacedCase } from './measurer.ts';
import { defineMeasurement, ownNames } from './probe.ts';

/** The tangent vector whose inner product with each tangent u is slope(u). */
export async function raise(base: BasePoint, slope: (basis: Numbers[]) => Promise<number[]>): Promise<Numbers> {
  const basis = await base.directions();
  const solve = positiveDefiniteSolver(await base.gram(basis), basis.length);
  if (!solve) throw new NothingToJudge('the metric is not positive definite');
  return combine(base.x.length, basis, solve(await slope(basis)));
}

/** That a curve through the base point, with this velocity, has no covariant acceleration along w. */
export const isStraight = (base: BasePoint, what: string, v: Numbers, { first, second }: Jet, w: Numbers) =>
  base.isParallel(what, { ...summed([2, first]), value: v }, v, second, w);

defineMeasurement('geometry/retraction-second-order', {
  variants: (context) => ownNames(context).filter((name) => !context.firstOrderKinds.includes(name)),
  cases: 20,
  async measure({ base, a, b, show }) {
    const [v, w] = [await base.tangent(a), await base.tangent(b)];
    await base.requireRetraction();
    show({ v, w });
    const what = '⟨the covariant acceleration of R_x(tv) at t = 0, w⟩';
    const jet = await base.curve(v);
    const step = Math.min(base.step, (STRIDE * base.space.reach) / (STENCIL.length - 1)) / (await base.length(v));
    const ahead = await inTurn([...STENCIL.keys()], (k) => base.retract(scale(k * step, v)));
    const onward = await isStraight(base, what, v, { ...jet, second: forwardSecond(ahead, step, base.size) }, w);
    const central = await isStraight(base, what, v, jet, w);
    return [(tolerance) => jointly([central(tolerance), onward(tolerance)])];
  },
});

/** Whether P_y is orthogonal, and the metric at y is the base point's multiple of the dot product. */
async function euclideanAt({ space, metricScale, conditioning }: BasePoint, y: Numbers) {
  const [a, b] = [0, 1].map((k) => irregular(y.length, k));
  const [u, v] = [await space.project(y, a), await space.project(y, b)];
  const isZero = (gap: number): boolean => Math.abs(gap) <= space.tolerance.relative * conditioning * y.length;
  const orthogonal = isZero(dot(u, b) - dot(a, v));
  const gaps = [
    (await space.inner(y, u, v)) / metricScale ** 2 - dot(u, v),
    (await space.inner(y, v, v)) / metricScale ** 2 - dot(v, v),
  ];
  return { orthogonal, euclidean: orthogonal && gaps.every(isZero) };
}

/** Pᵀa, which has no vertical part. */
async function withoutVertical(base: BasePoint, a: Numbers): Promise<Numbers> {
  if ((await euclideanAt(base, base.x)).orthogonal) return base.project(a);
  return (await base.columns()).map((column) => dot(column, a));
}

async function gradientAt({ base, b, factor }: PlacedCase): Promise<number[]> {
  const a = nonZero(b, 1);
  return tidy(scale(factor, base.space.quotient ? await withoutVertical(base, a) : a));
}

/**
 * The Euclidean gradient of some function and its derivative along v. On a quotient the gradient must stay free of
 * vertical parts as the point moves. It gets a normal part, which the Hessian's curvature term needs, only where one is
 * known: in a Euclidean total space, the acceleration of a horizontal curve is normal.
 */
async function derivativesAt(placed: PlacedCase, v: Numbers): Promise<{ egrad: number[]; ehess: number[] }> {
  const { base, b, heading, factor } = placed;
  const { space, x, metricScale } = base;
  const free = scale(factor, heading);
  if (!space.quotient) return { egrad: await gradientAt(placed), ehess: tidy(free) };
  const u = await base.tangent(irregular(x.length, 2));
  const nearby = await base.retract(scale(base.step / space.reach, u));
  const hasNormal = (await euclideanAt(base, x)).euclidean && (await euclideanAt(base, nearby)).euclidean;
  async function field(y: Numbers): Promise<Numbers> {
    const there = await base.moveTo(y);
    const horizontal = await withoutVertical(there, nonZero(b, 1));
    if (!hasNormal) return horizontal;
    const along = await there.project(u);
    const { first } = await there.along(along, (z) => space.project(z, along), norm(u));
    return add(horizontal, scale((metricScale / space.reach) ** 2 * base.size, first.value));
  }
  const { value, first } = await base.along(v, field, norm(nonZero(b, 1)));
  const ehess = add(scale(factor, first.value), await withoutVertical(base, free));
  return { egrad: tidy(scale(factor, value)), ehess: tidy(ehess) };
}

/** The size in the metric of the gradient that an ambient array stands for, before its normal part cancels. */
const raised = async (base: BasePoint, egrad: Numbers, v: Numbers): Promise<number> =>
  norm(egrad) * Math.max(1 / base.metricScale, norm(v) / (await base.length(v)));

async function slopeCheck(base: BasePoint, gradient: Numbers, egrad: Numbers, v: Numbers, name: string) {
  const [terms, given] = [(await raised(base, egrad, v)) * (await base.length(v)), await base.pairing(gradient, v)];
  const noise = base.conditioning * terms + given.noise;
  return compare(`⟨grad f, ${name}⟩, which is egrad·${name}`, dot(egrad, v), given.value, { noise }, terms);
}

defineMeasurement('geometry/gradient', {
  cases: 18,
  plans: EVERY_PLACE,
  // It needs only tangent vectors, which a faulty projection may still give.
  after: ['geometry/metric', 'geometry/retraction-at-zero', 'geometry/retraction-first-order'],
  async measure(placed) {
    const { base, a, show } = placed;
    const [egrad, v, w] = [await gradientAt(placed), await base.tangent(a), await base.tangent(irregular(a.length, 2))];
    const answer = await base.space.ask('gradient', { x: base.x, egrad });
    show({ egrad, v, w, 'grad f': answer });
    const tangency = await base.tangency('grad f', answer, norm(egrad) / base.metricScale ** 2);
    const isSound = await projectsSoundly(placed);
    if (isSound && breaks(base, [tangency])) return [tangency];
    if (!isSound && (base.space.quotient || (await placed.outcomeOf('geometry/retraction-first-order')) !== 'pass'))
      throw new NothingToJudge('project is itself wrong');
    if (!isSound) base.assumed.curves.push([base, v], [base, w]);
    const slopes = [await slopeCheck(base, answer, egrad, v, 'v'), await slopeCheck(base, answer, egrad, w, 'w')];
    return isSound ? [tangency, ...slopes] : slopes;
  },
});

defineMeasurement('geometry/hessian', {
  cases: 16,
  plans: EVERY_PLACE,
  async measure(placed) {
    const { base, a, turns, show } = placed;
    const [v, w] = [await base.tangent(a), await base.tangent(irregular(a.length, turns ? 3 : 2))];
    const { egrad, ehess } = await derivativesAt(placed, v);
    const answer = await base.space.ask('hessian', { x: base.x, egrad, ehess, v });
    show({ egrad, ehess, v, 'Hess f[v]': answer });
    const turning = ((await raised(base, egrad, v)) * (await base.length(v))) / base.space.reach;
    const terms = (await raised(base, ehess, v)) + turning;
    const tangency = await base.tangency('Hess f[v]', answer, terms / base.metricScale);
    if (breaks(base, [tangency])) return [tangency];
    show({ w });
    // For W(y) = P_y w, ⟨Hess f[v], w⟩ = v(Wf) − (∇_v W)f.
    const { first } = await base.along(v, (y) => base.space.project(y, w), norm(w));
    const grad = await raise(base, async (basis) => basis.map((u) => dot(egrad, u)));
    const turn = await base.connectionAgainst(v, w, grad, base.space.tolerance.rounding * terms);
    const expected = dot(ehess, w) + dot(egrad, first.value) - turn.value;
    const [gross, given] = [terms * (await base.length(w)), await base.pairing(answer, w)];
    const uncertain = summed([norm(egrad), first], [1, turn], [1, given], [base.conditioning, { noise: gross }]);
    return [tangency, compare('⟨Hess f[v], w⟩', expected, given.value, uncertain, gross)];
  },
});
