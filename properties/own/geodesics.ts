// The laws of an own manifold's geodesics. Each operation meets its differential equation, so nothing is integrated.
import { atLeast, skipped, undecided } from '../../oracles/measure/verdict.ts';
import { compare, summed, type Check } from '../../oracles/own/differences.ts';
import { norm, scale, type Numbers } from '../../src/linalg/vector.ts';
import { roundTo, tidy } from '../cases/round.ts';
import { roughened } from '../geometry/cases.ts';
import { plansFor, turned } from '../geometry/sweeps.ts';
import { inTurn, optional } from '../subject/checked.ts';
import { STRIDE, type BasePoint } from './base-point.ts';
import { irregular, LENGTHS } from './cases.ts';
import { endsNear } from './defining.ts';
import { isStraight, raise } from './derivatives.ts';
import { breaks, DEFINING, isElsewhere, isHere } from './foundations.ts';
import type { PlacedCase } from './measurer.ts';
import { defineMeasurement } from './probe.ts';

/** Below this share of the reach, a curve is judged by how it starts, since the differences would span all of it. */
const SHORT = 1e-3;
/** No walk with one right angle in it ends nearer than this share of its length. A flat one gets 0.7. */
const LEAST_PROGRESS = 0.01;

/** A direction, and a time for which to follow it. */
async function directionAndTime({ base, a, length }: PlacedCase): Promise<{ v: number[]; t: number }> {
  const v = await base.tangent(a);
  return { v, t: roundTo(2, (length * base.farthest) / (await base.length(v)), 'down') };
}

const expAlong =
  ({ space, x }: BasePoint, v: Numbers) =>
  (t: number) =>
    space.ask('exp', { x, v: tidy(scale(t, v)) });

/** That exp_x(tv) starts as the geodesic does, and at time t still has its speed and no acceleration. */
async function isGeodesic(base: BasePoint, v: Numbers, t: number, w: Numbers, show?: PlacedCase['show']) {
  const { quotient } = base.space;
  const curve = expAlong(base, v);
  const z = await curve(t);
  show?.({ v, t, 'exp_x(tv)': z });
  const here = await isHere(base, 'exp_x(0)', await curve(0));
  if (breaks(base, [here])) return [here];
  const start = await base.path(curve, v);
  if (isElsewhere(base, start.value)) return [() => undecided('exp changes the representative')];
  const velocity = quotient ? await base.project(start.first.value) : start.first.value;
  const checks = [here, compare('the velocity of exp_x(tv) at t = 0', v, velocity, start.first, norm(v))];
  if (breaks(base, checks)) return checks;
  const straight = 'exp_x(tv), which is x + tv up to terms in t²';
  if (t < SHORT) return [...checks, await endsNear(base, straight, v, start, t, z)];

  const jet = await base.path((s) => curve(t + s), v);
  const end = await base.moveTo(jet.value);
  const [u, speed] = [await end.project(jet.first.value), await base.length(v)];
  const tangency = await end.tangency('the velocity of exp_x(tv)', jet.first.value, 0, jet.first);
  const rounding = { noise: await end.extent(u) };
  const uncertain = summed([end.metricScale + speed / norm(u), jet.first], [end.conditioning, rounding]);
  checks.push(compare('the speed of exp_x(tv), which is ‖v‖', speed, await end.length(u), uncertain, speed));
  if (!quotient) checks.unshift(tangency);
  if (breaks(base, checks)) {
    // A point that exp has misplaced says nothing against the projection there.
    base.assumed.bases.pop();
    return checks;
  }
  if (tangency(base.space.tolerance).outcome !== 'pass')
    return [() => undecided('the curve is not seen to be horizontal')];
  const across = await end.tangent(w);
  show?.({ w: across });
  return [...checks, await isStraight(end, '⟨the covariant acceleration of exp_x(tv), w⟩', u, jet, across)];
}

defineMeasurement('geometry/exp', {
  cases: 18,
  plans: plansFor('any'),
  // Where exp stands in for the retraction, no other law judges how it starts.
  presumes: ['geometry/projection', 'geometry/metric'],
  async measure(placed) {
    const { v, t } = await directionAndTime(placed);
    return isGeodesic(placed.base, v, t, placed.b, placed.show);
  },
});

