import { expect, test } from 'vitest';
import { rescaled } from '../../oracles/local/rescaled.ts';
import { certify } from '../../oracles/index.ts';
import { defineProblem, solve } from '../index.ts';
import { arbitraryVector } from '../linalg/arbitrary.ts';
import { multiply, toRows } from '../linalg/matrix.ts';

const flat = (n) => ({ kind: 'euclidean', n });
const problemOf = (manifold, objective, ...constraints) => defineProblem({ manifold, objective, constraints });

async function withMus(problem, settings = {}) {
  const mus = [];
  const answer = await solve(problem, {
    ...settings,
    observe: ({ iteration }) => iteration && mus.push(iteration.before.mu),
  });
  return { ...answer, mus };
}

test('the barrier does not drive a completion away', async () => {
  const factor = (seed) => arbitraryVector(16, seed).map((entry) => 0.5 + 0.5 * entry);
  let recovered = 0;
  for (let seed = 0; seed < 6; seed++) {
    const A = toRows(multiply(factor(2 * seed), factor(2 * seed + 1), 2), 8);
    const problem = defineProblem({
      manifold: { kind: 'fixed-rank', n: 8, p: 8, rank: 2 },
      data: { A, W: A.map((row, i) => row.map((_, j) => Number((j - i + 8) % 8 < 5))) },
      objective: 'sumsq(W .* (X - A))',
      constraints: ['X >= 0'],
    });
    const { status, x, y } = await solve(problem);
    expect([status, certify(problem, { x, y }).secondOrder]).toEqual(['converged', true]);
    recovered += Number(A.flat().every((entry, k) => Math.abs(x[k] - entry) < 1e-4));
  }
  // A completion has other local minima, at which some runs end.
  expect(recovered).toBeGreaterThan(3);
});

test('a steep objective does not make the point creep along the boundary', async () => {
  const { status, x, iterations } = await solve(problemOf(flat(2), '1e8 * x[0]', 'sumsq(x) <= 1'), {
    start: { x: [0, 0.99] },
  });
  expect([status, [...x]]).toEqual(['converged', [expect.closeTo(-1, 9), expect.closeTo(0, 9)]]);
  expect(iterations).toBeLessThan(40);
});

test('μ rises when the start was on a plateau, unless it was stated', async () => {
  const problem = problemOf(flat(2), '-(x[0] + x[1])^7', 'sumsq(x) <= 50');
  const start = { x: [0.02, 0.01] };
  const rises = ({ mus }) => mus.some((mu, k) => mu > mus[k - 1]);
  const own = await withMus(problem, { start });
  expect([own.status, own.objective / 1e7, rises(own)]).toEqual(['converged', expect.closeTo(-1, 9), true]);
  const stated = await withMus(problem, { start, mu0: 1e-9, maxIterations: 50 });
  expect([stated.mus[0], rises(stated)]).toEqual([1e-9, false]);
});

// The minimum is at (1, 2) / √5, whatever the scale.
const scaled = (scale) => problemOf(flat(2), `${scale} * sumsq(x - [1, 2])`, 'sumsq(x) <= 1', 'x >= 0');

test.each([1e-9, 1e7, 1e12])('an objective times %d ends as converged, at a certified point', async (scale) => {
  const answer = await solve(scaled(scale));
  expect([answer.status, answer.x[0]]).toEqual(['converged', expect.closeTo(Math.sqrt(0.2), 5)]);
  expect(certify(scaled(scale), answer).secondOrder).toBe(true);
});

test('a stated tolerance is not excused by rounding', async () => {
  expect((await solve(scaled(1e12), { tolerance: 1e-9 })).status).toBe('stalled');
});

test("one coordinate's rounding does not excuse a kink in another", async () => {
  const { status, x } = await solve(problemOf(flat(2), '1e15 * (x[0]^2 - 2)^2 + abs(x[1]^2 - 2) + 0.1 * x[1]'));
  expect([status, x[0] ** 2]).toEqual(['stalled', expect.closeTo(2, 11)]);
});

