import { expect, test } from 'vitest';
import { defineProblem } from '../../src/index.ts';
import { certify } from './certify.ts';

function isSecondOrderAtZero(n, k, objective) {
  const problem = defineProblem({ manifold: { kind: 'euclidean', n }, objective, constraints: [`x[:${k}] >= 0`] });
  return certify(problem, { x: Array(n).fill(0) }).secondOrder;
}

test('the cone is searched in full while few constraints are degenerate, and a witness is found beyond', () => {
  expect(isSecondOrderAtZero(100, 10, 'sum(x[:10])^2 - sumsq(x[:10]) + sumsq(x[10:] - x[0])')).toBe(true);
  expect(isSecondOrderAtZero(15, 15, 'sum(x)^2 - sumsq(x)')).toBeNull();
  expect(isSecondOrderAtZero(40, 40, 'sumsq(x) + 3 * x[0] * x[1] - 2.1 * x[2] * x[3]')).toBe(false);
});