/** Gives up a failure if exp, by which it was found, is not seen to be right along the same geodesic. */
async function trustingExp(base: BasePoint, v: Numbers, t: number, checks: Check[]): Promise<Check[]> {
  if (!breaks(base, checks)) return checks;
  const own = await isGeodesic(base, v, t, irregular(v.length, 3));
  return breaks(base, own) ? [() => undecided('exp is itself wrong')] : checks;
}

/** Where turning two columns is seen to lead along a quotient's fibre, z with those turned most of the way round. */
async function otherRepresentative({ base, columns }: PlacedCase, z: Numbers): Promise<Numbers> {
  const { space, size } = base;
  if (!space.quotient || !columns) return z;
  // At a special point, a turn may be vertical by chance.
  const y = await base.retract(scale(STRIDE, await base.tangent(irregular(z.length, 2))));
  if (norm(await space.project(y, turned(y, columns, 0, 1, 0))) > space.tolerance.relative * size) return z;
  const apart = await space.ask('distance', { x: y, z: turned(y, columns, 0.96, 0.28) }).catch(() => NaN);
  return apart <= Math.sqrt(space.tolerance.relative) * space.reach ? turned(z, columns, -0.96, 0.28) : z;
}

/**
 * A second point: the end of a geodesic, where exp can be trusted, or of a walk. A walk round a corner ends, on a
 * quotient, at a representative that no horizontal geodesic leads to.
 */
async function secondPoint(placed: PlacedCase) {
  const { base, b, turns, show } = placed;
  const { v, t } = await directionAndTime(placed);
  const length = t * (await base.length(v));
  if (!(turns && base.space.quotient) && (await placed.outcomeOf('geometry/exp')) === 'pass') {
    const z = roughened([...(await otherRepresentative(placed, await expAlong(base, v)(t)))], placed.roughness);
    show({ v: tidy(scale(t, v)), 'z = exp_x(v)': z });
    return { z, length, geodesic: placed.length <= 1 && { v, t } };
  }
  let end = t === 0 ? base : await base.walk(v, turns ? length / 2 : length);
  if (turns && t > 0) end = await end.walk(await end.across(await end.tangent(v), await end.tangent(b)), length / 2);
  show({ z: end.x });
  return { z: end.x, length };
}

/** Zero meets the differential equation of a distance too. */
const isApart = (base: BasePoint, what: string, walked: number, distance: number): Check[] =>
  walked < base.step ? [] : [() => atLeast(what, LEAST_PROGRESS * walked, distance, { allowed: 0 })];

/** The slope along w of ½d(·, z)², which is −⟨log_x(z), w⟩. */
async function halfSquareSlope(base: BasePoint, w: Numbers, square: (y: Numbers) => Promise<number>, length: number) {
  const change = (length + 3 * base.step) * base.space.reach;
  return (await base.along(w, async (y) => [(await square(y)) / 2], change)).first;
}

defineMeasurement('geometry/log', {
  cases: 36,
  plans: plansFor('shortest'),
  async measure(placed) {
    const { base, b, show } = placed;
    const { space, x } = base;
    const { z, length, geodesic } = await secondPoint(placed);
    const answer = await space.ask('log', { x, z });
    const gross = base.span;
    if (geodesic) {
      const { v, t } = geodesic;
      // Towards the reach, geodesics may focus, which magnifies the error of z.
      const noise = (base.size + norm(z) + base.conditioning * t * norm(v)) / (1 - length / space.reach);
      return trustingExp(base, v, t, [compare('log_x(z)', scale(t, v), answer, { noise }, gross)]);
    }
    const tangency = await base.tangency('log_x(z)', answer, gross);
    if (breaks(base, [tangency])) return [tangency];
    const square = async (y: Numbers) => {
      const u = await space.project(y, await space.ask('log', { x: y, z }));
      return space.inner(y, u, u);
    };
    const w = await base.tangent(b);
    show({ w, 'log_x(z)': answer });
    const slope = await halfSquareSlope(base, w, square, length);
    const what = '⟨log_x(z), w⟩, which is minus the slope of ½‖log_x(z)‖² as x moves along w';
    const actual = await base.inner(answer, w);
    return [
      tangency,
      compare(what, -slope.value[0], actual, slope, space.reach * (await base.length(w))),
      ...isApart(base, '‖log_x(z)‖', length, await base.length(answer)),
    ];
  },
});

