import { describe, expect, it } from 'vitest';
import { disguised } from '../../scripts/calibration/own/disguise.ts';
import { levelSet, sheared, withFunction, withMoves } from '../../scripts/calibration/own/generated.ts';
import { failing, tally } from '../../scripts/calibration/own/index.ts';
import { replay } from '../replay.ts';
import { verdictOf } from '../runner/decision.ts';
import { verify } from '../runner/verify.ts';
import { builtIn } from '../subject/built-in.ts';
import { leadingFailure } from '../runner/results.ts';

const dot = (u, v) => u.reduce((total, entry, k) => total + entry * v[k], 0);
const times = (factor, a) => Array.from(a, (entry) => factor * entry);
const declaring = (declared) => ({
  describe: () => ({ protocol: 1, name: 'own', manifolds: [], steps: [], ...declared }),
});
const only = ['geometry/', 'derivative/'];
const having = ({ results }, wanted) => results.filter(({ status }) => status === wanted).map(({ id }) => id);

const sphere = disguised(builtIn, builtIn.describe(), ['sphere']);

describe('a correct subject', () => {
  it.each([
    ['a level set with a first-order retraction', withFunction(levelSet(1), 1), 17],
    ['a sheared hyperboloid', sheared('hyperbolic', 1), 14],
    ['a sheared quotient', sheared('grassmann', 1), 13],
  ])('passes on %s', async (_, subject, laws) => {
    const report = await verify(subject, { runs: 30, only });
    expect([...having(report, 'fail'), ...having(report, 'inconclusive')]).toEqual([]);
    expect(having(report, 'pass')).toHaveLength(laws);
  });

  it('passes with an inverse retraction and a vector transport on a built-in kind', async () => {
    const subject = { ...withMoves, ...declaring({ manifolds: ['sphere'] }) };
    const report = await verify(subject, { runs: 200, only: ['geometry/inverse', 'geometry/vector'] });
    expect(having(report, 'pass')).toHaveLength(2);
  });

  it('passes with a function that has a value only near its point', async () => {
    const subject = {
      ...declaring({ ownFunctions: [{ name: 'log', manifold: { kind: 'euclidean', n: 1 }, points: [[0.05]] }] }),
      value: ({ x }) => Math.log(x[0]),
      functionGradient: ({ x }) => [1 / x[0]],
      functionHessian: ({ x, v }) => [-v[0] / x[0] ** 2],
    };
    expect(having(await verify(subject, { runs: 200, only: ['derivative/'] }), 'pass')).toHaveLength(6);
  });
});

it.each([
  ['a quotient', { quotient: true }, 1, 'no function on a quotient'],
  ['a stretched metric', { reach: 50 }, 1e4, 'the metric stretches'],
])('a solver that cannot be tried on %s leaves the run incomplete', async (_, own, factor, why) => {
  const verifyWith = (solved) =>
    verify(
      {
        ...declaring({ accepts: [], ownManifolds: [{ name: 'circle', points: [[0.6, 0.8]], ...own, solved }] }),
        inner: ({ u, v }) => factor * dot(u, v),
        project: ({ x, a }) => a.map((entry, k) => entry - dot(x, a) * x[k]),
        retract: ({ x, v }) => x.map((entry, k) => (entry + v[k]) / Math.sqrt(1 + dot(v, v))),
        solve: ({ x }) => ({ status: 'converged', x }),
      },
      { runs: 10, only: ['geometry/metric', 'solver/converged'] },
    );
  const report = await verifyWith(undefined);
  expect([verdictOf(report), report.incomplete]).toEqual(['incomplete', expect.stringContaining(why)]);
  expect(verdictOf(await verifyWith(false))).toBe('holds');
});

