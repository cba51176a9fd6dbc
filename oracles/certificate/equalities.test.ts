import { describe, expect, test } from 'vitest';
import { defineProblem } from '../../src/index.ts';
import { along, PATHS } from '../../scripts/testing/oracles/sizes.ts';
import { certify } from './certify.ts';

const problemOf = (n, objective, ...constraints) =>
  defineProblem({ manifold: { kind: 'euclidean', n }, objective, constraints });
const verdicts = ({ feasible, kkt, licq, strictComplementarity, weakSecondOrder, secondOrder }) =>
  [feasible, kkt, licq, strictComplementarity, weakSecondOrder, secondOrder]
    .map((v) => (v === null ? '?' : v ? 'y' : 'n'))
    .join('');
const near = (values) => values.map((value) => expect.closeTo(value, 7));
const circle = problemOf(2, 'x[0]', 'sumsq(x) == 1');

describe.each(Object.keys(PATHS))('from %s', (path) => {
  const judged = (problem, point) => along(path, () => certify(problem, point));

  test.each([
    ['a minimum on a circle', circle, [-1, 0], 'yyyyyy'],
    ['a maximum on it', circle, [1, 0], 'yyyynn'],
    ['a point between', circle, [0, 1], 'ynynnn'],
    ['a point outside', circle, [-1.1, 0], 'nnynnn'],
    ['a point inside', circle, [-0.9, 0], 'nnynnn'],
    ['a rounded minimum', problemOf(2, '100 * sum(x)', 'sumsq(x) == 1'), [-0.707107, -0.707107], 'yyyyyy'],
    ['a zero multiplier, which opens no cone', problemOf(2, 'x[1]^2 - x[0]^2', 'x[0] == 0'), [0, 0], 'yyyyyy'],
    ['a cone within an equality', problemOf(2, 'x[0] * x[1]', 'x[0] + x[1] == 0', 'x[0] >= 0'), [0, 0], 'yyynyn'],
    ['a cone that it closes', problemOf(2, 'x[0] * x[1]', 'x[0] == x[1]', 'x[0] >= 0'), [0, 0], 'yyynyy'],
    [
      'a bound that would need a negative multiplier',
      problemOf(2, '-x[1]', 'x[0] == 0', 'x[1] >= 0'),
      [0, 0],
      'ynynnn',
    ],
    ['a repeated equality', problemOf(2, 'x[0] - x[1]^2', 'x[0] == 0', '2 * x[0] == 0'), [0, 0], 'yynynn'],
    ['circles that touch', problemOf(2, 'x[1]', 'sumsq(x) == 1', 'x[0] == 1'), [1, 0], 'ynnnnn'],
    ['multipliers that disagree', problemOf(2, '-x[1]^2', 'x[0] + x[1]^2 == 0', 'x[0] == 0'), [0, 0], 'yyny??'],
    ['a minimum whose gradient vanishes', problemOf(1, 'x', 'x^2 == 0'), [0], 'y?n???'],
  ])('%s', (_, problem, x, expected) => {
    expect(verdicts(judged(problem, { x }))).toBe(expected);
  });

  test('a multiplier has either sign, and a given one is judged as given', () => {
    expect(judged(circle, { x: [-1, 0] })).toMatchObject({
      y: near([-0.5]),
      active: [0],
      minCurvature: expect.closeTo(1, 9),
    });
    expect([-0.5, 0.5].map((y) => judged(circle, { x: [-1, 0], y: [y] }).kkt)).toEqual([true, false]);
  });

  test('a direction keeps to an equality, or leads back to it from either side', () => {
    const directionAt = (x) => judged(circle, { x }).direction;
    expect(
      [
        [0, 1],
        [0, 2],
        [0, 0.5],
      ].map(directionAt),
    ).toEqual(
      [
        [-1, 0],
        [0, -1],
        [0, 1],
      ].map(near),
    );
    expect(judged(circle, { x: [0, 2] }).reason).toContain('is 3, not 0');
  });

  test('problem 71 of Hock and Schittkowski, at its solution to seven digits', () => {
    const problem = problemOf(4, 'x[0] * x[3] * sum(x[:3]) + x[2]', 'prod(x) >= 25', 'sumsq(x) == 40', '1 <= x <= 5');
    const certificate = judged(problem, { x: [1, 4.743, 3.82115, 1.379408] });
    expect([verdicts(certificate), certificate.active, certificate.y[1]]).toEqual([
      'yyyyyy',
      [0, 1, 2],
      expect.closeTo(-0.16147, 4),
    ]);
  });
});
