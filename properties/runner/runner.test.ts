import { describe, expect, it } from 'vitest';
import { builtIn } from '../subject/built-in.ts';
import { NotImplemented } from '../subject/subject.ts';
import { counterexampleSchema } from './counterexample.ts';
import { replay } from '../replay.ts';
import { verdictOf } from './decision.ts';
import { verify } from './verify.ts';
import { leadingFailure } from './results.ts';

const declaring = (declared) => ({
  describe: () => ({ protocol: 1, name: 'port', manifolds: ['sphere', 'spd'], steps: [], ...declared }),
});
const judged = async (methods, only, options = {}) =>
  verify({ ...declaring({}), ...methods }, { only: [only], runs: 40, ...options });
const stored = (report) =>
  counterexampleSchema.parse(JSON.parse(JSON.stringify(leadingFailure(report.results[0]).failure)));

const flatMetric = { inner: ({ u, v }) => u.reduce((total, value, k) => total + value * v[k], 0) };

it('keeps `looksSingle` of a stored counterexample', async () => {
  const file = { ...stored(await judged(flatMetric, 'geometry/metric')), looksSingle: true };
  expect(counterexampleSchema.parse(file)).toEqual(file);
});

describe('verify', () => {
  it('judges each manifold apart, and shrinks to round numbers', async () => {
    const [result] = (await judged(flatMetric, 'geometry/metric')).results;
    expect(result.variants.map(({ variant, status }) => [variant, status])).toEqual([
      ['spd', 'fail'],
      ['sphere', 'pass'],
    ]);
    expect(leadingFailure(result).failure.input).toMatchObject({ manifold: { kind: 'spd', n: 1 }, x: [2] });
  });

  it('says at which accuracy a small error would pass, and it then does', async () => {
    const blurred = { inner: (request) => builtIn.inner(request) * (1 + 1e-7) };
    const { passesAtAccuracy } = stored(await judged(blurred, 'geometry/metric'));
    expect(passesAtAccuracy).toBe(1e-7);
    expect(verdictOf(await judged(blurred, 'geometry/metric', { accuracy: passesAtAccuracy }))).toBe('holds');
  });

  it('does not pass a law that the accuracy blinds', async () => {
    const report = await judged(flatMetric, 'geometry/metric', { accuracy: 0.9 });
    expect(report.results[0].variants.find(({ variant }) => variant === 'sphere').status).toBe('inconclusive');
  });

  it.each([
    [() => [1], /has 1 numbers, not/],
    [({ a }) => a.map(() => NaN), /is NaN, not a finite number/],
    [({ a }) => a.map(() => null), /is null, not a finite number/],
    [() => 'text', /is "text", not/],
    [() => Promise.reject(new Error('out of memory')), /out of memory/],
  ])('names what is wrong with a malformed answer (%#)', async (project, message) => {
    const [{ variants }] = (await judged({ project }, 'geometry/projection')).results;
    expect(variants.find(({ variant }) => variant === 'sphere').failure.actual).toMatch(message);
  });

  it('skips what is not implemented, with the reason', async () => {
    const project = () => Promise.reject(new NotImplemented('only on Tuesdays'));
    const report = await judged({ project }, 'geometry/projection');
    expect(report.results[0]).toMatchObject({ status: 'skip', reason: 'project: only on Tuesdays' });
    expect(verdictOf(report)).toBe('nothing judged');
  });

  it('is not misled by a subject that overwrites its arguments', async () => {
    function project(request) {
      const answer = [...builtIn.project(request)];
      request.a.fill(0);
      return answer;
    }
    expect(verdictOf(await judged({ project }, 'geometry/projection'))).toBe('holds');
  });

  it('says which failure follows from which', async () => {
    const { results } = await judged(
      { retract: builtIn.retract, gradient: ({ egrad }) => egrad.map((value) => 2 * value) },
      'geometry/',
    );
    expect(results.find(({ id }) => id === 'geometry/pullback-gradient').followsFrom).toEqual(['geometry/gradient']);
  });
});

describe('replay', () => {
  it('fails the same subject again, passes a correct one, and skips one without the manifold', async () => {
    const saved = stored(await judged(flatMetric, 'geometry/metric'));
    const status = async (subject) => (await replay(saved, { subject })).results[0].status;
    expect(await status({ ...declaring({}), ...flatMetric })).toBe('fail');
    expect(await status(builtIn)).toBe('pass');
    expect(await status({ ...declaring({ manifolds: ['sphere'] }), ...flatMetric })).toBe('skip');
  });

  it('names the field of a case that was edited wrongly', async () => {
    const saved = stored(await judged(flatMetric, 'geometry/metric'));
    await expect(replay({ ...saved, case: { ...saved.case, u: [1, 2] } }, { place: 'a.json' })).rejects.toThrow(
      /a\.json.*case\.u.*found 2/,
    );
  });
});
