// The laws of the three operations that define an own manifold.
import { compare, summed, type Check, type Jet } from '../../oracles/own/differences.ts';
import { RETRACTION_BEND } from '../../oracles/measure/tolerance.ts';
import { claim, skipped, undecided } from '../../oracles/measure/verdict.ts';
import { addScaled, norm, scale, subtract, type Numbers } from '../../src/linalg/vector.ts';
import { tidy } from '../cases/round.ts';
import { optional } from '../subject/checked.ts';
import { DECADES, irregular, nonZero } from './cases.ts';
import {
  breaks,
  isInnerProduct,
  isPositive,
  isProjection,
  landing,
  projects,
  rankAt,
  startsAlong,
  staysAtZero,
} from './foundations.ts';
import type { Measurement } from './probe.ts';
import { Site } from './site.ts';

/** A projection that keeps normal vectors is still a projection. It shows where `dimension` and `retract` both say so. */
async function keepsOnlyTangents(site: Site): Promise<Check[]> {
  const [stated, rank] = [await optional(site.space.ask('dimension', {})), Math.round(await rankAt(site))];
  if (stated === undefined || stated >= rank) return [];
  const starts = await optional(startsAlong(site, await site.tangent(irregular(site.x.length, 2))));
  return starts && breaks(site, [starts]) ? [() => claim('the rank of P', false, stated, rank)] : [];
}

/** The bracket of tangent fields is tangent, and that of P_y v and P_y w is in the kernel of P too. So it is zero. */
async function isIntegrable(site: Site, v: Numbers, w: Numbers): Promise<Check> {
  const change = async (along: Numbers, of: Numbers) =>
    (await site.along(along, (y) => site.space.project(y, of), norm(of))).first;
  const [one, other] = [await change(v, w), await change(w, v)];
  const what = 'DP[w]v, which is DP[v]w unless the manifold is a quotient';
  return compare(what, one.value, other.value, summed([1, one], [1, other]), norm(v) + norm(w));
}

export const projection: Measurement = {
  id: 'geometry/projection',
  needs: ['project'],
  cases: 30,
  after: [],
  presumes: [],
  async measure({ site, start, a, b, factor, show }) {
    show({ a: nonZero(a, 0), b });
    const checks = await isProjection(site, nonZero(a, 0), b, factor);
    if (!breaks(site, checks)) checks.push(...(await keepsOnlyTangents(site)));
    if (breaks(site, checks) || site.trail.steps.length === 0) return checks;
    const [first, rank] = [await rankAt(await Site.at(site.space, start)), await rankAt(site)];
    checks.push(() => claim('the rank of P, as at the given point', Math.abs(rank - first) < 0.5, first, rank));
    if (breaks(site, checks)) return checks;
    const [from, step] = site.trail.steps[0];
    const { check, blames } = await landing(from, step);
    if (blames === 'project') {
      show({ x: from.x, v: step });
      return [check];
    }
    if (blames || site.space.quotient) return checks;
    const [v, w] = [await site.tangent(a), await site.tangent(irregular(a.length, 2))];
    show({ v, w });
    return [...checks, await isIntegrable(site, v, w)];
  },
};

export const metric: Measurement = {
  id: 'geometry/metric',
  needs: ['inner'],
  cases: 16,
  after: [projection],
  presumes: ['projection'],
  async measure({ site, a, b, factor, show }) {
    const basis = await site.directions();
    if (basis.length === 0) return [];
    const [v, w] = [await site.project(a), await site.project(b)].map((u, k) =>
      norm(u) > norm([a, b][k]) / 100 ? tidy(u) : basis[k % basis.length],
    );
    show({ v, w });
    return [...(await isInnerProduct(site, v, w, factor)), await isPositive(site)];
  },
};

export const atZero: Measurement = {
  id: 'geometry/retraction-at-zero',
  needs: ['retract'],
  cases: 16,
  after: [],
  presumes: ['projection'],
  async measure({ site }) {
    await site.space.ask('retract', { x: site.x, v: scale(0, site.x) });
    return [await staysAtZero(site)];
  },
};

export const firstOrder: Measurement = {
  id: 'geometry/retraction-first-order',
  needs: ['retract'],
  cases: 24,
  after: [metric, atZero],
  presumes: ['metric', 'zero'],
  async measure({ site, a, show, fails }) {
    let v: Numbers = await site.tangent(a);
    await site.space.ask('retract', { x: site.x, v: scale(0, v) });
    // What a faulty projection gives may not be tangent, but the velocity of a curve on the manifold is.
    if (
      breaks(site, [await startsAlong(site, v)]) &&
      (breaks(site, await projects(site)) || (await fails(projection)))
    ) {
      if (site.space.quotient) return [() => undecided('the horizontal space is not known')];
      v = tidy((await site.curve(v)).first.value);
      if (!((await site.length(v)) > site.step)) return [() => undecided('no tangent vector is known')];
    }
    show({ v });
    return [await startsAlong(site, v)];
  },
};

export const onManifold: Measurement = {
  id: 'geometry/retraction-on-manifold',
  needs: ['retract'],
  cases: 30,
  after: [projection, metric, atZero, firstOrder],
  async measure({ site, a, length, room, show }) {
    const v = await site.stretched(await site.tangent(a), length * room);
    show({ v, 'R_x(v)': await site.space.ask('retract', { x: site.x, v }) });
    const { check, blames } = await landing(site, v);
    if (blames === 'project') return [() => undecided('project is at fault')];
    return site.space.quotient && !blames
      ? [() => skipped('on a quotient, a velocity need not be horizontal')]
      : [check];
  },
};

/** Every other law waits for these. */
export const DEFINING = [projection, metric, atZero, firstOrder, onManifold];

/** That z, the point at time t of a curve that leaves the site along v, is x + tv up to terms in t². */
export async function endsNear(
  site: Site,
  what: string,
  v: Numbers,
  { second }: Jet,
  t: number,
  z: Numbers,
): Promise<Check> {
  const bend = RETRACTION_BEND * t ** 2 * (norm(second.value) + (await site.bulk(v)) / site.squeeze);
  const step = subtract(z, site.x);
  const reached = site.space.quotient ? addScaled(site.x, 1, await site.project(step)) : z;
  const uncertain = summed([1, { error: bend, noise: site.size }]);
  const check = compare(what, addScaled(site.x, t, v), reached, uncertain, site.space.reach / site.squeeze);
  // A long way off, z may be another representative.
  return site.space.quotient && norm(step) * site.squeeze > site.step ? () => undecided(what) : check;
}

export const shortSteps: Measurement = {
  id: 'geometry/retraction-short-steps',
  needs: ['retract'],
  cases: 36,
  decades: DECADES.short,
  after: DEFINING,
  async measure({ site, a, length, show }) {
    const direction = await site.tangent(a);
    const v = tidy(scale(length, direction));
    show({ v });
    const z = await site.space.ask('retract', { x: site.x, v });
    site.trail.curves.push([site, direction]);
    const what = 'R_x(v), which is x + v up to terms in ‖v‖²';
    return [await endsNear(site, what, direction, await site.curve(direction), length, z)];
  },
};

export const dimension: Measurement = {
  id: 'geometry/dimension',
  needs: ['dimension'],
  cases: 4,
  after: [projection],
  presumes: ['projection'],
  async measure({ site }) {
    const [answer, rank] = [await site.space.ask('dimension', {}), Math.round(await rankAt(site))];
    return [() => claim('the rank of the projection', answer === rank, rank, answer)];
  },
};