test('a slope within the tolerance is followed along a huge coordinate', async () => {
  const problem = problemOf(flat(2), '(x[0] / 1e9 - 2)^2 + (x[1] - 1)^2');
  const { status, x } = await solve(problem, { start: { x: [1e9, 0] } });
  expect([status, x[0] / 1e9]).toEqual(['converged', expect.closeTo(2, 6)]);
});

test('multipliers that grow without bound are named as the cause of a stall', async () => {
  const { status, reason } = await solve(problemOf(flat(2), '(x[0] - 2)^2', '0 <= x[1] <= (1 - x[0])^3'));
  expect([status, reason]).toEqual(['stalled', expect.stringContaining('may be no KKT point')]);
});

test('a linear programme whose sides are 1e8 apart is solved', async () => {
  const problem = problemOf(flat(2), '-1e6 * x[0] - x[1]', '0 <= x <= [1, 1e8]');
  const { status, x, iterations } = await solve(problem, { start: { x: [0.5, 1e6] } });
  expect([status, x[0], x[1] / 1e8]).toEqual(['converged', expect.closeTo(1, 9), expect.closeTo(1, 9)]);
  expect(iterations).toBeLessThan(30);
});

// On x₀ = x₁ = t and x₂ = 4t the objective is −2t, and t² ≤ 0.01.
test('a thin region is entered and crossed', async () => {
  const problem = problemOf(flat(3), 'x[0] + x[1] - x[2]', 'x[0:2] >= 0', 'x[0] * x[1] <= 0.01', 'x[2] <= 4 * x[0:2]');
  expect(await solve(problem)).toMatchObject({ status: 'converged', objective: expect.closeTo(-0.2, 7) });
});

test.each([
  [1, 2],
  [1e-8, 2e-8],
])('a Gaussian of height %d is fitted from the height %d', async (height, guess) => {
  const t = Array.from({ length: 21 }, (_, k) => k / 5 - 1);
  const data = { t, b: t.map((at) => height * Math.exp(-(((at - 1.2) / 0.8) ** 2))) };
  const objective = 'sumsq(x[0] * exp(-((t - x[1]) / x[2]).^2) - b)';
  const { status, x } = await solve(defineProblem({ manifold: flat(3), data, objective }), {
    start: { x: [guess, 1, 1] },
  });
  expect([status, x[0] / height, x[1], Math.abs(x[2])]).toEqual([
    'converged',
    ...[1, 1.2, 0.8].map((v) => expect.closeTo(v, 6)),
  ]);
});

// Hock and Schittkowski's problem 43, whose minimum is −44 at (0, 1, 2, −1). Its start is 0, which has no size.
test('a problem in other units has the same run', async () => {
  const problem = problemOf(
    flat(4),
    "sumsq(x) + x[2]^2 + [-5, -5, -21, 7]' * x",
    "sumsq(x) + [1, -1, 1, -1]' * x <= 8",
    'sumsq(x) + x[1]^2 + x[3]^2 - x[0] - x[3] <= 10',
    '2 * x[0]^2 + x[1]^2 + x[2]^2 + 2 * x[0] - x[1] - x[3] <= 5',
  );
  const start = { x: [0, 0, 0, 0] };
  const { iterations } = await solve(problem, { start });
  for (let seed = 0; seed < 20; seed++) {
    const [objective, ...rest] = arbitraryVector(8, seed).map((u) => 10 ** (9 * u));
    const scales = { objective, variables: rest.slice(0, 4), constraints: rest.slice(4) };
    const answer = await solve(rescaled(problem, scales), { start });
    const x = [...answer.x].map((entry, k) => entry / scales.variables[k]);
    expect([answer.status, x]).toEqual(['converged', [0, 1, 2, -1].map((entry) => expect.closeTo(entry, 6))]);
    expect(answer.iterations).toBeLessThanOrEqual(2 * iterations);
  }
});

