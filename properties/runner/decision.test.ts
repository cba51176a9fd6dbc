import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { junitReport } from '../../cli/reports/junit.ts';
import { arbitraryMix, LAWS } from '../../scripts/testing/cli/agreement.ts';
import { mortalSubject } from '../../scripts/testing/cli/mortal-subject.ts';
import { recordedRun } from '../../scripts/testing/cli/runs.ts';
import { sphereSubject } from '../../scripts/testing/cli/sphere-subject.ts';
import { compileProblem } from '../../src/problems/compile.ts';
import { builtIn, builtInOn } from '../subject/built-in.ts';
import { createManifold } from '../../src/manifolds/index.ts';
import { NotImplemented } from '../subject/subject.ts';
import { testsOf } from '../text/tests.ts';
import { audit } from './audit.ts';
import { verdictOf } from './decision.ts';
import { mergeReports } from './merge.ts';
import { reportSchema, unstartedReport } from './report.ts';
import { verify } from './verify.ts';
import { failedVariants } from './results.ts';

const stored = (report) => ({ place: 'a report', report: reportSchema.parse(JSON.parse(JSON.stringify(report))) });
const plan = { only: LAWS, runs: 10 };
const decline = () => Promise.reject(new NotImplemented());
const describing = (subject, more) => ({ ...subject, describe: () => ({ ...subject.describe(), ...more }) });

