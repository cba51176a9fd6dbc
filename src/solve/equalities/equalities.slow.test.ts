// A search that fails uses all its attempts, which makes these slow.
import { expect, test } from 'vitest';
import { defineProblem, solve } from '../../index.ts';

const flat = (n) => ({ kind: 'euclidean', n });
const sphere = { kind: 'sphere', n: 3 };
const problemOf = (manifold, objective, ...constraints) => defineProblem({ manifold, objective, constraints });

test.each([
  [flat(3), ['x[2] == 4', 'x[0] + x[1] == 1', 'x[0] + x[1] == 2'], 'infeasible', /inconsistent.*off by 0.5/, [1, 2]],
  [sphere, ['x[1] == 2'], 'infeasible', /inconsistent.*off by 1\./, [0]],
  [flat(3), ['x[2] <= 9', 'x[0] + x[1] == 0', 'x[0] >= 0', 'x[1] >= 0'], 'stalled', /no room/, [1, 2, 3]],
  [flat(1), ['x == 5', 'x >= 1', 'x <= 0'], 'infeasible', /at best a constraint was -0.5/, []],
  [flat(2), ['x[1] == 3', 'x[0]^2 - 2 * x[0] + 1 == 0'], 'stalled', /no gradient/, [1]],
  [flat(2), ['sumsq(x) == 1', 'x[0] == 1'], 'stalled', /dependent gradients/, [0, 1]],
])('on %j, %j are refused by name', async (manifold, constraints, status, cause, named) => {
  const { reason, ...answer } = await solve(problemOf(manifold, 'sumsq(x)', ...constraints));
  expect([answer.status, reason]).toEqual([status, expect.stringMatching(cause)]);
  expect([...reason.matchAll(/constraints\[(\d)\]/g)].map(([, k]) => Number(k))).toEqual(named);
});

test('a run into a cusp says so', async () => {
  const { status, reason } = await solve(problemOf(flat(2), 'x[0]', 'x[1]^2 == x[0]^3'), { start: { x: [1, 1] } });
  expect([status, reason]).toEqual(['stalled', expect.stringContaining('not regular')]);
});

test('a tiny circle is not taken for a point without a gradient', async () => {
  const answer = await solve(problemOf(flat(2), '1e10 * x[0]', 'sumsq(x) == 1e-20'));
  expect(answer).toMatchObject({ status: 'converged', objective: expect.closeTo(-1, 6) });
});
