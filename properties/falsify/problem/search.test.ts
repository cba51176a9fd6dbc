import { describe, expect, test } from 'vitest';
import { dependentGradients, vanishingMultiplier } from '../../../oracles/assumptions/problem/degeneracy.ts';
import { alongPath } from '../../../oracles/assumptions/problem/escape.ts';
import { besideSingularity } from '../../../oracles/assumptions/problem/singularity.ts';
import { readProblem } from '../../../src/problems/compile.ts';
import { resultOf } from './results.ts';
import { PROBLEM_ASSUMPTIONS, ProblemSearch } from './search.ts';

const plane = { kind: 'euclidean', n: 2 };
const rankOne = { kind: 'fixed-rank', n: 2, p: 2, rank: 1 };
const read = (objective, constraints = [], manifold = plane) =>
  readProblem({ format: 'riptrm-problem/1', manifold, objective, constraints }, 'test');

function searched(file, names, starts) {
  const search = new ProblemSearch(file, { names, consequences: false });
  for (const work = search.work(starts); !work.next().done;);
  return names.map((name) => resultOf(name, search));
}

test.each([
  ['licq', read('sumsq(x + 3)', ['(0.73 - x[0])^3 >= x[1]', 'x[1] >= 0']), [0.73, 0]],
  ['licq', read('sumsq(x - 0.3)', ['sumsq(x) <= 4', 'sumsq(x - [0.6, 0.8]) >= 1']), [1.2, 1.6]],
  ['strict-complementarity', read('x[0]^2 + (x[1] + 1)^2', ['x >= 0']), [0, 0]],
  ['lipschitz-hessian', read('sumsq(x) + norm(x - [1, 2])^2.5'), [1, 2]],
  ['bounded-objective', read('log(norm(x - [1, 2]))'), [1, 2]],
  ['completeness', read('sumsq(x + 1)', ['x >= 0'], rankOne), [0, 0, 0, 0]],
])('%s is violated at the point that hand calculation gives (%#)', (name, file, expected) => {
  const [{ violated, point }] = searched(file, [name], 3);
  expect(violated).toBe(true);
  expected.forEach((entry, k) => expect(point[k]).toBeCloseTo(entry, 5));
});

test('a valley that falls for ever is followed, although it is narrow and oblique', () => {
  const [{ path }] = searched(read('100 * (x[1] - 2 * x[0])^2 - x[0]'), ['bounded-objective'], 1);
  const [a, b] = path.at(-1);
  expect(a).toBeGreaterThan(1e12);
  expect(b / a).toBeCloseTo(2, 6);
});

test('a bounded constraint that ripples ever faster breaks the bounds on its derivatives', () => {
  const names = ['bounded-constraint-gradients', 'uniform-constraint-continuity', 'radial-lipschitz-gradient'];
  const results = searched(read('exp(-x[0]) + x[1]^2', ['sin(x[0]^2) + 2 >= x[1]']), names, 4);
  expect(results.map(({ violated }) => violated)).toEqual([true, true, true]);
});

test('a function of the basis is told from one of the subspace', () => {
  const verdict = (f) => searched(read(f, [], { kind: 'grassmann', n: 3, p: 2 }), ['well-defined-on-quotient'], 1)[0];
  expect([verdict('x[0, 1]').violated, verdict("(x * x')[0, 1]").violated]).toEqual([true, null]);
});

