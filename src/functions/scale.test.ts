import { expect, test } from 'vitest';
import { zeros } from '../linalg/vector.ts';
import { defineProblem } from '../problems/define.ts';
import { toleranceScaleAt } from './scale.ts';

test.each([
  [1, 1],
  [1e-9, expect.closeTo(0, 6)],
])('at a minimum whose surroundings leave the domain, an objective of size %d has its own scale', (size, scale) => {
  const problem = defineProblem({ manifold: { kind: 'euclidean', n: 50 }, objective: `${size} * sum(x - sqrt(x))` });
  const justOff = zeros(50).fill(0.25 + 1e-12);
  expect(toleranceScaleAt(problem, justOff)).toEqual(scale);
});
