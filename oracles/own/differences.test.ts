import { expect, it } from 'vitest';
import { compare, findJump, interpolated, stepFor, summed } from './differences.ts';

it('steps further the noisier the answers, within its limits', () => {
  expect([1e-16, 0.05 ** 5, 1].map(stepFor)).toEqual([0.015, expect.closeTo(0.05, 12), 0.08]);
});

it('adds uncertainties whatever the signs of their factors', () => {
  expect(summed([-2, { error: 3, noise: 5 }], [4, { noise: 7 }])).toEqual({ error: 6, noise: 38 });
});

it.each([
  [10, 10.25],
  [
    [6, 8],
    [6, 8.25],
  ],
])("allows %j the differences' error and what the subject's noise adds", (expected, actual) => {
  const check = compare('it', expected, actual, { error: 0.1, noise: 4 }, 20);
  expect(check({ relative: 0.1 })).toMatchObject({ outcome: 'pass', ratio: 0.5 });
  expect(check({ relative: 0 })).toMatchObject({ outcome: 'fail', shares: { ofChange: 0.025, ofTerms: 0.0125 } });
  expect(check({ relative: 1 }).outcome).toBe('inconclusive');
});

it.each([0.1001, 0.13, 0.2, 0.2899])('finds both sides of a jump of 1e-6 at %d', async (at) => {
  const [before, after] = await findJump(async (t) => [Math.sin(t) + (t > at ? 1e-6 : 0)], 0.1, 0.29, 1e-15);
  expect([before <= at, at < after, after - before < 1e-15]).toEqual([true, true, true]);
});

it('leaves a smooth curve after nine values', async () => {
  let asked = 0;
  expect(await findJump(async (t) => (asked++, [Math.sin(3 * t)]), 0.3, 1, 1e-15)).toBeUndefined();
  expect(asked).toBe(9);
});

it('interpolates a quintic exactly, and bounds what noise in the values and at the point does', () => {
  const nodes = [-5, -3, -1, 1, 3, 5];
  expect(
    interpolated(
      nodes,
      nodes.map((t) => [t ** 5]),
      0.5,
    ).value[0],
  ).toBeCloseTo(0.5 ** 5, 9);
  // These are the signs of the weights at 0.
  const { value, noise, error } = interpolated(nodes, [[1], [-1], [1], [1], [-1], [2]], 0);
  expect([noise, error]).toEqual([1 + value[0] - 3 / 256, noise].map((size) => expect.closeTo(size, 9)));
});
