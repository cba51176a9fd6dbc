// What a report says of the cases that it could not judge.
import { describe, expect, it } from 'vitest';
import { builtIn } from '../subject/built-in.ts';
import { NotImplemented } from '../subject/subject.ts';
import { mergeReports } from './merge.ts';
import { verdictOf } from './decision.ts';
import { verify } from './verify.ts';

const port = (declared, methods) => ({
  describe: () => ({ protocol: 1, name: 'port', manifolds: [], steps: [], ...declared }),
  ...methods,
});
const stepping = (step) => port({ steps: ['exact'] }, { step });
const resultOf = ({ results }, id) => results.find((result) => result.id === id);

describe('declined cases', () => {
  let refusals = 0;
  const scalarOnly = stepping((request) => {
    if (request.c.length === 1) return builtIn.step(request);
    refusals++;
    throw new NotImplemented('only 1 × 1');
  });
  const options = { only: ['step/radius'], runs: 20 };

  it('are counted, with their reason', async () => {
    refusals = 0;
    const report = await verify(scalarOnly, options);
    const counts = { status: 'pass', declined: refusals, cases: 120 - refusals, whyDeclined: 'step: only 1 × 1' };
    expect(report.results[0]).toMatchObject({ ...counts, variants: [counts] });
    expect([report.declined, verdictOf(report)]).toEqual([refusals, 'holds']);
  });

  it('break a requirement if they are most of a law, also once shards are merged', async () => {
    const required = { ...options, require: ['step/'] };
    const report = await verify(scalarOnly, required);
    expect(report.unmet).toEqual([
      { law: 'step/radius', reason: expect.stringMatching(/not implemented.*only 1 × 1/) },
    ]);
    expect(verdictOf(report)).toBe('violation');

    const shards = await Promise.all(
      [1, 2].map((index) => verify(scalarOnly, { ...required, shard: { index, count: 2 } })),
    );
    expect(shards.flatMap(({ unmet }) => unmet)).toEqual([]);
    expect(mergeReports(shards.map((shard) => ({ place: 'a shard', report: shard }))).unmet).toEqual(report.unmet);
  });
});

it.each([
  ['skipped', port({}, {}), undefined, 'violation'],
  ['inconclusive', stepping(builtIn.step), 0.3, 'violation'],
  ['passed', stepping(builtIn.step), undefined, 'holds'],
])('a required law that is %s', async (_, subject, accuracy, verdict) => {
  const report = await verify(subject, { only: ['step/radius'], require: ['step/radius'], runs: 5, accuracy });
  expect(verdictOf(report)).toBe(verdict);
});

it('names what a subject declares and the suite does not know', async () => {
  const declared = { manifolds: ['sphere', 'lorentz', 'Stiefel', 'torus'], steps: ['steihaug'], acuracy: 1e-6 };
  const subject = port(declared, { inner: builtIn.inner, dist: builtIn.distance, helper: () => 0 });
  const { warnings } = await verify(subject, { only: ['geometry/metric'], runs: 1 });
  expect(warnings).toEqual(
    [
      /"acuracy".*"accuracy"/,
      /"lorentz".*"hyperbolic"/,
      /"Stiefel".*"stiefel"/,
      /"torus".*knows euclidean/,
      /"steihaug".*"tcg"/,
      /"dist".*"distance"/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect((await verify(builtIn, { only: ['geometry/metric'], runs: 1 })).warnings).toEqual([]);
});

describe("a law's verdict", () => {
  const rarely = (request) => request.c.length === 32;
  const faults = {
    'often wrong, and seldom too long': (request) =>
      builtIn.step(request).map((entry) => (rarely(request) ? 3 : 0.5) * entry),
    'seldom malformed': (request) => (rarely(request) ? [NaN] : builtIn.step(request)),
  };

  it.each(Object.entries(faults))('does not depend on which others run, for a step that is %s', async (name, step) => {
    const together = await verify(stepping(step), { only: ['step/'], runs: 22 });
    expect(resultOf(together, 'step/radius').status).toBe('fail');
    for (const id of ['step/radius', 'step/exact-curvature']) {
      const alone = await verify(stepping(step), { only: [id], runs: 22 });
      const { status, cases, failures, inconclusive } = resultOf(together, id);
      expect(resultOf(alone, id)).toMatchObject({ status, cases, failures, inconclusive });
      if (name === 'seldom malformed') expect(verdictOf(alone)).toBe('violation');
    }
  });
});

it('judges that a solver with no trace answers properly', async () => {
  const subject = port({ manifolds: ['sphere'] }, { solve: (run) => ({ ...builtIn.solve(run), trace: undefined }) });
  expect((await verify(subject, { only: ['iteration/well-formed'], runs: 3 })).results[0].status).toBe('pass');
});
