// The laws of the three operations that define an own manifold.
import { RETRACTION_BEND } from '../../oracles/measure/tolerance.ts';
import { claim, skipped, undecided } from '../../oracles/measure/verdict.ts';
import { compare, summed, type Check } from '../../oracles/own/differences.ts';
import type { Jet } from '../../src/functions/differences.ts';
import { addScaled, norm, scale, subtract, type Numbers } from '../../src/linalg/vector.ts';
import { tidy } from '../cases/round.ts';
import { at, EVERY_PLACE, ORDINARY, SHORT_STEPS } from '../geometry/sweeps.ts';
import { optional } from '../subject/checked.ts';
import { BasePoint } from './base-point.ts';
import { irregular, nonZero } from './cases.ts';
import {
  breaks,
  DEFINING,
  isInnerProduct,
  isPositive,
  isProjection,
  projects,
  rankAt,
  startsAlong,
  staysAtZero,
  stepCheck,
} from './foundations.ts';
import type { PlacedCase } from './measurer.ts';
import { defineMeasurement } from './probe.ts';

/** A projection that keeps normal vectors is still a projection. It shows where `dimension` and `retract` both say so. */
async function keepsOnlyTangents(base: BasePoint): Promise<Check[]> {
  const [stated, rank] = [await optional(base.space.ask('dimension', {})), Math.round(await rankAt(base))];
  if (stated === undefined || stated >= rank) return [];
  const starts = await optional(startsAlong(base, await base.tangent(irregular(base.x.length, 2))));
  return starts && breaks(base, [starts]) ? [() => claim('the rank of P', false, stated, rank)] : [];
}

/** The bracket of tangent fields is tangent, and that of P_y v and P_y w is in the kernel of P too. So it is zero. */
async function isIntegrable(base: BasePoint, v: Numbers, w: Numbers): Promise<Check> {
  const change = async (along: Numbers, of: Numbers) =>
    (await base.along(along, (y) => base.space.project(y, of), norm(of))).first;
  const [one, other] = [await change(v, w), await change(w, v)];
  const what = 'DP[w]v, which is DP[v]w unless the manifold is a quotient';
  return compare(what, one.value, other.value, summed([1, one], [1, other]), norm(v) + norm(w));
}

defineMeasurement('geometry/projection', {
  cases: 18,
  plans: EVERY_PLACE,
  after: [],
  async measure({ base, start, a, b, factor, show }) {
    show({ a: nonZero(a, 0), b });
    const checks = await isProjection(base, nonZero(a, 0), b, factor);
    if (!breaks(base, checks)) checks.push(...(await keepsOnlyTangents(base)));
    if (breaks(base, checks) || base.assumed.steps.length === 0) return checks;
    const [first, rank] = [await rankAt(await BasePoint.at(base.space, start)), await rankAt(base)];
    checks.push(() => claim('the rank of P, as at the given point', Math.abs(rank - first) < 0.5, first, rank));
    if (breaks(base, checks)) return checks;
    const [from, step] = base.assumed.steps[0];
    const { check, blames } = await stepCheck(from, step);
    if (blames === 'project') {
      show({ x: from.x, v: step });
      return [check];
    }
    if (blames || base.space.quotient) return checks;
    const [v, w] = [await base.tangent(a), await base.tangent(irregular(a.length, 2))];
    show({ v, w });
    return [...checks, await isIntegrable(base, v, w)];
  },
});

/** Whether the projection holds here, and on its fixed cases. */
export const projectsSoundly = async ({ base, outcomeOf }: PlacedCase): Promise<boolean> =>
  !breaks(base, await projects(base)) && (await outcomeOf('geometry/projection')) !== 'fail';

