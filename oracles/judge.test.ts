import fc from 'fast-check';
import { expect, test } from 'vitest';
import { arbitraryRequest, builtIn } from '../properties/index.ts';
import { METHOD_NAMES } from '../properties/subject/subject.ts';
import { multiplied } from '../scripts/calibration/multiplied.ts';
import { withMoves } from '../scripts/calibration/own/generated.ts';
import { knownKinds } from '../src/registry/index.ts';
import { judge } from './index.ts';

// The built-in solver has closed forms for every method on these.
const scope = { manifolds: ['sphere', 'spd', 'grassmann', 'hyperbolic', 'product'] };

const sphere = { kind: 'sphere', n: 3 };
const cubic = ([a, b, c]) => a * b * c + a;
const egrad = ([a, b, c]) => [b * c + 1, a * c, a * b];
const ehess = ([a, b, c], [u, v, w]) => [c * v + b * w, c * u + a * w, b * u + a * v];
const subject = {
  ...withMoves,
  value: ({ x }) => cubic(x),
  functionGradient: ({ x }) => builtIn.gradient({ manifold: sphere, x, egrad: egrad(x) }),
  functionHessian: ({ x, v }) => builtIn.hessian({ manifold: sphere, x, v, egrad: egrad(x), ehess: ehess(x, v) }),
};

test('every method has a judge', () => expect(Object.keys(judge).sort()).toEqual(METHOD_NAMES.toSorted()));

/** What a wrong answer is multiplied by, where that is not 1.01, and the share of the cases that can show it: short steps, or runs that converge. */
const WRONG = { value: [NaN, 1], inverseRetract: [2, 0.1], vectorTransport: [2, 0.1], solve: [1.01, 0.2] };

test.each(METHOD_NAMES)('judge.%s passes right answers, and fails wrong ones', (method) => {
  const isOfFunction = /^(value|function)/.test(method);
  const manifolds = isOfFunction || /^(inverse|vector)/.test(method) ? [sphere] : scope.manifolds;
  const requests = fc.sample(arbitraryRequest(method, { manifolds }), {
    seed: 1,
    numRuns: method === 'solve' ? 20 : 100,
  });
  const answers = requests.map((request) => subject[method](request));
  const share = (factor, wanted) =>
    requests.filter((request, k) => {
      const asked = isOfFunction ? { ...request, manifold: sphere, value: cubic } : request;
      return judge[method](asked, multiplied(answers[k], factor)).outcome === wanted;
    }).length / requests.length;
  const [factor, least] = WRONG[method] ?? [1.01, 0.5];
  expect(share(1, 'fail')).toBe(0);
  expect(share(1, 'pass')).toBeGreaterThanOrEqual(Math.max(least, WRONG[method] ? 0 : 0.85));
  expect(share(factor, 'fail')).toBeGreaterThanOrEqual(least);
});

test('log may not go the long way round', () => {
  const request = { manifold: { kind: 'sphere', n: 2 }, x: [1, 0], z: [0, 1] };
  expect([0.5, -1.5].map((turn) => judge.log(request, [0, turn * Math.PI]).outcome)).toEqual(['pass', 'fail']);
});

test('a step is held to what its kind promises', () => {
  const hardCase = {
    H: [
      [1, 0],
      [0, -1],
    ],
    c: [1, 0],
    radius: 2,
  };
  const outcomes = (d) => ['tcg', 'eigen', 'exact'].map((solver) => judge.step({ ...hardCase, solver }, d).outcome);
  expect(outcomes([-1, 0])).toEqual(['pass', 'fail', 'fail']);
  expect(outcomes([0, 2])).toEqual(['pass', 'pass', 'fail']);
  expect(outcomes([-0.5, Math.sqrt(3.75)])).toEqual(['pass', 'pass', 'pass']);
});

const request = { manifold: { kind: 'sphere', n: 2 }, x: [1, 0], a: [1, 1] };

test.each([[[0]], [[0, 1, 0]], [[NaN, 1]]])('the malformed answer %j fails', (answer) => {
  expect(judge.project(request, answer)).toMatchObject({ outcome: 'fail', expected: '2 finite numbers' });
});

test('the accuracy widens the allowance', () => {
  expect(judge.project(request, [0, 1 + 1e-7]).outcome).toBe('fail');
  expect(judge.project(request, [0, 1 + 1e-7], 1e-6).outcome).toBe('pass');
});

test('a preconditioned step is held to its own region', () => {
  // The region is |d| ≤ 2, and the model falls all the way.
  const outcome = (d) => judge.step({ solver: 'tcg', H: [[0]], c: [1], radius: 1, P: [[4]] }, [d]).outcome;
  expect([-2, -1, -2.1].map(outcome)).toEqual(['pass', 'fail', 'fail']);
});

test.each([1e-6, 1, 1e6])(
  'a derivative that is only rounding is tangent enough, along a direction of length %d',
  (length) => {
    const asked = { manifold: sphere, x: [1, 0, 0], v: [0, length, 0], value: () => 1 };
    const outcomes = (method, unit) =>
      [1e-15, 1e-3].map((normal) => judge[method](asked, [normal * unit, 0, 0]).outcome === 'fail');
    expect([outcomes('functionGradient', 1), outcomes('functionHessian', length)]).toEqual(
      Array(2).fill([false, true]),
    );
  },
);

test.each(knownKinds())('the dimension of %s is judged from its name alone', (kind) => {
  const [asked] = fc.sample(arbitraryRequest('dimension', { manifolds: kind === 'product' ? knownKinds() : [kind] }), {
    seed: 1,
    numRuns: 1,
  });
  expect([0, 1].map((off) => judge.dimension(asked, builtIn.dimension(asked) + off).outcome)).toEqual(['pass', 'fail']);
});

test('a derivative is not judged without both a manifold and a value', () => {
  const verdicts = [{ manifold: sphere }, { value: cubic }].map((given) =>
    judge.functionGradient({ x: [1, 0, 0], ...given }, [0, 0, 0]),
  );
  expect(verdicts.map(({ outcome }) => outcome)).toEqual(['skip', 'skip']);
});
