import { expect, it } from 'vitest';
import { vector } from '../../scripts/testing/oracles/small-problems.ts';
import {
  every,
  exceeds,
  innerProduct,
  logarithm,
  minus,
  not,
  over,
  plus,
  rootSumOfSquares,
  times,
} from './estimate.ts';

const [A, B] = [
  { value: -3, error: 0.25 },
  { value: 5, error: 0.5 },
];
const ends = ({ value, error }) => [value - error, value + error];

it.each([
  [plus, (a, b) => a + b],
  [minus, (a, b) => a - b],
  [times, (a, b) => a * b],
  [over, (a, b) => a / b],
  [(a, b) => innerProduct(...[a, b].map(({ value, error }) => ({ value: vector(value), error }))), (a, b) => a * b],
])('the error of operation %# is that of the worst corner', (estimate, exact) => {
  const value = exact(A.value, B.value);
  const error = Math.max(...ends(A).flatMap((a) => ends(B).map((b) => Math.abs(exact(a, b) - value))));
  expect(estimate(A, B)).toEqual({ value, error: expect.closeTo(error, 12) });
});

it('bounds a logarithm and a root of squares', () => {
  expect(logarithm(B)).toEqual({ value: Math.log(5), error: expect.closeTo(1 / 9, 12) });
  expect(rootSumOfSquares([A, { value: 4, error: 0 }])).toEqual({ value: 5, error: 0.25 });
});

it('knows nothing where a divisor or an argument may be 0', () => {
  const doubtful = { value: 1, error: 2 };
  expect([over(A, doubtful).error, logarithm(doubtful).error]).toEqual([Infinity, Infinity]);
});

it('leaves a comparison open within the errors', () => {
  const open = exceeds({ value: 5.4, error: 0 }, B);
  expect([exceeds(B, A), exceeds(A, B), open, not(open), not(true)]).toEqual([
    true,
    false,
    undefined,
    undefined,
    false,
  ]);
  expect([every([true, open]), every([open, false]), every([])]).toEqual([undefined, false, true]);
});
