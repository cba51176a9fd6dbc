import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { compileProblem } from '../../src/problems/compile.ts';
import { functionsOf, splitBounds } from './functions.ts';
import { performanceRatios, toCsv } from './report.ts';
import { fittedOrder, rowsOf } from './rows.ts';

const problemOf = (objective, constraints = [], manifold = { kind: 'euclidean', n: 2 }) =>
  compileProblem({ format: 'riptrm-problem/1', manifold, objective, constraints });
const pathOf = (values) => values.map((value) => ({ x: [value, 0] }));
const rows = (problem, runs) => rowsOf({ name: 'p', problem, options: { tolerance: 1e-8 } }, runs);

test.each([
  [1, (error) => error / 3],
  [1.5, (error) => error ** 1.5],
  [2, (error) => error ** 2],
  [3, (error) => error ** 3],
])('the fitted order of a sequence of order %d', (order, next) => {
  const errors = [0.3];
  while (errors.at(-1) > 1e-16) errors.push(next(errors.at(-1)));
  const [geometry, path] = [new Geometry({ kind: 'euclidean', n: 2 }), pathOf(errors.map((error) => 1 + error))];
  // The first step falls short of the first error, which shows where only three steps are above rounding.
  expect(fittedOrder(geometry, path) / order).toBeCloseTo(1, 1);
  expect(fittedOrder(geometry, path.slice(0, 3))).toBeNull();
});

test('a run is set beside the one that it follows furthest, in its own numbering', () => {
  const paths = { a: [9, 5, 3, 2], b: [9, 4, 2, 1], c: [9, 9, 4 + 1e-9, 2, 2, 1.5], d: [9, 5, 3], e: [9] };
  const runs = Object.entries(paths).map(([solver, values]) => ({ solver, status: 'limit', iterates: pathOf(values) }));
  expect(rows(problemOf('x[0]'), runs).map(({ follows, partsAt }) => [follows, partsAt])).toEqual([
    [null, null],
    ['a', 1],
    ['b', 5],
    ['a', null],
    [null, null],
  ]);
});

test('a subspace in another basis is the same point, and a point off the manifold is refused', () => {
  const problem = problemOf('X[0, 0]^2', [], { kind: 'grassmann', n: 2, p: 1 });
  const run = (x) => ({ solver: String(x), status: 'converged', x, iterates: [{ x: [1, 0] }, { x }] });
  expect(rows(problem, [run([0, 1]), run([0, -1]), run([0, 3])])).toMatchObject([
    { kkt: true },
    { kkt: true, follows: '0,1', partsAt: null },
    { kkt: false, note: expect.stringContaining('far off the manifold') },
  ]);
});

test("a constraint's derivatives lose nothing beside a steep objective", () => {
  const [f, , g] = functionsOf(problemOf('1e18 * sumsq(x)', ['x[0] >= 1', 'x[0]^2 * x[1] >= 0.5']));
  expect([g.value([3, 2]), g.gradient([3, 2]), g.hessian([3, 2], [1, 0])]).toEqual([17.5, [12, 9], [4, 6]]);
  expect(f.hessian([3, 2], [1, 0])).toEqual([2e18, 0]);
});

test('only constraints that are affine in one coordinate become bounds', () => {
  const constraints = [
    'x >= -1',
    '2 * x[1] <= 3',
    'x[0] >= 0.1',
    'abs(x[0] - 9) >= 1',
    'sum(x) >= 0',
    'x[0] == 2',
    'log(x[1]) >= 0',
  ];
  const { lower, upper, rest } = splitBounds(problemOf('x[0]', constraints), Float64Array.of(1, 1));
  expect([[...lower], [...upper], rest]).toEqual([
    [0.1, -1],
    [Infinity, 1.5],
    [4, 5, 6, 7],
  ]);
  expect(splitBounds(problemOf('x[0]', ['x[0] >= 1', 'x[0] <= 0']), Float64Array.of(1, 1))).toBeUndefined();
});

test('performance ratios count only runs to a KKT point', () => {
  const runs = [
    ['p', 'a', true, 10],
    ['p', 'b', true, 30],
    ['q', 'a', false, 1],
    ['q', 'b', true, 7],
    ['r', 'a', null, null],
    ['r', 'b', false, 2],
  ].map(([problem, solver, kkt, iterations]) => ({ problem, solver, kkt, iterations }));
  expect(performanceRatios(runs, 'iterations')).toEqual([[1], [1, 3]]);
});

test('text stays text in the CSV, and numbers stay numbers', () => {
  const names = ['=1+1', '+a', '-b', '@c', '\t=d', 'a, "b"\nc'];
  const read = parse(toCsv(names.map((solver) => ({ solver, objective: -2, kkt: null, x: [1] }))));
  expect(read).toEqual([
    ['solver', 'objective', 'kkt'],
    ...names.map((name, k) => [k < 5 ? `'${name}` : name, '-2', '']),
  ]);
});
