import fc from 'fast-check';
import { expect, it } from 'vitest';
import { LAWS } from '../../properties/laws.ts';
import { verdictOf } from '../../properties/runner/decision.ts';
import { planRound, runTask } from '../../properties/runner/tasks.ts';
import { putUnderTest } from '../../properties/runner/trial.ts';
import { verify } from '../../properties/runner/verify.ts';
import { builtIn } from '../../properties/subject/built-in.ts';
import { METHOD_NAMES } from '../../properties/subject/subject.ts';
import { multiplying } from './multiplied.ts';
import { levelSet, withFunction } from './own/generated.ts';

const own = withFunction(levelSet(1), 1);

const RUNS = Number(process.env.EXTREME_RUNS ?? 4);

// Squares overflow from 1e154, and underflow from 1e-162.
const exponents = fc.oneof(
  fc.constantFrom(308, -308, 155, 160, -162),
  fc.integer({ min: 3, max: 308 }),
  fc.integer({ min: -308, max: -3 }),
);

it.each(METHOD_NAMES)('an answer to %s of any finite size is judged wrong, and crashes nothing', async (method) => {
  const only = LAWS.filter(({ probe }) => probe.needs.includes(method)).map(({ id }) => id);
  const property = fc.asyncProperty(exponents, fc.constantFrom(1, -1), fc.nat(), async (exponent, sign, seed) => {
    const underTest = await putUnderTest(
      multiplying(method, sign * Number(`1e${exponent}`), 0, method in builtIn ? builtIn : own),
    );
    const tasks = planRound({ seed, runs: method in builtIn ? 1 : 60, only }, underTest.context).filter(
      ({ laws }) => !laws[0].endsWith('fixtures'),
    );
    const tallies = [];
    for (const task of tasks) tallies.push(...(await runTask(task, underTest)).tallies);
    // A function has no scale but its own, so there an overflow leaves nothing to measure by.
    const overflows = exponent > 150 && /^(value|function)/.test(method);
    expect(tallies.some(({ failure, inconclusive, cases }) => failure || (overflows && inconclusive === cases))).toBe(
      true,
    );
  });
  await fc.assert(property, { seed: 1, numRuns: RUNS, endOnFailure: true });
});

it('finds a violation in a retraction of 1e160·(x + v)', async () => {
  const subject = {
    describe: () => ({ ...builtIn.describe(), manifolds: ['spd'] }),
    retract: ({ x, v }) => x.map((entry, k) => 1e160 * (entry + v[k])),
  };
  expect(verdictOf(await verify(subject, { runs: 5, only: ['geometry/retraction-'] }))).toBe('violation');
});
