import { expect, test } from 'vitest';
import { problemFixtures } from '../../properties/fixtures/load.ts';
import { compilePolynomials } from '../functions/polynomial.ts';
import { defineProblem, solve } from '../index.ts';

const flat = (n) => ({ kind: 'euclidean', n });
const problemOf = (manifold, objective, ...constraints) => defineProblem({ manifold, objective, constraints });
const valley = problemOf(flat(2), '100 * (x[1] - x[0]^2)^2 + (1 - x[0])^2', 'x <= 2');
const start = { x: [-1.2, 1] };

test.each(problemFixtures())('a start is found for $name', async ({ problem }) => {
  expect((await solve(compilePolynomials(problem))).status).toBe('converged');
});

test.each([
  ['a distant region', problemOf(flat(2), 'sum(x)', 'x >= 1e5'), 2e5],
  ['a thin region', problemOf(flat(1), 'x', '1 <= x <= 1.000001'), 1],
  ['a domain that the constraints alone describe', problemOf(flat(1), 'x - log(x - 50)', 'x >= 50'), 51],
  ['a minimum beyond the largest radius', problemOf(flat(1), '(x - 1e6)^2'), 0],
  ['a long narrow valley', problemOf(flat(2), 'x[0] + x[1]^2', 'x[1] >= 1', 'x[0] >= -1e4'), -9999],
  ['a manifold of one point', problemOf({ kind: 'rotations', n: 1 }, 'x'), 1],
])('%s', async (_, problem, minimum) => {
  expect(await solve(problem)).toMatchObject({ status: 'converged', objective: expect.closeTo(minimum, 6) });
});

test('an objective of tiny scale is solved to its own scale', async () => {
  const { x } = await solve(problemOf(flat(2), '1e-9 * sumsq(x - [1, 2])', 'x <= 1.5'));
  expect([...x]).toEqual([expect.closeTo(1, 4), expect.closeTo(1.5, 4)]);
});

test.each([
  [flat(1), '-x', 'x >= 0'],
  [flat(2), "-x' * x", '1'],
  [flat(1), '-log(x)', '1'],
  [flat(2), 'x[0]', '0 <= x[1] <= 1'],
  [{ kind: 'spd', n: 2 }, '-logdet(X)', '1'],
  [{ kind: 'spd', n: 2 }, 'logdet(X)', '1'],
])('%j, %s is unbounded', async (manifold, objective, constraint) => {
  expect((await solve(problemOf(manifold, objective, constraint))).status).toBe('unbounded');
});

test('with no feasible point, the least violation is kept', async () => {
  const { status, reason, x } = await solve(problemOf(flat(1), 'x', 'x >= 1', 'x <= 0'));
  expect([status, x[0]]).toEqual(['infeasible', expect.closeTo(0.5, 6)]);
  expect(reason).toContain('at best a constraint was -0.5');
});

test('a kink is a stall, at the kink', async () => {
  expect(await solve(problemOf(flat(1), 'abs(x - 3)'))).toMatchObject({
    status: 'stalled',
    objective: expect.closeTo(0, 9),
  });
});

test('an interrupted run keeps the lowest point that it saw', async () => {
  const controller = new AbortController();
  const seen = [];
  const observe = ({ iteration }) =>
    iteration && seen.push(iteration.after.iterate.values.objective) === 8 && controller.abort();
  const answer = await solve(valley, { start, observe, signal: controller.signal });
  expect(answer).toMatchObject({ status: 'interrupted', iterations: 8, objective: Math.min(...seen) });
});

test('the limits on time and iterations are named', async () => {
  expect((await solve(valley, { start, timeLimit: 1e-9 })).status).toBe('time-limit');
  expect(await solve(valley, { start, maxIterations: 3 })).toMatchObject({ status: 'limit', iterations: 3 });
});

test('the time limit is checked inside a step, and a limit that is not reached changes nothing', async () => {
  expect(await solve(valley, { start, timeLimit: 1e-9 })).toMatchObject({ status: 'time-limit', iterations: 0 });
  expect(await solve(valley, { start, timeLimit: 1e9 })).toEqual(await solve(valley, { start }));
});

test('an infeasible start is only a hint, but a bad one is refused', async () => {
  expect((await solve(valley, { start: { x: [5, 5] }, polish: true })).residual).toBeLessThan(1e-13);
  await expect(solve(valley, { start: { ...start, y: [1, 0] } })).rejects.toThrow('start.y[1]');
  await expect(solve(problemOf(flat(4000), 'sumsq(x)'), { step: 'exact' })).rejects.toThrow('limited to 3,000');
  expect((await solve(problemOf(flat(4000), 'sumsq(x - 1)'))).status).toBe('converged');
});

// At the start, 1e16 absorbs x and the gradient is exactly 0. The second is flat again wherever a large shake lands.
test.each(
  ['sumsq((x + 1e16) - 1e16)', '-sum(exp(-((x + 1e16) - 1e16)^2))'].flatMap((f) => [3, 300].map((n) => [f, n])),
)('rounding that hides the residual of %s is seen in %i coordinates', async (objective, n) => {
  const answer = await solve(problemOf(flat(n), objective), { start: { x: Array(n).fill(0.5) } });
  expect(answer).toMatchObject({ status: 'stalled', reason: expect.stringContaining('rounding hides') });
});

test('no point is evaluated twice in a row', async () => {
  const points = [];
  const answer = await solve({ ...valley, evaluate: (x) => (points.push(`${x}`), valley.evaluate(x)) }, { start });
  expect(answer.status).toBe('converged');
  expect(points.filter((point, k) => point === points[k - 1])).toEqual([]);
});