defineMeasurement('geometry/metric', {
  cases: 16,
  plans: EVERY_PLACE,
  after: ['geometry/projection'],
  async measure({ base, a, b, factor, show }) {
    const basis = await base.directions();
    if (basis.length === 0) return [];
    const [v, w] = [await base.project(a), await base.project(b)].map((u, k) =>
      norm(u) > norm([a, b][k]) / 100 ? tidy(u) : basis[k % basis.length],
    );
    show({ v, w });
    return [...(await isInnerProduct(base, v, w, factor)), await isPositive(base)];
  },
});

defineMeasurement('geometry/retraction-at-zero', {
  cases: 16,
  after: [],
  presumes: ['geometry/projection'],
  async measure({ base }) {
    await base.requireRetraction();
    return [await staysAtZero(base)];
  },
});

defineMeasurement('geometry/retraction-first-order', {
  cases: 24,
  after: ['geometry/metric', 'geometry/retraction-at-zero'],
  async measure(placed) {
    const { base, a, show } = placed;
    let v: Numbers = await base.tangent(a);
    await base.requireRetraction();
    // What a faulty projection gives may not be tangent, but the velocity of a curve on the manifold is.
    if (breaks(base, [await startsAlong(base, v)]) && !(await projectsSoundly(placed))) {
      if (base.space.quotient) return [() => undecided('the horizontal space is not known')];
      v = tidy((await base.curve(v)).first.value);
      if (!((await base.length(v)) > base.step)) return [() => undecided('no tangent vector is known')];
    }
    show({ v });
    return [await startsAlong(base, v)];
  },
});

defineMeasurement('geometry/retraction-on-manifold', {
  cases: 30,
  plans: [...EVERY_PLACE, at({}, 'long'), at({}, 'first axis'), at({}, 'last axis')],
  after: DEFINING.slice(0, -1),
  async measure({ base, a, length, room, show }) {
    const v = await base.stretched(await base.tangent(a), length * room);
    show({ v, 'R_x(v)': await base.space.ask('retract', { x: base.x, v }) });
    const { check, blames } = await stepCheck(base, v);
    if (blames === 'project') return [() => undecided('project is itself wrong')];
    return base.space.quotient && !blames
      ? [() => skipped('on a quotient, a velocity need not be horizontal')]
      : [check];
  },
});

/** That z, the point at time t of a curve that leaves the base point along v, is x + tv up to terms in t². */
export async function endsNear(base: BasePoint, what: string, v: Numbers, { second }: Jet, t: number, z: Numbers) {
  const bend = RETRACTION_BEND * t ** 2 * (norm(second.value) + (await base.extent(v)) / base.metricScale);
  const step = subtract(z, base.x);
  const reached = base.space.quotient ? addScaled(base.x, 1, await base.project(step)) : z;
  const uncertain = summed([1, { error: bend, noise: base.size }]);
  const check = compare(what, addScaled(base.x, t, v), reached, uncertain, base.span);
  // A long way off, z may be another representative.
  return base.space.quotient && norm(step) * base.metricScale > base.step ? () => undecided(what) : check;
}

defineMeasurement('geometry/retraction-short-steps', {
  cases: 18,
  lengths: [1e-7, 1e-3, 1e-5, 1e-9, 1e-12, 1e-20],
  plans: [ORDINARY, SHORT_STEPS],
  async measure({ base, a, length, show }) {
    const direction = await base.tangent(a);
    const v = tidy(scale(length, direction));
    show({ v });
    const z = await base.space.ask('retract', { x: base.x, v });
    base.assumed.curves.push([base, direction]);
    const what = 'R_x(v), which is x + v up to terms in ‖v‖²';
    return [await endsNear(base, what, direction, await base.curve(direction), length, z)];
  },
});

defineMeasurement('geometry/dimension', {
  cases: 4,
  after: ['geometry/projection'],
  async measure({ base }) {
    const [answer, rank] = [await base.space.ask('dimension', {}), Math.round(await rankAt(base))];
    return [() => claim('the rank of the projection', answer === rank, rank, answer)];
  },
});
