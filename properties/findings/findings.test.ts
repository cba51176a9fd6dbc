import { describe, expect, test } from 'vitest';
import { transpose } from '../../src/linalg/matrix.ts';
import { mergeReports } from '../runner/merge.ts';
import { verdictOf } from '../runner/decision.ts';
import { reportSchema } from '../runner/report.ts';
import { verify } from '../runner/verify.ts';
import { builtIn } from '../subject/built-in.ts';
import { SubjectBreakdown } from '../subject/subject.ts';

const times = (factor, values) => Array.from(values, (value) => factor * value);
const dot = (u, v) => u.reduce((sum, entry, k) => sum + entry * v[k], 0);
const arccos = ({ x, z }) => Math.acos(Math.max(-1, Math.min(1, dot(x, z))));

function run(manifolds, methods, { steps = [], ...options } = {}) {
  const describe = () => ({ protocol: 1, name: 'port', manifolds, steps });
  return verify({ describe, ...methods }, { runs: 20, only: ['geometry/', 'step/'], ...options });
}

/** The built-in solver's method, but on one manifold another. */
const on = (kind, method, faulty) => (request) => (request.manifold.kind === kind ? faulty : builtIn[method])(request);
const failureOf = ({ results }, id, variant) =>
  results.find((result) => result.id === id).variants.find((each) => each.variant === variant);

describe('findings', () => {
  test('a step uphill is one, with the step beside a right one', async () => {
    const report = await run([], { step: (request) => times(-1, builtIn.step(request)) }, { steps: ['tcg'], runs: 6 });
    expect(report.findings).toMatchObject([{ severity: 'wrong', hint: 'step answers with the sign reversed.' }]);
    expect(report.findings[0].laws).toEqual(expect.arrayContaining(['step/tcg-conjugate', 'step/fixtures']));
    const { returned, rightAnswer } = failureOf(report, report.findings[0].laws[0], 'tcg').failure;
    expect([returned, rightAnswer]).toEqual([[1], [-1]]);
  });

  test('different faults on different manifolds stay apart, the more serious first', async () => {
    const distance = (request) =>
      request.manifold.kind === 'sphere' ? arccos(request) : builtIn.distance(request) ** 2;
    const { findings } = await run(['sphere', 'spd'], { distance }, { only: ['geometry/distance'] });
    expect(findings.map(({ variants, severity, hint }) => [variants, severity, hint])).toEqual([
      [['spd'], 'wrong', undefined],
      [['sphere'], 'digits', undefined],
    ]);
  });

  test('a failure follows from another only if that shows in its case', async () => {
    const project = (request) => times(request.manifold.n === 3 ? 2 : 1, builtIn.project(request));
    const wrongAt = (n) => (request) => times(request.manifold.n === n ? 2 : 1, builtIn.gradient(request));
    const options = { only: ['geometry/projection', 'geometry/gradient'] };
    const together = await run(['sphere'], { project, gradient: wrongAt(3) }, options);
    const apart = await run(['sphere'], { project, gradient: wrongAt(2) }, options);
    expect(failureOf(together, 'geometry/gradient', 'sphere').followsFrom).toEqual(['geometry/projection']);
    expect(failureOf(apart, 'geometry/gradient', 'sphere').followsFrom).toBeUndefined();
    expect([together.findings.length, apart.findings.length]).toEqual([1, 2]);
  });

  test('shards give those of the whole, and a report without evidence still merges', async () => {
    const methods = {
      retract: builtIn.retract,
      gradient: on('sphere', 'gradient', (request) => times(2, builtIn.gradient(request))),
    };
    const plan = { only: ['geometry/gradient', 'geometry/pullback-gradient'], runs: 20 };
    const stored = async (shard, replacer) => {
      const report = await run(['euclidean', 'sphere'], methods, { ...plan, shard });
      return { place: 'file', report: reportSchema.parse(JSON.parse(JSON.stringify(report, replacer))) };
    };
    const { report: whole } = await stored();
    const shards = await Promise.all([1, 2, 3].map((index) => stored({ index, count: 3 })));
    expect(whole.findings).toHaveLength(1);
    expect(mergeReports(shards).findings).toEqual(whole.findings);
    const isNew = /^(findings|severity|alsoBreaks|origin|method)$/;
    const old = mergeReports([await stored(undefined, (key, value) => (isNew.test(key) ? undefined : value))]);
    expect([verdictOf(old), old.findings.flatMap(({ laws }) => laws)]).toEqual(['violation', plan.only]);
  });

  test('a stored report that has its hints only in words merges to the same', async () => {
    const single = (method) => (request) => Float32Array.from(builtIn[method](request));
    const whole = await run(['sphere'], { project: single('project'), exp: single('exp') }, { only: ['geometry/'] });
    const inWords = (key, value) => (key === 'cause' ? undefined : value);
    const report = reportSchema.parse(JSON.parse(JSON.stringify(whole, inWords)));
    const failures = ({ findings }) => findings.map((finding) => finding.failures);
    expect(whole.findings).toHaveLength(1);
    expect(failures(mergeReports([{ place: 'file', report }]))).toEqual(failures(whole));
  });

  test('a gross fault at an edge is not shrunk to a lost digit beside it', async () => {
    const distance = (request) => (dot(request.x, request.z) < -1 + 1e-12 ? 0 : arccos(request));
    const report = await run(['sphere'], { distance }, { only: ['geometry/distance'] });
    expect(report.findings).toMatchObject([{ severity: 'edge' }]);
    expect(failureOf(report, 'geometry/distance', 'sphere').failure).toMatchObject({
      expected: expect.closeTo(Math.PI),
      actual: 0,
    });
  });

  test('a threshold is found', async () => {
    const exp = (request) => (Math.hypot(...request.v) < 1e-4 ? request.x : builtIn.exp(request));
    const { findings } = await run(['sphere'], { exp }, { only: ['geometry/exp'] });
    expect(findings).toMatchObject([{ severity: 'edge', where: 'for lengths ‖v‖ below 1e-4' }]);
  });

  test('answers that vary are one finding, whatever they break', async () => {
    let calls = 0;
    const step = (request) => times(Math.sin(++calls) * 3, builtIn.step(request));
    const { findings } = await run(
      [],
      { step },
      { steps: ['cauchy'], only: ['step/radius', 'step/cauchy-d'], runs: 2 },
    );
    expect(findings).toMatchObject([{ laws: { length: 2 }, hint: expect.stringContaining('different answers') }]);
  });

  test('failOn lets only milder ones pass', async () => {
    const blurred = (factor) => ({ inner: (request) => factor * builtIn.inner(request) });
    const verdict = async (factor, failOn) => verdictOf(await run(['sphere'], blurred(factor), { failOn, runs: 5 }));
    expect(await verdict(1 + 1e-7)).toBe('violation');
    expect(await verdict(1 + 1e-7, 'edge')).toBe('holds');
    expect(await verdict(1.01, 'wrong')).toBe('violation');
  });
});