defineMeasurement('geometry/distance', {
  cases: 18,
  lengths: [...LENGTHS, 1.5],
  plans: plansFor('shortest'),
  async measure(placed) {
    const { base } = placed;
    const { space, x } = base;
    const { z, length, geodesic } = await secondPoint(placed);
    const answer = await space.ask('distance', { x, z });
    // Many distances are known only as the root of a difference, which keeps half the digits at close points.
    const squares = space.tolerance.rounding * (base.conditioning * space.reach) ** 2;
    const error = squares / Math.max(length, Math.sqrt(squares));
    const direct = { error, noise: (base.size + norm(z)) * base.metricScale };
    const isLength = compare('the distance, which is ‖v‖', length, answer, direct, space.reach);
    if (geodesic) return trustingExp(base, geodesic.v, geodesic.t, [isLength]);
    const square = async (y: Numbers) => (await space.ask('distance', { x: y, z })) ** 2;
    const errors: Parameters<typeof summed> = [];
    const gradient = await raise(base, (basis) =>
      inTurn(basis, async (w) => {
        const slope = await halfSquareSlope(base, w, square, length);
        errors.push([1 / (await base.length(w)) / Math.sqrt(basis.length), slope]);
        return slope.value[0];
      }),
    );
    const what =
      'the distance d here, against the length of the gradient of ½d² from its values nearby; either may be wrong';
    return [
      compare(what, await base.length(gradient), answer, summed([1, direct], ...errors), space.reach),
      ...isApart(base, 'the distance', length, answer),
    ];
  },
});

defineMeasurement('geometry/transport', {
  cases: 18,
  plans: plansFor('any'),
  after: [...DEFINING, 'geometry/exp'],
  async measure(placed) {
    const { base, b, factor, show } = placed;
    const { space, x } = base;
    const [{ v, t: wanted }, w] = [await directionAndTime(placed), tidy(scale(factor, await base.tangent(b)))];
    const carry = (t: number) => space.ask('transport', { x, v: tidy(scale(t, v)), w });
    const rounding = { noise: base.conditioning * norm(w) };
    const still = compare('the transport of w by the zero step', w, await carry(0), rounding, norm(w));
    // Without exp, the only point of the geodesic that is known is its first.
    const hasExp = (await optional(expAlong(base, v)(0))) !== undefined;
    if (hasExp && space.quotient && (await placed.outcomeOf('geometry/exp')) !== 'pass')
      return [() => undecided('exp is not seen to be right')];
    const t = hasExp ? wanted : 0;
    const answer = await carry(t);
    show({ v, t, w, 'T(tv, w)': answer });
    if (breaks(base, [still])) return [still];
    const path = hasExp ? await base.path((s) => expAlong(base, v)(t + s), v) : undefined;
    const end = path ? await base.moveTo(path.value) : base;
    const length = await base.length(w);
    const noise = end.conditioning * ((await end.extent(answer)) + (await base.extent(w)));
    const checks = [still, await end.tangency('T(tv, w)', answer, norm(w))];
    if (!breaks(base, checks))
      checks.push(compare('‖T(tv, w)‖, which is ‖w‖', length, await end.length(answer), { noise }, length));
    if (!breaks(base, checks)) {
      const u = { noise: 0, ...path?.first, value: path ? await end.project(path.first.value) : v };
      const { first } = await end.jet((s) => carry(t + s), await base.length(v), norm(answer));
      const across = await end.tangent(irregular(x.length, 2));
      show({ u: across });
      const what = '⟨the covariant derivative of T(tv, w) in t, u⟩';
      checks.push(await end.isParallel(what, u, scale(1 / factor, answer), first, across, factor));
    }
    if (hasExp) return trustingExp(base, v, t, checks);
    return breaks(base, checks) ? checks : [() => skipped('it starts as it should; to follow it further needs exp')];
  },
});
