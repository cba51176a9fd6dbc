import { expect, test } from 'vitest';
import { polynomialFunction } from '../../src/functions/polynomial.ts';
import { ClaimedPoint } from './claimed-point.ts';
import { judgeConverged, judgeMultipliers, judgeNoSaddle, judgeStationaryViolation, judgeValue } from './claims.ts';
import { linearFactor } from './rate.ts';
import { Geometry } from '../geometry/geometry.ts';

const equal = (terms) => ({ ...polynomialFunction(terms), equality: true });

function at(x, f, constraints = [], more = {}, manifold = { kind: 'euclidean', n: x.length }) {
  const functions = constraints.map((g) => (Array.isArray(g) ? polynomialFunction(g) : g));
  const problem = { objective: polynomialFunction(f), constraints: functions, ...more };
  return ClaimedPoint.at({ space: new Geometry(manifold), problem, start: x.map(() => 2), tolerance: 1e-8 }, x);
}

const grade = ({ outcome, isLoose }) => (outcome === 'fail' ? (isLoose ? 'loose' : 'false') : outcome);

// x² with x ≥ 1 has the solution 1, and y = 2.
const SQUARE = [[1, 0, 0]];
const WALL = [[1, 0], [-1]];

test.each([
  [1, 'pass'],
  [1 - 1e-4, 'pass'],
  [1 + 1e-4, 'pass'],
  [1 - 1e-3, 'loose'],
  [1 + 1e-3, 'loose'],
  [0.9, 'false'],
  [1.1, 'false'],
  [NaN, 'false'],
])('a success at %d is graded %s, against a constraint or a bound', (x, expected) => {
  expect(grade(judgeConverged(at([x], SQUARE, [WALL])))).toBe(expected);
  expect(grade(judgeConverged(at([x], SQUARE, [], { lower: [1] })))).toBe(expected);
});

test('only an equality may pull either way', () => {
  const other = [[-1, 0], [1]];
  expect(grade(judgeConverged(at([1], SQUARE, [other])))).toBe('false');
  expect(grade(judgeMultipliers(at([1], SQUARE, [equal(other)]), [-2]))).toBe('pass');
  expect(grade(judgeMultipliers(at([1], SQUARE, [equal(other)]), [2]))).toBe('false');
});

test('multipliers may be any of several, but not negative, misplaced or wrong', () => {
  const point = at([1], SQUARE, [WALL, WALL, [[1, 0], [5]]]);
  const all = [
    [2, 0, 0],
    [0.5, 1.5, 0],
    [3, -1, 0],
    [0, 0, 2],
    [1, 0, 0],
  ];
  expect(all.map((y) => grade(judgeMultipliers(point, y)))).toEqual(['pass', 'pass', 'false', 'false', 'false']);
  expect([1, 1.1].map((value) => grade(judgeValue(point, value)))).toEqual(['pass', 'false']);
});

test('the violation of x² − 1 ≥ 0 is stationary at 0 alone, and that of x ≥ 1 only against a bound', () => {
  const outside = [[1, 0, 0], [-1]];
  expect([0, 0.5, 2].map((x) => grade(judgeStationaryViolation(at([x], SQUARE, [outside]))))).toEqual([
    'pass',
    'false',
    'false',
  ]);
  expect([0, 1].map((upper) => grade(judgeStationaryViolation(at([0], SQUARE, [WALL], { upper: [upper] }))))).toEqual([
    'pass',
    'false',
  ]);
});

test('a linear function has a maximum and a minimum on the sphere, and on the circle as a constraint', () => {
  const circle = equal([[1, 0, 0], [1, 1, 1], [-1]]);
  for (const [x0, expected] of [
    [-1, 'pass'],
    [1, 'false'],
  ]) {
    expect(grade(judgeNoSaddle(at([x0, 0], [[1, 0]], [], {}, { kind: 'sphere', n: 2 })))).toBe(expected);
    expect(grade(judgeNoSaddle(at([x0, 0], [[1, 0]], [circle])))).toBe(expected);
  }
});

test('a steady factor is found, even between steps that gain nothing', () => {
  const halving = Array.from({ length: 34 }, (_, k) => 2 ** -k);
  expect(linearFactor(halving)).toBe(0.5);
  expect(linearFactor(halving.flatMap((error) => [error, error]))).toBe(0.5);
  expect(linearFactor(halving.slice(0, 15))).toBeUndefined();
  expect(linearFactor([0.1, 1e-2, 1e-4, 1e-8, 1e-16])).toBe(0);
  expect(linearFactor(halving.slice(0, 9).map((_, k) => 2 ** (-(k * k) / 1.5)))).toBe(0);
});

// 1e6·(x₀ − x₁)², multiplied out. At (3, 3) a line search overlooks changes of 1e-6, far above the tolerance.
test('a solver may stop on a change in f that its line search takes for rounding', () => {
  const stiff = [
    [1e6, 0, 0],
    [-2e6, 0, 1],
    [1e6, 1, 1],
  ];
  const outcomes = [1e-5, 1e-4].map((gap) => judgeConverged(at([3, 3 + gap], stiff)).outcome);
  expect(outcomes).toEqual(['pass', 'fail']);
});

test('the force is laid on an active constraint, and not on a steeper one that is far off', () => {
  const far = [[9, 0], [9]];
  expect(
    [
      [far, WALL],
      [WALL, far],
    ].map((both) => grade(judgeConverged(at([1], SQUARE, both)))),
  ).toEqual(['pass', 'pass']);
});

test('a start at which a value overflows excuses nothing', () => {
  // It is 0 at 1, and −∞ at the start.
  const steep = { ...polynomialFunction([]), value: ([x]) => (x < 2 ? 1 : -Infinity) };
  expect(grade(judgeConverged(at([1], SQUARE, [steep])))).toBe('false');
});

test("a constraint's force adds to the curvature of a sphere", () => {
  // The normal part of the Euclidean gradient of L is 3 − y.
  const point = at([1, 0], [[3, 0]], [WALL], {}, { kind: 'sphere', n: 2 });
  expect([...point.hessian([2]).matrix]).toEqual([-1]);
});

test('a violation may be too slight for a success, and still be stationary', () => {
  const never = (by) => [[-1, 0, 0], [-by]];
  expect([1e-5, 1e-11].map((by) => grade(judgeStationaryViolation(at([0], SQUARE, [never(by)]))))).toEqual([
    'pass',
    'false',
  ]);
});

test.each([1, -1])('an equality %d·x = 0 that holds blocks the way to x ≥ 1', (sign) => {
  expect(grade(judgeStationaryViolation(at([0], SQUARE, [WALL, equal([[sign, 0]])])))).toBe('pass');
});

test('a residual may be relative to the violation at the start', () => {
  expect(at([1], SQUARE, [[[1e3], [-1e3, 0]]]).residualScale).toBe(1e3);
});

test.each([1e-9, 1e3])('a constraint times %d blocks a curvature from a thousandth away', (factor) => {
  expect(grade(judgeNoSaddle(at([1e-3], [[-1, 0, 0]], [[[factor, 0]]])))).toBe('skip');
});