test('a run, its tests, its JUnit and its merged shards agree, and green means that all was judged', async () => {
  const verdicts = new Set();
  const property = fc.asyncProperty(arbitraryMix, async ({ faults, diesAt, filter: only, shards, ...options }) => {
    const run = (shard) => verify(mortalSubject(faults, diesAt), { ...options, only, shard, runs: 10 });
    const whole = await run(undefined);
    const parts = await Promise.all([1, 2].slice(0, shards).map((index) => run({ index, count: shards })));
    const merged = mergeReports(parts.map(stored));
    for (const report of [whole, merged, ...parts]) {
      const isRed = testsOf(report).some(({ outcome }) => outcome === 'failure');
      const isGreen = !isRed && testsOf(report).every(({ outcome }) => outcome !== 'error');
      expect([isRed, isGreen]).toEqual([verdictOf(report) === 'violation', verdictOf(report) === 'holds']);
      expect(/<testsuites [^>]*failures="0" errors="0"/.test(junitReport(report))).toBe(isGreen);
    }
    // Each shard has its own copy of the port, which dies on another case.
    if (shards === 1 || diesAt === 0) {
      expect(verdictOf(merged)).toBe(verdictOf(whole));
      expect(merged.findings).toEqual(whole.findings);
    }
    if (parts.some((part) => verdictOf(part) !== 'holds')) expect(verdictOf(merged)).not.toBe('holds');
    if (verdictOf(whole) === 'holds') {
      const offered = whole.results.filter(({ id }) => id !== 'geometry/exp' || faults.includes('stub'));
      expect(offered.flatMap(({ variants }) => variants).filter(({ cases }) => cases === 0)).toEqual([]);
    }
    verdicts.add(verdictOf(whole));
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
  expect(verdicts.size).toBe(4);
});

describe('a run is incomplete', () => {
  test.each([{ failOn: 'wrong', diesAt: 25 }, { knownFailures: [{ law: 'geometry/dimension', reason: 'dies' }] }])(
    'if the port dies for good, however its death is excused: %j',
    async ({ diesAt = 3, ...options }) => {
      const knownFailures = LAWS.map((law) => ({ law, reason: 'dies' }));
      const report = await verify(mortalSubject(['project'], diesAt), { ...plan, knownFailures, ...options });
      expect([verdictOf(report), report.incomplete]).toEqual(['incomplete', expect.stringMatching(/it cannot start/)]);
    },
  );

  test('if the budget ends before a law is asked', async () => {
    const report = await verify(mortalSubject(['project', 'slow']), { ...plan, budget: 0.001 });
    expect([verdictOf(report), report.incomplete]).toEqual(['incomplete', expect.stringMatching(/budget ran out/)]);
  });

  test('if a known failure leaves other laws no answer to judge, but not if it only takes a few', async () => {
    const options = { only: ['step/'], runs: 20, knownFailures: ['radius', 'fixtures', 'zero-gradient', 'scaling'] };
    const run = (fails) =>
      verify(
        {
          describe: () => ({ protocol: 1, name: 'steps', manifolds: [], steps: ['cauchy'] }),
          step: (request) => (fails(request) ? [] : builtIn.step(request)),
        },
        { ...options, knownFailures: options.knownFailures.map((name) => ({ law: `step/${name}`, reason: 'to do' })) },
      );
    expect((await run(() => true)).incomplete).toMatch(/no valid answer/);
    const seldom = await run(({ c }) => c.length === 32);
    expect([seldom.findings.length, seldom.incomplete]).toEqual([1, undefined]);
  });

  test.each([
    [{ ...sphereSubject(), hesian: builtIn.hessian }, 'incomplete'],
    [describing(sphereSubject(), { manifolds: ['sphere', 'Stiefel'] }), 'incomplete'],
    [describing(sphereSubject(), { steps: ['steihaug'] }), 'incomplete'],
    [describing(sphereSubject(), { ownManifold: [] }), 'incomplete'],
    [describing(sphereSubject(), { manifolds: ['sphere', 'torus'], fieldOfALaterRelease: 1 }), 'holds'],
    [{ ...sphereSubject(), expm: () => 0, logger: () => 0, hesian: 'no function' }, 'holds'],
  ])('if something is offered under a misspelt name (%#)', async (subject, verdict) => {
    const report = await verify(subject, plan);
    expect([verdictOf(report), verdictOf(mergeReports([stored(report)]))]).toEqual([verdict, verdict]);
  });

  test('if a function is given and declines every case; one that is absent is only skipped', async () => {
    const { describe, dimension } = sphereSubject();
    const report = await verify({ describe, dimension, inner: decline, project: decline }, plan);
    expect([verdictOf(report), report.incomplete]).toEqual(['incomplete', expect.stringMatching(/inner, project/)]);
    expect(verdictOf(await verify({ describe, dimension }, plan))).toBe('holds');
    const withoutLog = builtInOn(['stiefel'], createManifold);
    expect(verdictOf(await verify(withoutLog, { only: ['geometry/dimension', 'geometry/log'], runs: 5 }))).toBe(
      'holds',
    );
  });

  test('if the accuracy is so loose that a wrong answer would pass', async () => {
    const run = async (accuracy) => verdictOf(await verify(sphereSubject('inner'), { ...plan, accuracy }));
    expect([await run(0.5), await run(0.01)]).toEqual(['incomplete', 'holds']);
  });

  test('if an own manifold is declared, and declined', async () => {
    const subject = describing(sphereSubject(), { ownManifolds: [{ name: 'disc', points: [[0, 0]] }] });
    const project = (request) => (request.manifold.kind === 'own' ? decline() : builtIn.project(request));
    expect((await verify({ ...subject, project }, plan)).incomplete).toMatch(/project on disc/);
  });

  test('if a trace stops after one record, and a longer one is said to be unfinished', async () => {
    const { header, records, ending } = recordedRun();
    const run = { name: 'a run', problem: compileProblem(header.problem), source: {}, options: header.options };
    const audited = (count, ...rest) =>
      audit({ ...run, entries: [...records.slice(0, count).map((record) => ({ record })), ...rest] });
    expect((await audited(1)).incomplete).toMatch(/unfinished.*1 record/);
    const longer = await audited(5);
    expect([verdictOf(longer), longer.warnings]).toEqual(['holds', [expect.stringMatching(/unfinished.*5 records/)]]);
    expect((await audited(Infinity, ending)).warnings).toEqual([]);
  });
});

describe('a known failure of lost digits', () => {
  const entry = { law: 'geometry/metric', reason: 'it loses digits' };
  const gross = { ...sphereSubject(), inner: () => 42 };

  test('excuses the severity that it records, and no more', async () => {
    const options = { ...plan, knownFailures: [{ ...entry, severity: 'digits' }] };
    expect(verdictOf(await verify(mortalSubject(['blurred']), options))).toBe('holds');
    const report = await verify(gross, options);
    expect([verdictOf(report), verdictOf(mergeReports([stored(report)]))]).toEqual(['violation', 'violation']);
    expect(junitReport(report)).toMatch(/not excused +it is known to fail as .*digits/);
  });

  test('that records none is held to the severity with which it was saved', async () => {
    const options = { ...plan, knownFailures: [entry] };
    const before = await verify(mortalSubject(['blurred']), options);
    const saved = before.results.flatMap(failedVariants).map(({ failure }) => failure);
    const after = await verify(gross, { ...options, saved });
    expect([before, after, mergeReports([stored(after)], [entry])].map(verdictOf)).toEqual([
      'holds',
      'violation',
      'violation',
    ]);
  });
});

describe('merge', () => {
  const shard = async (subject, index) => stored(await verify(subject, { ...plan, shard: { index, count: 2 } }));

  test('refuses shards of two subjects that share a name', async () => {
    const other = describing(sphereSubject(), { manifolds: ['sphere'] });
    const shards = [await shard(sphereSubject(), 1), await shard(other, 2)];
    expect(() => mergeReports(shards)).toThrow('another description');
  });

  test('is incomplete with a shard that never started', async () => {
    const second = await shard(sphereSubject(), 2);
    const first = unstartedReport('no port', { ...second.report.parts[0], shard: { index: 1, count: 2 } });
    expect(mergeReports([stored(first), second])).toMatchObject({
      subject: 'small sphere',
      incomplete: 'shard 1/2 of seed 1 was interrupted',
    });
  });
});

test.each([
  [{ requires: ['step/'] }, 'did you mean "require"'],
  [{ require: ['stepp/'] }, 'no law id starts with this'],
  [{ runs: 0 }, 'field "runs"'],
])('options that would be ignored are refused: %j', (options, message) =>
  expect(verify(sphereSubject(), options)).rejects.toThrow(message),
);