describe('hints', () => {
  const fourfold = {
    inner: (request) => 4 * builtIn.inner(request),
    gradient: (request) => times(1 / 4, builtIn.gradient(request)),
    distance: (request) => 2 * builtIn.distance(request),
  };
  function hang() {
    throw new SubjectBreakdown('no answer', { timedOut: true });
  }

  test.each([
    ['sphere', { inner: fourfold.inner, gradient: builtIn.gradient }, /^inner answers with 4 times/],
    ['sphere', { inner: fourfold.inner }, /^inner answers with 4 times/],
    ['sphere', { inner: ({ u, v }) => u.reduce((sum, uk, k) => sum + (k + 2) * uk * v[k], 0) }, /This is a metric/],
    ['sphere', fourfold, /This is a metric.*ownManifolds/],
    ['sphere', { retract: ({ v, ...at }) => builtIn.retract({ ...at, v: times(2, v) }) }, /^$/],
    ['stiefel', { project: (request) => transpose(builtIn.project(request), request.manifold.n) }, /transpose/],
    ['sphere', { hessian: ({ ehess, ...at }) => builtIn.project({ ...at, a: ehess }) }, /curvature term/],
    ['sphere', { project: (request) => Float32Array.from(builtIn.project(request)) }, /single-precision/],
    ['sphere', { dimension: hang }, /--timeout/],
    ['sphere', { dimension: ({ manifold }) => manifold.n }, /^$/],
  ])('on %s, %o is one finding: %s', async (kind, methods, hint) => {
    const { findings } = await run([kind], methods, { runs: 5, only: ['geometry/'] });
    expect(findings.map((finding) => finding.hint ?? '')).toEqual([expect.stringMatching(hint)]);
  });
});
