import { expect, test } from 'vitest';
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
