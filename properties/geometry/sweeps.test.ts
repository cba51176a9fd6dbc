import { describe, expect, it } from 'vitest';
import { inSingle } from '../../scripts/calibration/correct/single.ts';
import { manifoldName } from '../../src/registry/index.ts';
import { arbitraryOf } from '../cases/recipe-arbitrary.ts';
import { verdictOf } from '../runner/decision.ts';
import { verify } from '../runner/verify.ts';
import { assembleSubject, builtIn } from '../subject/built-in.ts';
import { METHOD_NAMES } from '../subject/subject.ts';
import { leadingFailure } from '../runner/results.ts';

const on = (kind, methods, declared = {}) => ({
  describe: () => ({ protocol: 1, name: kind, manifolds: [kind], steps: [], ...declared }),
  ...methods,
});

it.each([1, 2, 3])('a branch leaves no gap of half a decade in a magnitude, on stream %d', (stream) => {
  const source = arbitraryOf((draw) => {
    const [isSwept, own] = draw.branch('swept', [false, true, false]);
    return isSwept ? [Math.log10(own.magnitude('length', 1e-16, 10))] : [];
  });
  const exponents = Array.from({ length: 3 * 36 }, (_, index) => source.at({ stream, index }).testCase).flat();
  const sorted = [-16, ...exponents.sort((a, b) => a - b), 1];
  expect(Math.max(...sorted.slice(1).map((exponent, k) => exponent - sorted[k]))).toBeLessThan(0.5);
});

it('climbs to an error that passes on every generated case but exceeds its allowance at one peak', async () => {
  // Above the allowance only within 3% of the length 0.1.
  const peak = (length) => 4.15e-10 / (1 + Math.abs(Math.log(length / 0.1)));
  const distance = (request) => builtIn.distance(request) * (1 + peak(builtIn.distance(request)));
  const seeds = [1, 2, 3, 4, 5, 6];
  const reports = await Promise.all(
    seeds.map((seed) => verify(on('positive', { distance }), { only: ['geometry/distance'], runs: 40, seed })),
  );
  expect(reports.filter((report) => verdictOf(report) === 'violation').length).toBeGreaterThanOrEqual(4);
});

describe('on the cut locus', () => {
  const opposite = ({ x, z }) => x.every((entry, k) => Math.abs(entry + z[k]) < 1e-15);
  const there = (answer) =>
    on('sphere', { log: (request) => (opposite(request) ? answer(request) : builtIn.log(request)) });
  const verdict = async (answer) => verdictOf(await verify(there(answer), { only: ['geometry/log'], runs: 5 }));

  it('log may raise an error, or take any shortest way', async () => {
    expect(await verdict(() => Promise.reject(new Error('not unique')))).toBe('holds');
    expect(await verdict((request) => builtIn.log(request).map((entry) => -entry))).toBe('holds');
  });

  it('but not a longer way, none at all, or NaN', async () => {
    for (const factor of [3, 0, NaN])
      expect(await verdict((request) => builtIn.log(request).map((entry) => factor * entry))).toBe('violation');
  });
});

describe('single precision', () => {
  const single = inSingle(on('sphere', { project: builtIn.project, distance: builtIn.distance }));
  const undeclared = { ...single, describe: on('sphere').describe };
  const options = { only: ['geometry/projection', 'geometry/distance'], runs: 10 };

  it('passes if it is declared, and is suggested if it is not', async () => {
    expect((await verify(single, options)).results.map(({ status }) => status)).toEqual(['pass', 'pass']);
    const { findings } = await verify(undeclared, options);
    expect(findings.map(({ hint }) => hint)).toEqual([expect.stringContaining('precision: "single"')]);
  });

  it('is not suggested for a wrong formula in double precision', async () => {
    const { warnings, results } = await verify(
      on('sphere', { project: ({ a }) => a.map((entry) => entry / 3) }),
      options,
    );
    expect([leadingFailure(results[0]).variant, warnings]).toEqual(['sphere', []]);
  });
});

describe('instances', () => {
  const pose = {
    kind: 'product',
    factors: [
      { kind: 'rotations', n: 3 },
      { kind: 'euclidean', n: 3 },
    ],
  };

  it('are the only manifolds sent, and get all the cases', async () => {
    const sent = new Set();
    const subject = assembleSubject({}, { manifolds: [], steps: ['tcg'], instances: [pose] });
    const spy = (method) => (request) => {
      const manifold = request.manifold ?? request.problem?.manifold;
      if (manifold) sent.add(manifoldName(manifold));
      return subject[method](request);
    };
    const spies = METHOD_NAMES.filter((method) => subject[method]).map((method) => [method, spy(method)]);
    const report = await verify({ ...subject, ...Object.fromEntries(spies) }, { runs: 6 });
    expect([...sent]).toEqual([manifoldName(pose)]);
    expect(report.results.find(({ id }) => id === 'geometry/metric').cases).toBe(5 * 6);
    expect(verdictOf(report)).toBe('holds');
  });

  it.each([
    [{ kind: 'sphere', n: 1 }, /instances\[0\].*dimension 0/],
    [{ kind: 'spd', n: 100 }, /instances\[0\].*more than 256/],
    [{ kind: 'stiefel', n: 3 }, /instances\[0\]\.p/],
  ])('must be valid: %j', async (instance, message) => {
    await expect(verify(on('sphere', {}, { instances: [instance] }))).rejects.toThrow(message);
  });
});
