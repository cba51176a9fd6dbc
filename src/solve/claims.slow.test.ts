// `unbounded` and `infeasible` are claims. Every expected value here is worked out by hand.
import { afterEach, describe, expect, test, vi } from 'vitest';
import { defineProblem, solve } from '../index.ts';
import { isLeastViolation } from './start/infeasibility.ts';

const flat = (n) => ({ kind: 'euclidean', n });
const [sphere, hyperbolic] = ['sphere', 'hyperbolic'].map((kind) => ({ kind, n: 3 }));
const [spd, positive] = ['spd', 'positive'].map((kind) => ({ kind, n: 2 }));
const problemOf = (manifold, objective, constraints = []) => defineProblem({ manifold, objective, constraints });
const near = (values) => values.map((value) => expect.closeTo(value, 6));

async function expectMinimum(problem, minimum, x?) {
  const { status, objective } = await solve(problem, { start: x && { x } });
  expect([status, objective / minimum]).toEqual(['converged', expect.closeTo(1, 6)]);
}

describe('unbounded', () => {
  test.each([
    [flat(1), '-exp(x)', ['0 <= x <= 60'], -Math.exp(60), undefined],
    [sphere, '-exp(100 * x[0])', [], -Math.exp(100), [0, 1, 0]],
    [sphere, '-exp(60 * x[2])', [], -Math.exp(60), [0, 1, 0]],
    [{ kind: 'rotations', n: 3 }, '-exp(30 * trace(X))', [], -Math.exp(90), undefined],
    [flat(1), '-exp(x) + exp(2 * x - 120)', [], -Math.exp(120) / 4, undefined],
    [flat(1), '-1 / x', ['1e-25 <= x <= 1'], -1e25, undefined],
    [positive, 'sum(log(x))', ['x >= 1e-30'], 2 * Math.log(1e-30), undefined],
  ])('on %j, %s with %j has a deep minimum, which is found', (manifold, objective, constraints, minimum, x) =>
    expectMinimum(problemOf(manifold, objective, constraints), minimum, x),
  );

  test.each([
    [flat(1), '-exp(x)', ['0 <= x <= 1000']],
    [sphere, '-exp(1000 * x[0])', []],
    [flat(1), '-x', ['0 <= x <= 1e200']],
    [flat(1), '-x^2 + 1e-50 * x^4', []],
    [flat(1), '-x + sqrt(1e60 - x)', []],
    [flat(1), 'x^-0.001', ['x >= 1']],
    [spd, '-trace(X)^30', ['trace(X) <= 10']],
  ])('on %j, %s with %j is bounded, even if it is not solved', async (manifold, objective, constraints) => {
    const { status } = await solve(problemOf(manifold, objective, constraints), { maxIterations: 700 });
    expect(status).not.toBe('unbounded');
  });

  test.each([
    [flat(2), '-x[0]', ['x[1] >= x[0]^2']],
    [flat(2), '-sum(x)', ['-1 <= x[0] - x[1] <= 1']],
    [flat(1), '-exp(x)', []],
    [flat(1), 'log(x)', ['0 <= x <= 1']],
    [positive, 'log(x[0]) + (x[1] - 1)^2', []],
    [spd, '-trace(X)', []],
    [hyperbolic, '-x[0]', []],
    [{ kind: 'fixed-rank', n: 3, p: 3, rank: 1 }, '-sum(X)', ['X >= 0']],
  ])('on %j, %s with %j is unbounded', async (manifold, objective, constraints) => {
    expect((await solve(problemOf(manifold, objective, constraints))).status).toBe('unbounded');
  });
});

describe('infeasible', () => {
  test.each([
    [flat(1), 'x', ['x / 1e12 >= 1'], 1e12],
    [flat(2), 'x[0]', ['x[0] / 1e12 + x[1] == 1', 'x[1] <= 0.5'], 5e11],
    [flat(1), '1e20 * x', ['1e-20 <= x <= 2e-20'], 1],
    [positive, 'sum(x)', ['x / 1e12 >= 1'], 2e12],
    [sphere, 'x[1]', ['1e-14 * (x[0] - 0.8) >= 0'], -0.6],
  ])('on %j, %s with %j is feasible in its own units', (manifold, objective, constraints, minimum) =>
    expectMinimum(problemOf(manifold, objective, constraints), minimum),
  );

  test('a start is found where the units of two coordinates are 1e12 apart', async () => {
    const problem = problemOf(flat(2), 'x[0]', ['x[0] / 1e12 + x[1] >= 1', 'x[1] <= 0.5']);
    const { x } = await solve(problem, { maxIterations: 1 });
    expect(Math.min(...problem.evaluate(x).constraints)).toBeGreaterThan(0);
  });

  test.each([
    [flat(1), ['x / 1e12 >= 1', 'x <= 5']],
    [flat(1), ['1 + 1e-9 <= x <= 1']],
    [flat(2), ['sumsq(x) <= -1']],
    [flat(2), ['sumsq(x) <= 1', 'x[0] >= 2']],
    [flat(3), ['x >= 0', 'sum(x) == -1']],
    [sphere, ['x >= 0.7']],
    [spd, ['X[0, 0] <= -1']],
    [hyperbolic, ['x[0] <= 0.5']],
  ])('on %j, %j is infeasible', async (manifold, constraints) => {
    expect((await solve(problemOf(manifold, 'sum(x)', constraints))).status).toBe('infeasible');
  });

  test.each([
    [['x >= 0', 'sum(x) <= 0'], /no interior/],
    [['x >= 0', 'x[0] * x[1] <= 0'], /no interior/],
    [['sumsq(x) <= 0'], /no interior/],
    [['exp(-sumsq(x - 1e5)) >= 0.5'], /not shown/],
  ])('%j has feasible points, so a failed search only stops', async (constraints, reason) => {
    const answer = await solve(problemOf(flat(2), 'sum(x)', constraints));
    expect(answer).toMatchObject({ status: 'stalled', reason: expect.stringMatching(reason) });
  });

  test('a slope that is small only by its unit is not stationary', () => {
    const isLeast = (slope) =>
      isLeastViolation(
        problemOf(flat(2), 'x[0]', [`x[0]^2 + 1 <= ${slope} * x[1]`]),
        Float64Array.of(0, 0),
        Float64Array.of(1),
      );
    expect([isLeast(0), isLeast(1e-30)]).toEqual([true, false]);
  });
});

