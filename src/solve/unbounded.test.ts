import { expect, test } from 'vitest';
import { defineProblem } from '../problems/define.ts';
import { reduce } from './reduced.ts';
import { findEndlessSlope } from './unbounded.ts';

function statusAfterShrinking(objective, drift) {
  const [start, x] = [Float64Array.of(1, 1), Float64Array.of(1e-3, 1)];
  const problem = defineProblem({ manifold: { kind: 'euclidean', n: 2 }, objective, constraints: ['x[0] >= 0'] });
  // As onto the equality x[1] == 1, by a projection whose error always has one sign.
  let level = 1;
  const onto = (a) => Float64Array.of(a[0], (level -= drift));
  return findEndlessSlope({ ...reduce(problem, Float64Array.of(1, 1), x), onto }, start, x)?.status;
}

test('a fall that is only the drift of a projection is not unbounded, and that of a logarithm is', () => {
  expect(statusAfterShrinking('x[0]^2 + x[1]', 2 ** -43)).not.toBe('unbounded');
  expect(statusAfterShrinking('log(x[0]) + x[1]', 0)).toBe('unbounded');
});
