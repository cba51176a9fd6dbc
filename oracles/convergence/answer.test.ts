import { describe, expect, it } from 'vitest';
import { along, PATHS } from '../../scripts/testing/oracles/sizes.ts';
import { problemOn } from '../../scripts/testing/oracles/small-problems.ts';
import { completeOptions } from '../../src/riptrm/options.ts';
import { judgeStoredSolution, judgeStoredStep, judgeStoredValue } from '../fixtures/stored-answers.ts';
import * as answer from './answer.ts';
import * as limits from './limits.ts';

/** min 4x₀ + bend·x₁²/2 − x₀² subject to x₀ ≥ 0. At 0 the multiplier is 4, and the free curvature is `bend`. */
const cornered = (bend, slope = 4) =>
  problemOn(
    2,
    [
      [slope, 0],
      [bend / 2, 1, 1],
      [-1, 0, 0],
    ],
    [[1, 0]],
  );
const run = (x, y, { problem = cornered(1), status = 'converged', ...options } = {}) => ({
  problem,
  options: completeOptions({ tolerance: 1e-6, ...options }, 1),
  result: { x, y, status },
  accuracy: 1e-10,
});
const NEAR = [1e-8, 0];

it.each([
  ['pass', run(NEAR, [4])],
  ['fail', run(NEAR, [4.001]), '‖grad L‖'],
  ['fail', run([1e-3, 0], [4 - 2e-3]), '‖y∘g‖'],
  ['fail', run([-1e-3, 0], [0], { problem: cornered(1, -2e-3) }), 'g ≥ 0'],
  ['fail', run(NEAR, [-4], { problem: cornered(1, -4) }), 'y ≥ 0'],
  ['fail', run([1.001, 0], [], { problem: problemOn({ kind: 'sphere', n: 2 }, [[-1, 0]]) }), 'off the manifold'],
  ['fail', run([2, 0], [], { problem: problemOn({ kind: 'sphere', n: 2 }, [[-1, 0]]) })],
  ['skip', run([1, 1], [4], { status: 'limit' })],
])('a claim to have converged, case %#: %s', (outcome, finished, what = '') => {
  expect(answer.judgeKkt(finished)).toMatchObject({ outcome, what: expect.stringContaining(what) });
  expect(answer.judgeHonestStatus(finished).outcome).toBe(outcome);
});

describe.each(Object.keys(PATHS))('second order, from %s', (path) => {
  it.each([
    [run(NEAR, [4]), 'pass', 'pass'],
    [run(NEAR, [4], { problem: cornered(-1) }), 'fail', 'fail'],
    [run(NEAR, [4], { problem: cornered(-1), secondOrder: false }), 'skip', 'skip'],
    [run([0, 0], [4]), 'pass', 'pass'],
    [run([0, 0], [0], { problem: cornered(1, 0) }), 'pass', 'skip'],
  ])('case %#', (finished, ...expected) => {
    const fresh = { ...finished, result: { ...finished.result } };
    const verdicts = along(path, () => [answer.judgeWeakSecondOrder(fresh), answer.judgeSecondOrder(fresh)]);
    expect(verdicts.map(({ outcome }) => outcome)).toEqual(expected);
    if (expected[0] === 'fail') expect(verdicts[0].actual).toBeCloseTo(-1, 6);
    if (expected[0] === 'fail' && path === 'matrices') expect(verdicts[0].what).toMatch(/along \[0, -?1\]/);
  });
});

it.each([
  ['pass', run([1e-8, 5e-4], [4.003])],
  ['fail', run([1e-8, 2e-3], [4])],
  ['fail', run(NEAR, [4.005])],
  ['skip', run([1e-8, 1], [4])],
])('an answer beside a known solution, case %#: %s', (outcome, finished) => {
  expect(answer.judgeKnownSolution(finished, { x: [0, 0], y: [4], strictlyComplementary: true }).outcome).toBe(outcome);
});

it('holds a run to its status, its limit, its start and its saddle', () => {
  const bowl = { problem: problemOn(1, [[1, 0, 0]]) };
  const verdicts = [
    ...['converged', 'limit'].map((status) => answer.judgeConverges(run(NEAR, [4], { status }))),
    answer.judgeConverges(run(NEAR, [4], { tolerance: 0.5 })),
    ...[9, 10].map((records) => answer.judgeHonestLimit(run(NEAR, [4], { maxIterations: 10 }), records)),
    ...[0.5, 2].map((x) => answer.judgeEndsLower(run([x], [], bowl), [1], [0])),
    answer.judgeEndsLower(run([2], [], bowl), [0], [0]),
    ...[0, 1, 2].map((x) => answer.judgeLeavesSaddle(run([x], [], bowl), [0], [1])),
  ];
  expect(verdicts.map(({ outcome }) => outcome).join(' ')).toBe(
    'pass fail inconclusive fail skip pass fail skip fail fail pass',
  );
});