describe('a fault', () => {
  it('shrinks to the given point, replays, and can be known', async () => {
    const subject = { ...sphere, gradient: (params) => times(2, sphere.gradient(params)) };
    const knownFailures = [{ law: 'geometry/gradient', variant: 'sphere', reason: 'doubled' }];
    const report = await verify(subject, { runs: 30, only: ['geometry/gradient'], knownFailures });
    const { failure, known } = leadingFailure(report.results[0]);
    expect(known).toBe('doubled');
    expect(failure).toMatchObject({ input: { x: [1, 0, 0] }, actual: 2 * failure.expected });
    const saved = JSON.parse(JSON.stringify(failure));
    expect(verdictOf(await replay(saved, { subject }))).toBe('violation');
    expect(having(await replay(saved, { subject: sphere }), 'pass')).toEqual(['geometry/gradient']);
    expect(having(await replay(saved), 'skip')).toEqual(['geometry/gradient']);
  });

  it('of the retraction is not blamed on the projection, and stops what rests on it', async () => {
    const subject = { ...sphere, exp: undefined, retract: ({ x, v }) => x.map((entry, k) => entry + v[k]) };
    const report = await verify(subject, { runs: 20, only });
    expect(having(report, 'fail')).toEqual(['geometry/retraction-on-manifold']);
    expect(report.results.find(({ id }) => id === 'geometry/hessian').reason).toMatch(/rests on .*on-manifold/);
  });

  it.each([
    ['a projection that keeps everything', { project: ({ a }) => a }, 'geometry/projection'],
    ['an exp that is the only retraction', { retract: undefined, exp: sphere.retract }, 'geometry/exp'],
  ])('of %s breaks only its own law', async (_, change, law) => {
    expect(failing(await tally({ ...sphere, ...change }, 1, 40))).toEqual([law]);
  });

  it.each([1, 2, 3])('that stops other laws is reported by its own, even from one case, with seed %d', async (seed) => {
    const retract = (params) => (params.x[0] === 1 ? times(1.001, sphere.retract(params)) : sphere.retract(params));
    const report = await verify({ ...sphere, retract }, { seed, runs: 1, only: ['geometry/retraction-at-zero'] });
    expect(verdictOf(report)).toBe('violation');
  });

  it("of a function's gradient has a slope plot of order 1, and leaves its Hessian unaccused", async () => {
    const subject = {
      ...declaring({ ownFunctions: [{ name: 'square', manifold: { kind: 'euclidean', n: 2 } }] }),
      value: ({ x }) => dot(x, x),
      functionGradient: ({ x }) => x,
      functionHessian: ({ v }) => times(2, v),
    };
    const report = await verify(subject, { runs: 100, only: ['derivative/'] });
    expect(having(report, 'fail')).toEqual(['derivative/gradient']);
    const { order, samples } = leadingFailure(report.results[1]).failure.rate;
    expect(order).toBe(2);
    expect(samples[10].size / samples[11].size).toBeCloseTo(2, 2);
  });
});

const circle = { name: 'circle', points: [[1, 0]] };
const onCircle = { name: 'f', manifold: { kind: 'own', name: 'circle' } };

it.each([
  ['ownManifolds', { ownManifolds: 'circle' }],
  ['ownManifolds[0].name', { ownManifolds: [{ points: [[1]] }] }],
  ['ownManifolds[0].name', { ownManifolds: [{ ...circle, name: 'sphere' }], manifolds: ['sphere'] }],
  ['ownManifolds[1].name', { ownManifolds: [circle, circle] }],
  ['ownManifolds[0].points', { ownManifolds: [{ name: 'circle' }] }],
  ['ownManifolds[0].points', { ownManifolds: [{ ...circle, points: [] }] }],
  ['ownManifolds[0].points[0]', { ownManifolds: [{ ...circle, points: [1, 0] }] }],
  ['ownManifolds[0].points[0][1]', { ownManifolds: [{ ...circle, points: [[1, null]] }] }],
  ['ownManifolds[0].points[1]', { ownManifolds: [{ ...circle, points: [[1, 0], [1]] }] }],
  ['ownManifolds[0].reach', { ownManifolds: [{ ...circle, reach: 0 }] }],
  ['ownManifolds[0].quotient', { ownManifolds: [{ ...circle, quotient: 'yes' }] }],
  ['ownFunctions[0].manifold.name', { ownFunctions: [onCircle] }],
  ['ownFunctions[0].manifold.n', { ownFunctions: [{ name: 'f', manifold: { kind: 'sphere' } }] }],
  ['ownFunctions[0].points[0]', { ownManifolds: [circle], ownFunctions: [{ ...onCircle, points: [[1, 0, 0]] }] }],
  [
    'ownFunctions[0].points[0]',
    { ownFunctions: [{ name: 'f', manifold: { kind: 'sphere', n: 2 }, points: [[1, 1]] }] },
  ],
])('a malformed declaration names %s', async (field, declared) => {
  await expect(verify(declaring(declared), { runs: 1 })).rejects.toThrow(`field "${field}"`);
});

it('gives the factor by which an operation departs from the metric', async () => {
  const subject = { ...sphere, inner: async (request) => 2 * (await sphere.inner(request)) };
  const { findings } = await verify(subject, { runs: 10, only: ['geometry/gradient'] });
  expect(findings.map(({ hint }) => hint)).toEqual(['gradient answers with 2 times the right value.']);
});
