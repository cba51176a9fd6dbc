import { expect, test } from 'vitest';
import { defineProblem, riptrm, solve } from '../../index.ts';

const flat = (n, p) => ({ kind: 'euclidean', n, p });
const sphere = { kind: 'sphere', n: 3 };
const problemOf = (manifold, objective, ...constraints) => defineProblem({ manifold, objective, constraints });
const near = (...values) => values.map((value) => expect.closeTo(value, 6));

// ∇f = (1, 1, 1) = y₀·2x + y₁·e₂ + y₂·e₁ at (−1, 1, 0).
const mixed = problemOf(flat(3), 'sum(x)', 'sumsq(x) == 2', 'x[2] >= 0', 'x[1] == 1');

test('multipliers keep the order of the constraints, with either sign', async () => {
  const { status, x, y } = await solve(mixed, { start: { x: [-2, 0, 0] } });
  expect([status, [...x], [...y]]).toEqual(['converged', near(-1, 1, 0), near(-0.5, 1, 2)]);
});

test('an answer is polished on the level set, and a rounded start is kept', async () => {
  const events = [];
  const start = { x: [-0.6001, 1, 0.8], y: [-1, 3, 0] };
  const { y, residual } = await solve(mixed, { start, polish: true, observe: (event) => events.push(event) });
  expect(events.find(({ kind }) => kind === 'begin')).toMatchObject({ searched: false, start: { y: [3] } });
  expect([...y]).toEqual(near(-0.5, 1, 2));
  expect(residual).toBeLessThan(1e-14);
  expect(() => riptrm(mixed, start)).toThrow('takes no equalities');
});

test('code, polynomials and a problem made by hand may have equalities', async () => {
  const circle = { polynomial: [[1, 0, 0], [1, 1, 1], [-4]], equality: true };
  const problems = [
    problemOf(flat(2), ([a]) => a, { value: ([a, b]) => a * a + b * b - 4, equality: true }),
    problemOf(flat(2), { polynomial: [[1, 0]] }, circle),
    { ...problemOf(flat(2), 'x[0] + sumsq(x)', 'sumsq(x) - 4'), equalities: [0] },
  ];
  for (const problem of problems) expect([...(await solve(problem)).x]).toEqual(near(-2, 0));
});

test.each([
  ['a sphere', sphere, 'x[0]', ['x[1] == 0.6'], -0.8],
  ['positive definite matrices', { kind: 'spd', n: 3 }, 'trace(X)', ['det(X) == 8'], 6],
  ['a hyperboloid', { kind: 'hyperbolic', n: 3 }, 'x[0]', ['x[1] + x[2] == 2'], Math.sqrt(3)],
  ['subspaces', { kind: 'grassmann', n: 4, p: 2 }, "trace(X' * diag([1, 2, 3, 4]) * X)", ['sumsq(X[0, :]) == 0.5'], 4],
  ['a single point', flat(2), 'x[0]', ['x == [1, 2]', 'x >= 0'], 1],
  ['the only branch that is feasible', flat(2), 'x[0]^2', ['x[0] * x[1] == 1', 'x[0] <= -1'], 1],
  ["the objective's domain", flat(4), 'sum(x .* log(x))', ['sum(x) == 1', 'x >= 0'], -Math.log(4)],
  ['an equality of huge scale', flat(2), 'x[0]', ['1e12 * sumsq(x) == 2e12'], -Math.SQRT2],
  ['an equality that cancels', flat(2), 'sumsq(x)', ['exp(x[0]) - 1 == x[1]'], 0],
])('a minimum is found on %s', async (_, manifold, objective, constraints, minimum) => {
  const answer = await solve(problemOf(manifold, objective, ...constraints));
  expect(answer).toMatchObject({ status: 'converged', objective: expect.closeTo(minimum, 6) });
});

test.each([
  ['a maximum, which only the curvature of the level set shows', 'x[1]', 'sumsq(x) == 1', [0, 1], -1],
  ['a point where the gradient of the equality vanishes', 'sumsq(x - 1)', 'x[0] * x[1] == 0', [0, 0], 1],
])('the start may be %s', async (_, objective, equality, x, minimum) => {
  const answer = await solve(problemOf(flat(2), objective, equality), { start: { x } });
  expect(answer).toMatchObject({ status: 'converged', objective: expect.closeTo(minimum, 6) });
});

test.each([
  [
    flat(3),
    ['x[2] == 0', 'sum(x[0:2]) == 1', '2 * x[0] == 2 - 2 * x[1]'],
    0.5,
    /\[2\] .* follows from constraints\[1\] "[^"]*",/,
  ],
  [flat(3, 2), ["X' * X == eye(2)"], 2, /entry \[1, 0\] follows from .* entry \[0, 1\]/],
  [sphere, ['sumsq(x) == 1'], 1, /holds all over the manifold/],
])('on %j, the repetition in %j is named and left out', async (manifold, constraints, minimum, reason) => {
  expect(await solve(problemOf(manifold, 'sumsq(x)', ...constraints))).toMatchObject({
    status: 'converged',
    objective: expect.closeTo(minimum, 6),
    reason: expect.stringMatching(reason),
  });
});

test('inconsistent equalities are named, and the others are not', async () => {
  const { status, reason } = await solve(problemOf(flat(3), 'sumsq(x)', 'x[2] == 4', 'x[0] == 1', 'x[0] == 2'));
  expect(status).toBe('infeasible');
  expect(reason).toMatch(/inconsistent.* meets constraints\[1\] "x\[0\] == 1" and constraints\[2\] "x\[0\] == 2" on /);
});

test('only a fall along the level set is unbounded', async () => {
  expect((await solve(problemOf(flat(2), '-x[0]', 'x[1] == x[0]^2'))).status).toBe('unbounded');
  const far = await solve(problemOf(flat(2), 'x[0]', 'sumsq(x - [-1e5, 0]) == 1e10'), { start: { x: [0, 0] } });
  expect(far).toMatchObject({ status: 'converged', objective: expect.closeTo(-2e5, 4) });
});