test('a coordinate that settles far below its start does not hide the others', async () => {
  const problem = problemOf(flat(2), '(x[0] - 1e-10)^2 + x[0]^2 * (x[1] - 3)^2 * exp(-1e10 * x[0]^2)');
  const { status, x } = await solve(problem, { start: { x: [1, 1] } });
  expect([status, x[0] / 1e-10, x[1]]).toEqual(['converged', expect.closeTo(1, 6), expect.closeTo(3, 6)]);
});

// In x/s each is a sum of separate terms, with its least value at a bound or at a.
test.each([
  ['sumsq(x ./ s - a)', ['x >= 0'], (a) => Math.max(0, a), 0.5],
  ['sumsq(x ./ s - a)', [], (a) => a, 0],
  ['dot(a, x ./ s)', ['0 <= x <= s'], (a) => Number(a < 0), 0.5],
])('%s with %j is solved in 80 coordinates that each have another unit', async (objective, constraints, best, from) => {
  const s = [...arbitraryVector(80, 0)].map((u) => 10 ** (9 * u));
  const a = s.map((_, k) => (k % 3 === 0 ? -1 : 1 + k / 80));
  const problem = defineProblem({ manifold: flat(80), data: { s, a }, objective, constraints });
  const { status, x } = await solve(problem, { start: { x: s.map((unit) => from * unit) }, maxIterations: 60 });
  expect([status, s.map((unit, k) => x[k] / unit)]).toEqual([
    'converged',
    a.map((entry) => expect.closeTo(best(entry), 6)),
  ]);
});

test('one coordinate in 100 whose unit is far too small does not pass for solved', async () => {
  const problem = problemOf(flat(100), '(x[0] / 1e12 - 1)^2 + sumsq(x[1:] - 1)');
  const { status, x } = await solve(problem, { start: { x: Array(100).fill(0.5) } });
  expect([status, x[0] / 1e12, x[99]]).toEqual(['converged', expect.closeTo(1, 6), expect.closeTo(1, 6)]);
});

test('a slope that the metric makes negligible is followed', async () => {
  const { status, x } = await solve(problemOf({ kind: 'positive', n: 2 }, 'sumsq(x ./ [1e12, 1] - 2)'));
  expect([status, x[0] / 1e12, x[1]]).toEqual(['converged', expect.closeTo(2, 6), expect.closeTo(2, 6)]);
});

test('a linear programme is solved from a start whose entries are tiny by chance', async () => {
  const start = { x: Array.from({ length: 80 }, (_, k) => (k % 2 === 0 ? 0.5 : 1e-15)) };
  const answer = await solve(problemOf(flat(80), 'sum(x)', '-1 <= x <= 1'), { start, maxIterations: 60 });
  expect([answer.status, answer.objective]).toEqual(['converged', expect.closeTo(-80, 6)]);
});

test('variables that only constraints hold keep their units to the end', async () => {
  const problem = defineProblem({
    manifold: flat(4),
    data: { t: Array.from({ length: 21 }, (_, k) => k / 10 - 1) },
    objective: 'x[3]',
    constraints: ['-x[3] <= x[0] ./ (1 + x[1] * t + x[2] * t^2) - exp(t) <= x[3]'],
  });
  const answer = await solve(problem, { start: { x: [0.5, 0, 0, 0] } });
  // By Chebyshev's theorem, the best fit with three coefficients has its largest error at four points.
  expect([answer.status, certify(problem, answer).active.length]).toEqual(['converged', 4]);
});

test.each([1e8, 1e9])('a run that is still descending a valley of stiffness %d is not at rest', async (stiffness) => {
  const problem = problemOf(flat(2), `${stiffness} * (x[1] - x[0]^2)^2 + (1 - x[0])^2`);
  const run = (maxIterations) => solve(problem, { start: { x: [0.99, 0.9801] }, maxIterations });
  expect((await run(5)).status).toBe('limit');
  const { status, x } = await run(5000);
  expect([status, ...x]).toEqual(['converged', expect.closeTo(1, 6), expect.closeTo(1, 6)]);
});
