// Inverse retractions and vector transports. Any retraction has its own, so they are held to the subject's.
import { RETRACTION_BEND } from '../../oracles/measure/tolerance.ts';
import { compare, type Check } from '../../oracles/own/differences.ts';
import { norm, subtract, type Numbers } from '../../src/linalg/vector.ts';
import { CLOSE_POINTS, ORDINARY } from '../geometry/sweeps.ts';
import type { Context } from '../subject/context.ts';
import { irregular, LENGTHS } from './cases.ts';
import { breaks, DEFINING, isLinear } from './foundations.ts';
import type { PlacedCase } from './measurer.ts';
import { defineMeasurement, ownNames } from './probe.ts';

const OF_MOVE = {
  variants: (context: Context) => [...context.kinds, ...ownNames(context)],
  cases: 18,
  lengths: [...LENGTHS, 0],
  plans: [ORDINARY, CLOSE_POINTS],
  after: [...DEFINING, 'geometry/retraction-short-steps' as const],
};

/** A step v, and R_x(v). */
async function step({ base, a, length, room }: PlacedCase): Promise<{ v: Numbers; z: Numbers }> {
  const direction = await base.tangent(a);
  const v = await base.stretched(direction, length * room);
  base.assumed.steps.push([base, (await base.length(v)) > base.step ? v : await base.stretched(direction, room)]);
  return { v, z: await base.retract(v) };
}

defineMeasurement('geometry/inverse-retraction', {
  ...OF_MOVE,
  statement: 'The inverse retraction of R_x(v) is a tangent vector that retracts to the same point.',
  source: 'Absil, Mahony and Sepulchre (2008), section 4.1',
  follows: ['geometry/retraction-'],
  needs: ['inverseRetract', 'retract'],
  async measure(placed) {
    const { base, show } = placed;
    const { v, z } = await step(placed);
    const answer = await base.space.ask('inverseRetract', { x: base.x, z });
    show({ v, 'z = R_x(v)': z });
    const [uncertain, gross] = [{ noise: base.conditioning * (base.size + norm(z)) }, base.span];
    const same = compare('the inverse retraction of z', v, answer, uncertain, gross);
    if (!breaks(base, [same]) || breaks(base, [await base.tangency('', answer, 0, uncertain)])) return [same];
    // A retraction may fold over, and then another step is as right as v.
    const again = compare('R_x of the answer', z, await base.retract(answer).catch(() => base.x), uncertain, gross);
    return [breaks(base, [again]) ? same : again];
  },
});

defineMeasurement('geometry/vector-transport', {
  ...OF_MOVE,
  statement: 'A vector transport is tangent at R_x(v), linear in w, and tends to w itself as v tends to 0.',
  source: 'Absil, Mahony and Sepulchre (2008), definition 8.1.1',
  follows: ['geometry/projection', 'geometry/retraction-'],
  needs: ['vectorTransport', 'retract'],
  async measure(placed) {
    const { base, b, factor, show } = placed;
    const { space, x } = base;
    const [{ v, z }, w] = [await step(placed), await base.tangent(b)];
    const carry = (vector: Numbers) => space.ask('vectorTransport', { x, v, w: vector });
    const answer = await carry(w);
    const [end, u] = [await base.moveTo(z), await base.tangent(irregular(x.length, 2))];
    show({ v, w, u, 'R_x(v)': z });
    const other = await carry(u);
    const gross = norm(w) + norm(answer) + 2 * (norm(u) + norm(other));
    const checks: Check[] = [
      await end.tangency('T(v, w) at R_x(v)', answer, norm(w)),
      await isLinear(['T(v, …)', 'w − 2u'], carry, { u: w, v: u, factor }, { noise: end.conditioning * gross, gross }),
    ];
    // On a quotient, z may be another representative, to which w is carried along.
    const share = Math.max(await base.length(v), base.metricScale * norm(subtract(z, x))) / space.reach;
    const bend = RETRACTION_BEND * base.conditioning * share * Math.max(norm(w), base.span);
    const near = { error: bend, noise: base.conditioning * norm(w) };
    if (bend < norm(w) / RETRACTION_BEND)
      checks.push(compare('T(v, w), which is w up to terms in ‖v‖', w, answer, near, norm(w)));
    return checks;
  },
});
