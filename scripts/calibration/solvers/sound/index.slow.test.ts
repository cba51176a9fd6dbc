// The sound solvers on convex problems whose solution is planted.
import { randomLcg, randomNormal } from 'd3-random';
import { expect, test } from 'vitest';
import { withCode } from '../../../../properties/subject/solver.ts';
import { dot, norm, subtract } from '../../../../src/linalg/vector.ts';
import { completeOptions } from '../../../../src/riptrm/options.ts';
import { SOUND_SOLVERS } from './index.ts';

const COUNT = 300;

function planted(seed: number, { accepts, inequalities }) {
  const random = randomLcg(seed / 7919 + 0.1);
  const normal = randomNormal.source(random)();
  const below = (count) => Math.floor(random() * count);
  const n = 1 + below(6);
  const vector = () => Array.from({ length: n }, normal);
  const [unit, spread] = [10 ** (below(6) - 2), [1, 1, 10, 100][below(4)]];
  const [solution, inward] = [vector().map((entry) => spread * entry), vector()];
  /** slope·(x − solution) + Σ weight·(row·(x − solution))²/2 + constant */
  const quadratic = (slope, rows, weight, constant = 0) => [
    ...slope.map((entry, k) => [entry, k]),
    [constant - dot(slope, solution)],
    ...rows.flatMap((row) => [
      ...row.flatMap((a, i) => [
        ...row.map((b, j) => [(weight * a * b) / 2, i, j]),
        [-weight * a * dot(row, solution), i],
      ]),
      [(weight * dot(row, solution) ** 2) / 2],
    ]),
  ];
  const slope = Array(n).fill(0);
  const constraints = Array.from({ length: inequalities === false ? 0 : below(6) }, () => {
    const kind = below(accepts.includes('equalities') ? 4 : 3);
    const [drawn, curved, y] = [vector(), vector(), kind === 0 ? 0 : 0.2 + random()];
    // One step inward keeps each equality, and gains 1 in each inequality before its curvature takes half.
    const a = drawn.map(
      (entry, k) => entry + (((kind === 3 ? 0 : 1) - dot(drawn, inward)) * inward[k]) / dot(inward, inward),
    );
    if (norm(a) < 0.1 || norm(a) > 10) return { polynomial: [[1]] };
    a.forEach((entry, k) => (slope[k] += unit * y * entry));
    const weight = kind === 3 ? 0 : -below(2) / (1 + dot(curved, inward) ** 2);
    return { polynomial: quadratic(a, [curved], weight, kind === 0 ? 1 : 0), equality: kind === 3 };
  });
  const [lower, upper] = [Array(n).fill(null), Array(n).fill(null)];
  for (let k = 0; k < n && accepts.includes('bounds'); k++) {
    const [kind, sign] = [below(4), Math.sign(inward[k])];
    if (kind < 2) (sign > 0 ? lower : upper)[k] = solution[k] - sign * kind;
    if (kind === 0) slope[k] += unit * sign * below(3);
  }
  const axes = solution.map((_, k) => solution.map((_, i) => Number(i === k)));
  const objective = { polynomial: quadratic(slope, [...axes, vector()], unit) };
  const isFree = accepts.includes('anyStart') || inequalities === false;
  const x = solution.map((entry, k) =>
    Math.min(upper[k] ?? Infinity, Math.max(lower[k] ?? -Infinity, entry + (isFree ? spread * normal() : inward[k]))),
  );
  const problem = withCode({ manifold: { kind: 'euclidean', n }, objective, constraints, lower, upper });
  return { request: { problem, x, options: completeOptions({ maxIterations: 300 }, 1) }, solution };
}

test.each(SOUND_SOLVERS.map(({ name, subject }) => [name, subject]))('%s solves them all', (_, subject) => {
  const missed = Array.from({ length: COUNT }, (_, seed) => {
    const { request, solution } = planted(seed, subject.describe());
    const { status, x, iterations } = subject.solve(request);
    return { seed, status, iterations, error: norm(subtract(x, solution)) };
  }).filter(({ status, error }) => status !== 'converged' || !(error < 5e-3));
  expect(missed.map((miss) => JSON.stringify(miss))).toEqual([]);
});

const ON_MANIFOLDS = SOUND_SOLVERS.filter(({ subject }) => subject.describe().manifolds.length > 1);
const matrices = (kind) => ({ kind, n: 2, p: 2 });

test.each([
  [{ kind: 'sphere', n: 3 }, [1, 0, 0], [0, 0.6, 0.8]],
  [matrices('stiefel'), [1, 0, 0, 1], [0.6, -0.8, 0.8, 0.6]],
  [matrices('spd'), [1, 0, 0, 1], [3, 1, 1, 2]],
  [{ kind: 'positive', n: 2 }, [1, 1], [0.1, 7]],
  [{ kind: 'hyperbolic', n: 2 }, [1, 0, 0], [3, 2, 2]],
  [{ ...matrices('fixed-rank'), rank: 1 }, [1, 0, 0, 0], [4, 2, 2, 1]],
])('those for manifolds find the nearest point on %o', (manifold, x, target) => {
  const polynomial = target.flatMap((entry, k) => [
    [0.5, k, k],
    [-entry, k],
  ]);
  const problem = withCode({ manifold, objective: { polynomial }, constraints: [] });
  expect(ON_MANIFOLDS).toHaveLength(3);
  for (const { subject } of ON_MANIFOLDS) {
    const result = subject.solve({ problem, x, options: completeOptions({}, 1) });
    expect(result.status).toBe('converged');
    expect(norm(subtract(result.x, target))).toBeLessThan(1e-5);
  }
});