describe('the limits of a run on the double well x⁴/4 − x²/2 inside x ≤ 9', () => {
  const problem = problemOn(
    1,
    [
      [0.25, 0, 0, 0, 0],
      [-0.5, 0, 0],
    ],
    [[9], [-1, 0]],
  );
  const state = (x, mu = 1e-3, y = 1e-3 / (9 - x)) => ({ mu, radius: 1, x: [x], y: [y], d: [0], trial: [x] });
  const outcomes = (...trace) =>
    [limits.judgeGradientsVanish, limits.judgeCurvatureRises, limits.judgeOuterCurvature].map(
      (judge) => judge(run([1], [1e-4], { problem, mu0: 1e-3, status: 'limit' }), trace).outcome,
    );

  it.each([
    ['at the minimum', [state(0.3), state(1, 1e-4)], ['pass', 'pass', 'pass']],
    ['at the maximum', [state(0.3), state(0, 1e-4)], ['pass', 'fail', 'fail']],
    ['on a slope', [state(0.3), state(0.8, 1e-4)], ['fail', 'pass', 'pass']],
    ['from a convex start', [state(2), state(1, 1e-4)], ['pass', 'skip', 'skip']],
    ['with y = 0', [state(0.3), state(1, 1e-4, 0)], Array(3).fill('inconclusive')],
    ['outside', [state(0.3), state(10, 1e-4, 1)], Array(3).fill('inconclusive')],
    ['nowhere', [state(0.3), state(1)], ['fail', 'fail', 'skip']],
    ['with no trace', [], Array(3).fill('skip')],
  ])('whose first inner loop ends %s', (_, trace, expected) => {
    expect(outcomes(...trace)).toEqual(expected);
  });

  it('names the record that ended the loop, or says that the start had no curvature to lose', () => {
    const judged = (judge, first) =>
      judge(run([1], [1e-4], { problem, mu0: 1e-3, status: 'limit' }), [state(first), state(0.3), state(0, 1e-4)]);
    for (const judge of [limits.judgeCurvatureRises, limits.judgeOuterCurvature])
      expect([judged(judge, 0.3).record, judged(judge, 2).what]).toEqual([
        1,
        expect.stringMatching(/no negative eigenvalue at the start/),
      ]);
  });
});

describe('a stored answer', () => {
  const label = { name: 'small', catches: 'a slip' };

  // The decreases are 7/6 at best, 1 along the eigenvector, ½ at the Cauchy point and ¼ by the Cauchy bound.
  it.each([
    [[Math.sqrt(8) / 3, -1 / 3], 1, 'pass pass pass pass'],
    [[1, 0], 1, 'fail pass pass pass'],
    [[0, -1], 1, 'fail fail pass pass'],
    [[0, -1], 0.01, 'fail pass pass pass'],
    [[0, -0.4], 1, 'fail fail fail pass'],
    [[0, -0.2], 1, 'fail fail fail fail'],
    [[2, 0], 1, 'fail fail fail fail'],
  ])('holds the step %j to what each kind promises', (d, share, expected) => {
    const stored = {
      ...label,
      H: [
        [-2, 0],
        [0, 1],
      ],
      c: [0, 1],
      radius: 1,
      minimum: -7 / 6,
      cauchy: -0.5,
      leastEigenvalue: -2,
    };
    const verdicts = ['exact', 'eigen', 'tcg', 'other'].map((step) => judgeStoredStep(stored, step, d, 1e-10, share));
    expect(verdicts.map(({ outcome }) => outcome).join(' ')).toBe(expected);
    expect(verdicts[0].what).toContain('fixture small, which catches a slip');
  });

  it.each([...['exp', 'retract', 'transport'].map((method) => [method, 'pass']), ['project', 'fail']])(
    'takes the other basis of a line from %s: %s',
    (method, outcome) => {
      const stored = { ...label, manifold: { kind: 'grassmann', n: 2, p: 1 }, x: [1, 0] };
      const judged = (given) =>
        judgeStoredValue(stored, { method, params: { v: [0, 1] }, expected: [0.6, 0.8] }, given, 1e-10);
      expect([judged([-0.6, -0.8]).outcome, judged([0.8, 0.6]).outcome]).toEqual([outcome, 'fail']);
    },
  );

  it.each([
    [run(NEAR, [4], { status: 'limit' }), [0, 9], 'pass'],
    [run([1e-8, 1e-3], [4]), [9, 0], 'fail'],
    [run(NEAR, [4.001]), [0], 'fail'],
    [run(NEAR, [4]), [9], 'pass'],
    // It is a KKT point, but the stored solution is beside it.
    [run(NEAR, [4]), [9, 0.01, 8], 'fail'],
    [run([1e-8, 1], [4], { status: 'limit' }), [9], 'fail'],
  ])('compares with the nearest solution, or else judges the point itself: case %#', (finished, places, outcome) => {
    const solutions = places.map((place) => ({ x: [0, place], y: [4], sensitivity: 1 }));
    expect(judgeStoredSolution({ ...label, solutions }, finished).outcome).toBe(outcome);
  });
});

it('measures a rise against the fall that was possible', () => {
  expect(answer.judgeEndsLower(run([3], [], { problem: problemOn(1, [[1, 0, 0]]) }), [2], [1]).shares.ofTerms).toBe(
    5 / 3,
  );
});
