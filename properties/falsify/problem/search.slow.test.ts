import { describe, expect, test } from 'vitest';
import { ASSUMPTIONS } from '../../../oracles/assumptions/index.ts';
import { dependentGradients } from '../../../oracles/assumptions/licq.ts';
import { rayFrom } from '../../../oracles/assumptions/points/ray.ts';
import { singularityAt } from '../../../oracles/assumptions/points/singularity.ts';
import { vanishingMultiplier } from '../../../oracles/assumptions/strict-complementarity.ts';
import { readProblem } from '../../../src/problems/compile.ts';
import { checkOf } from '../result.ts';
import { formOf } from './formulas.ts';
import { PROBLEM_ASSUMPTIONS, ProblemSearch } from './search.ts';

const plane = { kind: 'euclidean', n: 2 };
const spd = { kind: 'spd', n: 2 };
const rankOne = { kind: 'fixed-rank', n: 2, p: 2, rank: 1 };
const read = (objective, constraints = [], manifold = plane) =>
  readProblem({ format: 'riptrm-problem/1', manifold, objective, constraints }, 'test');

function searched(file, names, starts) {
  const search = new ProblemSearch(file, { names, consequences: false });
  for (const work = search.work(starts); !work.next().done;);
  return names.map((name) => checkOf(search.resultOf(name)));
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

describe('growth', () => {
  test('a ray proves it for quadratics, and every point of the witness is feasible', () => {
    const file = read('x[1] - x[0]^2', ['x >= 0']);
    const [{ violated, path }] = searched(file, ['bounded-objective'], 1);
    expect(violated).toBe(true);
    for (const x of path) expect(Math.min(...x)).toBeGreaterThanOrEqual(0);
  });

  test('a ray is found where f is level, and only the barrier drives the point out', () => {
    expect(searched(read('x[1]^2', ['x[0] >= 0']), ['bounded-constraints'], 1)[0].violated).toBe(true);
  });

  test.each([
    ['bounded-objective', read('100 * (x[1] - 2 * x[0])^2 - x[0]')],
    ['bounded-objective', read('logdet(X)', [], spd)],
    // This one has a minimum, at 1e60.
    ['bounded-objective', read('-sum(x) + 1e-180 * sum(x.^4) / 4')],
    ['bounded-constraints', read('exp(-x[0]) + x[1]^2', ['x[0] >= 0'])],
    ['bounded-constraint-gradients', read('exp(-x[0]) + x[1]^2', ['x[0]^2 + 1 >= x[1]'])],
  ])('a finite path proves nothing of %s (%#)', (name, file) => {
    expect(searched(file, [name], 2)[0].violated).toBeNull();
  });

  test.each([
    read('logdet(X) + trace(inv(X))', ['X[0, 0] >= 0.2'], spd),
    read('sum(log(x) + 1 ./ x)', ['x[0] >= 0.2'], { kind: 'positive', n: 2 }),
    read('log(x[0])', ['x[1] >= -0.2'], { kind: 'hyperbolic', n: 2 }),
  ])('nothing is accused where every level set is compact (%#)', (file) => {
    const results = searched(file, PROBLEM_ASSUMPTIONS, 24);
    expect(results.filter(({ violated }) => violated)).toEqual([]);
  });

  test('a path on fixed-rank matrices is feasible, and no higher at its end, as it is printed', () => {
    const file = read('sumsq(X + 1)', ['X >= 0'], rankOne);
    const paths = searched(file, PROBLEM_ASSUMPTIONS, 3).flatMap(({ path }) => (path ? [path] : []));
    expect(paths.length).toBeGreaterThan(0);
    for (const path of paths) {
      expect(Math.min(...path.flat())).toBeGreaterThanOrEqual(0);
      const [first, last] = [path[0], path.at(-1)].map((x) => file.problem.evaluate(Float64Array.from(x)).objective);
      expect(last).toBeLessThanOrEqual(first);
    }
  });
});

test.each([
  [read('sumsq(x - 1)', ['x >= 0', 'x[0] * x[1] <= 0']), false],
  [read('x[0]', ['x[0] >= 1'], { kind: 'sphere', n: 3 }), false],
  [read('x[0]', ['1 <= x[0] <= 0']), false],
  [read('sumsq(x)', ['x[0] / 1e12 >= 1']), true],
  [read('sumsq(x)', ['x >= 5'], { kind: 'euclidean', n: 500 }), true],
])('it is known whether the method can start, even where nothing else is searched for (%#)', (file, found) => {
  const search = new ProblemSearch(file, { names: ['completeness'] });
  expect(search.start.found).toBeNull();
  for (const work = search.work(1); !work.next().done;);
  expect(search.start.found).toBe(found);
});

test.each([
  ['licq', read('sumsq(x + 1)', ['x >= 0', 'sum(x) >= 0']), true],
  ['licq', read('sumsq(x - 1)', ['x >= 0', 'sum(x) >= 0']), false],
  ['licq', read('sumsq(x - 0.02)', ['x >= 0', 'sum(x) >= 0']), false],
  ['licq', read('sumsq(x - 2)', ['0 <= x <= 1', '0 <= sum(x) <= 2']), true],
  ['lipschitz-hessian', read('sumsq(x) + abs(x[0])^2.5'), true],
  ['lipschitz-hessian', read('sumsq(x) + abs(x[0] - 3)^2.5'), false],
])('a violation of %s at the solution is told from one elsewhere (%#)', (name, file, reached) => {
  expect(searched(file, [name], 4)[0]).toMatchObject({ violated: true, reached });
});

test('a function of the basis is told from one of the subspace', () => {
  const verdict = (f) => searched(read(f, [], { kind: 'grassmann', n: 3, p: 2 }), ['well-defined-on-quotient'], 1)[0];
  expect([verdict('x[0, 1]').violated, verdict("(x * x')[0, 1]").violated]).toEqual([true, null]);
});

function beside(name, { problem }) {
  const singularity = singularityAt(problem, [0, 1], [1, 0.5]);
  return singularity && ASSUMPTIONS[name].beside(singularity);
}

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
    expect([at(0)?.active, at(1e-9)]).toEqual([[1], undefined]);
  });

  test.each([
    ['-x[0]', [], true],
    ['-x[0] + 1e-90 * x[0]^2', [], false],
    ['-x[0]', ['x[0] <= 1e300'], false],
    ['-x[0] + 1e-90 * x[0]^3', [], false],
    // Its slope is rounding.
    ['0.3 * x[0] - 0.1 * x[0] - 0.2 * x[0]', [], false],
  ])('the ray along x[0], for %s with %j', (f, g, isUnbounded) => {
    const { problem } = read(f, g);
    const ray = rayFrom(problem, formOf(problem).degrees, [1, 0], Float64Array.of(1, 0));
    const witness = ray && ASSUMPTIONS['bounded-objective'].alongRay(ray);
    expect(witness !== undefined).toBe(isUnbounded);
  });

  test('a logarithm that ends below the distances that are read', () => {
    const at = (f) => beside('bounded-objective', read(f)) !== undefined;
    expect([at('log(abs(x[0]))'), at('log(abs(x[0]) + 1e-20)')]).toEqual([true, false]);
  });

  test.each([
    ['abs(x[0])', [], true],
    ['x[0] * abs(x[0])', [], true],
    ['x[0]^2 * abs(x[0])', [], false],
    ['sin(x[0]) / x[0]', [], false],
    ['-log(x[0])', ['x[0] >= 0'], false],
    ['sqrt(x[0])', ['x[0] >= 1e-13'], false],
  ])('the singular point of %s, with %j', (f, g, isRough) => {
    const witness = beside('lipschitz-hessian', read(f, g));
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