describe('equal bounds', () => {
  test.each([
    [3, [0, 0, 4, 0]],
    [-3, [8, 0, 0, 0]],
  ])('they fix a variable that is drawn to %d, and one side has the multiplier', async (target, y) => {
    const answer = await solve(problemOf(flat(2), `sumsq(x - [${target}, 1])`, ['[1, -5] <= x <= [1, 5]']));
    expect([answer.status, [...answer.x], [...answer.y]]).toEqual(['converged', near([1, 1]), near(y)]);
  });

  test.each([
    [flat(2), 'sumsq(x)', ['2 <= x <= 2'], 8],
    [flat(3), 'sumsq(x)', ['sum(x) >= 1', '3 * sum(x) <= 3', 'x >= 0'], 1 / 3],
    [flat(2), 'sumsq(x)', ['x[0] == 1', 'x[0] >= 1'], 1],
    [flat(3), 'sumsq(x)', ['sum(x) == 3', '[2, 0, 0] <= x <= [2, 9, 9]'], 4.5],
    [sphere, 'x[0]', ['0.6 <= x[1] <= 0.6'], -0.8],
    [spd, 'trace(X) - logdet(X)', ['2 <= X[0, 0] <= 2'], 3 - Math.log(2)],
    // These two are each other's negative only for x > 0.
    [flat(1), '(x + 3)^2 + 1', ['abs(x) >= 1', 'x <= 1'], 1],
  ])('on %j, %s with %j is solved', (manifold, objective, constraints, minimum) =>
    expectMinimum(problemOf(manifold, objective, constraints), minimum),
  );
});

describe('a start is found in the domain', () => {
  const r = Math.SQRT1_2;
  test.each([
    'sumsq(x) - log(x[0]) - log(-x[1]) - log(x[2])',
    (x) => x.reduce((sum, a) => sum + a * a, 0) - Math.log(x[0]) - Math.log(-x[1]) - Math.log(x[2]),
  ])('of logarithms with mixed signs (%#)', async (objective) => {
    const { status, x } = await solve(problemOf(flat(8), objective));
    expect([status, [...x]]).toEqual(['converged', near([r, -r, r, 0, 0, 0, 0, 0])]);
  });

  const logs = '-sum(log(x[0:15])) - sum(log(-x[15:30]))';
  test.each([
    [{ kind: 'sphere', n: 30 }, logs, [], 15 * Math.log(30)],
    [flat(30), `${logs} + sumsq(x)`, ['sum(x) == 0'], 15 * (1 + Math.log(2))],
    [flat(30), 'sumsq(x)', ['log(x[0:15]) >= 1', 'log(-x[15:30]) >= 1'], 30 * Math.exp(2)],
    [flat(1), '1 + log(log(x - 5000))^2', [], 1],
  ])('on %j, of %s with %j', (manifold, objective, constraints, minimum) =>
    expectMinimum(problemOf(manifold, objective, constraints), minimum),
  );
});

describe("without Node's globals", () => {
  afterEach(() => vi.unstubAllGlobals());

  test('a solve that uses the kernels runs, and lets a timer through', async () => {
    vi.resetModules();
    const fresh = await import('../index.ts');
    const problem = fresh.defineProblem({ manifold: flat(2000), objective: 'sumsq(diff(x)) + (x[0] - 1)^2' });
    const signal = AbortSignal.timeout(1);
    for (const name of ['Buffer', 'setImmediate']) vi.stubGlobal(name, undefined);
    const { status } = await fresh.solve(problem, { step: 'cauchy', maxIterations: 1e7, signal });
    expect(status).toBe('interrupted');
  });
});
