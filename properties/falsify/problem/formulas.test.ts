import { expect, test } from 'vitest';
import { defineProblem } from '../../../src/problems/define.ts';
import { formOf } from './formulas.ts';

const formFor = (objective) => formOf(defineProblem({ manifold: { kind: 'euclidean', n: 2, p: 2 }, objective }));

test.each([
  ['sumsq(X - 1)', 2],
  ['sum(dot(X[:, i], X[:, 1 - i]) for i in range(2))', 2],
  ['trace(expm(X))', Infinity],
  ['sumsq(logm(X))', NaN],
])('%s, which is one operation, has the degree %d', (objective, degree) => {
  expect(formFor(objective).degrees).toEqual([degree]);
});

test('a trace of a logarithm is singular where the determinant is zero', () => {
  const { evaluate } = formFor('sumsq(logm(X))').singular();
  expect([...evaluate(Float64Array.of(2, 0, 0, 3)).constraints]).toEqual([6]);
});
