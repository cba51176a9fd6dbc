import fc from 'fast-check';
import { expect, test } from 'vitest';
import { arbitraryRequest, builtIn } from '../properties/index.ts';
import { judge } from './index.ts';

// The built-in solver has closed forms for every method on these.
const scope = { manifolds: ['sphere', 'spd', 'grassmann', 'hyperbolic', 'product'] };

test.each(Object.keys(judge))(
  'judge.%s passes right answers, and fails those that are off by a hundredth',
  (method) => {
    const requests = fc.sample(arbitraryRequest(method, scope), { seed: 1, numRuns: 100 });
    const outcomes = (factor) =>
      requests.map((request) => {
        const answer = builtIn[method](request);
        return judge[method](request, method === 'inner' ? factor * answer : answer.map((entry) => factor * entry))
          .outcome;
      });
    expect(new Set(outcomes(1))).toEqual(new Set(['pass']));
    expect(outcomes(1.01).filter((outcome) => outcome === 'fail').length).toBeGreaterThan(50);
  },
);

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
