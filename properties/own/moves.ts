// Inverse retractions and vector transports. Any retraction has its own, so they are held to the subject's.
import { RETRACTION_BEND } from '../../oracles/measure/tolerance.ts';
import { compare, type Check } from '../../oracles/own/differences.ts';
import { addScaled, norm, scale, subtract, type Numbers } from '../../src/linalg/vector.ts';
import { tidy } from '../cases/round.ts';
import { DECADES, irregular } from './cases.ts';
import { DEFINING, shortSteps } from './defining.ts';
import { breaks } from './foundations.ts';
import type { Measurement, Visit } from './probe.ts';

/** A step v, and R_x(v). */
async function step({ site, a, length, room }: Visit): Promise<{ v: Numbers; z: Numbers }> {
  const direction = await site.tangent(a);
  const v = await site.stretched(direction, length * room);
  site.trail.steps.push([site, (await site.length(v)) > site.step ? v : await site.stretched(direction, room)]);
  return { v, z: await site.retract(v) };
}

export const inverseRetraction: Measurement = {
  id: 'geometry/inverse-retraction',
  needs: ['inverseRetract', 'retract'],
  cases: 18,
  decades: DECADES.any,
  after: [...DEFINING, shortSteps],
  async measure(visit) {
    const { site, show } = visit;
    const { v, z } = await step(visit);
    const answer = await site.space.ask('inverseRetract', { x: site.x, z });
    show({ v, 'z = R_x(v)': z });
    const [uncertain, gross] = [{ noise: site.conditioning * (site.size + norm(z)) }, site.space.reach / site.squeeze];
    const same = compare('the inverse retraction of z', v, answer, uncertain, gross);
    if (!breaks(site, [same]) || breaks(site, [await site.tangency('', answer, uncertain)])) return [same];
    // A retraction may fold over, and then another step is as right as v.
    const again = compare('R_x of the answer', z, await site.retract(answer).catch(() => site.x), uncertain, gross);
    return [breaks(site, [again]) ? same : again];
  },
};

export const vectorTransport: Measurement = {
  id: 'geometry/vector-transport',
  needs: ['vectorTransport', 'retract'],
  cases: 18,
  decades: [0, 0, 0, 0, 1, 3, 5, 8, Infinity],
  after: [...DEFINING, shortSteps],
  async measure(visit) {
    const { site, b, factor, show } = visit;
    const { space, x } = site;
    const [{ v, z }, w] = [await step(visit), await site.tangent(b)];
    const carry = (vector: Numbers) => space.ask('vectorTransport', { x, v, w: vector });
    const answer = await carry(w);
    const [end, u] = [await site.moveTo(z), await site.tangent(irregular(x.length, 2))];
    show({ v, w, u, 'R_x(v)': z });
    const other = await carry(u);
    const gross = norm(w) + norm(answer) + 2 * (norm(u) + norm(other));
    const checks: Check[] = [
      await end.tangency('T(v, w) at R_x(v)', answer, undefined, norm(w) + norm(answer)),
      compare(
        `T(v, ${factor === 1 ? 'w − 2u' : `${factor}(w − 2u)`}), by linearity`,
        scale(factor, addScaled(answer, -2, other)),
        await carry(tidy(scale(factor, addScaled(w, -2, u)))),
        { noise: factor * end.conditioning * gross },
        factor * gross,
      ),
    ];
    // On a quotient, z may be another representative, to which w is carried along.
    const share = Math.max(await site.length(v), site.squeeze * norm(subtract(z, x))) / space.reach;
    const bend = RETRACTION_BEND * site.conditioning * share * Math.max(norm(w), space.reach / site.squeeze);
    const near = { error: bend, noise: site.conditioning * norm(w) };
    if (bend < norm(w) / RETRACTION_BEND)
      checks.push(compare('T(v, w), which is w up to terms in ‖v‖', w, answer, near, norm(w)));
    return checks;
  },
};
