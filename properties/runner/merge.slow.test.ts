import { expect, test } from 'vitest';
import { sphereSubject } from '../../scripts/testing/cli/sphere-subject.ts';
import { mergeReports } from './merge.ts';
import { verdictOf } from './decision.ts';
import { reportSchema } from './report.ts';
import { verify } from './verify.ts';

const plan = {
  only: ['geometry/dimension', 'geometry/projection', 'geometry/exp', 'geometry/fixtures', 'step/radius'],
  runs: 10,
};

/** Through JSON, as a file would be. */
const source = (report, place = 'report.json') => ({
  place,
  report: reportSchema.parse(JSON.parse(JSON.stringify(report))),
});

const shards = (subject, count, options = {}) =>
  Promise.all(
    Array.from({ length: count }, async (_, k) =>
      source(await verify(subject, { ...plan, ...options, shard: { index: k + 1, count } }), `${k + 1}.json`),
    ),
  );

/** A failure that leads its law in a shard is shrunk further than it would be in one run. */
const withoutCases = ({ cases, reach, results }) =>
  JSON.stringify({ cases, reach, results }, (key, value) => (key === 'failure' ? undefined : value));

test.each([
  [2, 10],
  [3, 1010],
  [12, 10],
])('%i shards of %i runs add up to the whole, in any order', async (count, runs) => {
  const subject = sphereSubject('project');
  const [whole, parts] = [await verify(subject, { ...plan, runs }), await shards(subject, count, { runs })];
  expect(parts.every(({ report }) => report.cases < whole.cases)).toBe(true);
  expect(withoutCases(mergeReports(parts.toReversed()))).toBe(withoutCases(whole));
  expect(withoutCases(mergeReports([source(mergeReports(parts.slice(1))), parts[0]]))).toBe(withoutCases(whole));
});

test('other seeds add their cases', async () => {
  const [a, b] = await Promise.all([1, 2].map((seed) => verify(sphereSubject(), { ...plan, seed })));
  const merged = mergeReports([source(a), source(b)]);
  expect([verdictOf(merged), merged.cases]).toEqual(['holds', a.cases + b.cases]);
});

test('a missing or interrupted shard is named, and the claim does not hold', async () => {
  const [first, , third] = await shards(sphereSubject(), 3);
  expect(mergeReports([first, third]).incomplete).toBe('seed 1 lacks shard 2/3');
  const [, stopped] = await shards(sphereSubject(), 3, { signal: AbortSignal.abort() });
  const merged = mergeReports([first, stopped, third]);
  expect([verdictOf(merged), merged.incomplete]).toEqual(['incomplete', 'shard 2/3 of seed 1 was interrupted']);
});

test('refuses what would count cases twice, or mix subjects', async () => {
  const [first, second] = await shards(sphereSubject(), 2);
  const changed = (fields) => source({ ...second.report, ...fields }, 'other.json');
  expect(() => mergeReports([first, second, first])).toThrow('1.json: shard 1/2 of seed 1 is also in 1.json');
  expect(() => mergeReports([first, changed({ subject: 'x' })])).toThrow('other.json: its subject is "x"');
  expect(() => mergeReports([first, changed({ accuracy: 1e-4 })])).toThrow('its accuracy is 0.0001');
  expect(() => mergeReports([changed({ parts: undefined })])).toThrow('only reports of verify');
  const [, ofThree] = await shards(sphereSubject(), 3);
  expect(() => mergeReports([first, ofThree])).toThrow('repeats cases of 1.json');
});

test('known failures stay known, and only the whole campaign can call one stale', async () => {
  const knownFailures = ['projection', 'fixtures', 'dimension'].map((name) => ({
    law: `geometry/${name}`,
    reason: 'to do',
  }));
  const parts = await shards(sphereSubject('project'), 2, { knownFailures });
  expect(parts.flatMap(({ report }) => report.stale)).toEqual([]);
  expect(verdictOf(mergeReports(parts))).toBe('holds');
  expect(mergeReports(parts, knownFailures).stale).toEqual(['geometry/dimension: it passes']);
  expect(verdictOf(mergeReports(parts, []))).toBe('violation');
});
