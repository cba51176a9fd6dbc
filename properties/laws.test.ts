import { expect, test } from 'vitest';
import { LAWS } from './laws.ts';
import { verify } from './runner/verify.ts';
import { assembleSubject, builtIn } from './subject/built-in.ts';
import { testLaws } from './vitest.ts';

const report = testLaws(builtIn, { seed: 1, runs: 200 });

/** It has no use for these operations, no function of its own and no `accepts`. Their folders test these laws. */
const UNUSED = /^derivative|^solver|inverse-retraction|vector-transport/;

test('no other law is skipped or inconclusive', async () => {
  const { results } = await report();
  expect(results.map(({ id, status }) => [id, status])).toEqual(
    LAWS.map(({ id }) => [id, UNUSED.test(id) ? 'skip' : 'pass']),
  );
});

test('every edge class that a probe declares is reached', async () => {
  // The largest runs are too rare to be among so few cases of every kind.
  const flat = await verify(assembleSubject({}, { manifolds: ['euclidean'] }), { only: ['iteration/start'], runs: 35 });
  const { reach } = await report();
  const laws = LAWS.filter(({ id }) => !id.startsWith('solver/'));
  const declared = [...new Set(laws.flatMap(({ probe }) => Object.keys(probe.classes ?? {})))];
  expect(declared).toContain('hard case');
  expect(declared.filter((name) => !(reach[name] > 0 || flat.reach[name] > 0))).toEqual([]);
});