describe('a witness refuses what only comes near a violation', () => {
  test('walls at an angle of 1e-16 in badly scaled coordinates', () => {
    const { problem } = read('x[0]', ['x[0] / 1e8 + 1e8 * x[1] >= 0', '1e8 * x[1] >= x[0] / 1e8']);
    expect(dependentGradients(problem, [0, 0])).toBeUndefined();
  });

  test('a constraint that underflows', () => {
    expect(dependentGradients(read('x[0]', ['exp(-sumsq(x)) >= 0']).problem, [30, 30])).toBeUndefined();
  });

  test('a multiplier of 1e-9', () => {
    const at = (y) => vanishingMultiplier(read(`${y} * x[0] + x[0]^2 + x[1]`, ['x >= 0']).problem, [0, 0]);
    expect([at(0)?.functions, at(1e-9)]).toEqual([[1], undefined]);
  });

  test('a fall that levels off, a wall far out, and a constraint that grows only where f does', () => {
    const path = Array.from({ length: 41 }, (_, k) => [10 ** k, 0]);
    const shows = (name, f, g) => alongPath(read(f, g).problem, path, 10)[name]?.() !== undefined;
    expect(shows('bounded-objective', '-log(x[0])')).toBe(true);
    expect(shows('bounded-objective', 'x[0]^-0.1')).toBe(false);
    expect(shows('bounded-objective', '-x[0]', ['x[0] <= 1e30'])).toBe(false);
    expect(shows('bounded-constraints', '1 / x[0]', ['x[0] >= 0'])).toBe(true);
    expect(shows('bounded-constraints', 'x[0]', ['x[0] >= 0'])).toBe(false);
  });

  test('a bounded constraint that creeps up while another coordinate drifts away', () => {
    const path = Array.from({ length: 41 }, (_, k) => [1 + k / 40, 10 ** k]);
    expect(alongPath(read('0 * x[0]', ['0 <= x[0] <= 3']).problem, path, 1)['bounded-constraints']()).toBeUndefined();
  });

  test.each([
    ['abs(x[0])', [], true],
    ['x[0] * abs(x[0])', [], true],
    ['x[0]^2 * abs(x[0])', [], false],
    ['sin(x[0]) / x[0]', [], false],
    ['-log(x[0])', ['x[0] >= 0'], false],
    ['sqrt(x[0])', ['x[0] >= 1e-13'], false],
  ])('the singular point of %s, with %j', (f, g, isRough) => {
    const witness = besideSingularity(read(f, g).problem, [0, 1], [1, 0.5])['lipschitz-hessian']?.();
    expect(witness !== undefined).toBe(isRough);
  });
});

describe('plain reasons', () => {
  const holding = (file) => Object.keys(new ProblemSearch(file).reasons);

  test('polynomials in a box leave only strict complementarity to search for', () => {
    const holds = holding(read('x[0]^4 - x[0] * x[1]', ['0 <= x <= 1']));
    expect(PROBLEM_ASSUMPTIONS.filter((name) => !holds.includes(name))).toEqual(['strict-complementarity']);
  });

  test.each([
    ['bounded-objective', read('x[0]', ['sumsq(x) <= 1']), read('x[0]', ['x[0]^2 - x[1]^2 <= 1'])],
    ['bounded-objective', read('x[0]', ['x >= 0', 'sum(x) <= 1']), read('x[0]', ['x >= 0', 'x[0] - x[1] <= 1'])],
    [
      'bounded-objective',
      read('exp(x[0])', [], { kind: 'sphere', n: 2 }),
      read('1 / x[0]', [], { kind: 'sphere', n: 2 }),
    ],
    ['licq', read('x[0]', ['0 <= x[0] <= 1']), read('x[0]', ['1 <= x[0] <= 1'])],
    ['licq', read('x[0]', ['x >= 0']), read('x[0]', ['x >= 0', 'sum(x) >= 0'])],
    ['lipschitz-hessian', read('norm(x)^2 + abs(x[0])^3'), read('exp(abs(x[0])^2.5)')],
    ['radial-lipschitz-hessian', read("x[0] * x' * [1, 2; 3, 4] * x"), read("x[0]^2 * x' * [1, 2; 3, 4] * x")],
  ])('%s is claimed for one problem, and not for its neighbour (%#)', (name, holds, mayFail) => {
    expect([holds, mayFail].map((file) => holding(file).includes(name))).toEqual([true, false]);
  });
});
