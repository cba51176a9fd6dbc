import fc from 'fast-check';
import { expect, test } from 'vitest';
import { combine, dot, subtract, toVector } from '../../src/linalg/vector.ts';
import { nonnegativeLeastSquares } from './nonnegative-least-squares.ts';

test('the fit meets its optimality conditions, with dependent and zero columns too', () => {
  const vector = (n) => fc.array(fc.integer({ min: -3, max: 3 }), { minLength: n, maxLength: n }).map(toVector);
  const cases = fc
    .integer({ min: 1, max: 14 })
    .chain((n) => fc.tuple(fc.array(vector(n), { maxLength: 30, size: 'max' }), vector(n)));
  const property = fc.property(cases, ([columns, target]) => {
    const y = nonnegativeLeastSquares(columns, target);
    const residual = subtract(target, combine(target.length, columns, y));
    const gains = columns.map((column) => dot(column, residual));
    expect(gains.every((gain, j) => y[j] >= 0 && gain < 1e-9 && Math.abs(gain * y[j]) < 1e-7)).toBe(true);
  });
  // Here a weight ends below zero, unless each step stops where the first reaches it.
  const columns = [
    [-4, 3, 4, 3, -3],
    [-1, 3, 3, 0, 4],
    [4, 3, -2, 0, 1],
    [-1, 3, -3, 2, -3],
    [1, 0, -2, 1, -3],
  ];
  fc.assert(property, { seed: 1, numRuns: 2000, examples: [[[columns.map(toVector), toVector([1, 4, 1, 3, 2])]]] });
});
