import { expect, test } from 'vitest';
import { readPoint } from '../formats/point.ts';
import { toVector } from '../linalg/vector.ts';
import { compileProblem, readProblem } from './compile.ts';

const [sphere, plane] = [
  { kind: 'sphere', n: 2 },
  { kind: 'euclidean', n: 2, p: 3 },
];
const base = { format: 'riptrm-problem/1', manifold: sphere, objective: 'x[0]', constraints: ['x >= 0'] };
const pair = { ...base, manifold: { kind: 'product', factors: [sphere, plane] }, variables: ['x', 'B'] };

test('expressions and polynomials mix, and definitions may come in any order', () => {
  const problem = compileProblem({
    ...base,
    manifold: { ...sphere, name: 'u' },
    definitions: { a: '2 * b', b: 'u[1]' },
    objective: { expression: 'a' },
    constraints: [{ polynomial: [[3, 0], -1], name: 'floor' }, '0 <= u <= 1'],
  });
  const values = problem.evaluate(toVector([0.5, 0.25]));
  expect([values.objective, ...values.constraints]).toEqual([0.5, 0.5, 0.5, 0.25, 0.5, 0.75]);
  expect(problem.describeConstraint(0)).toBe('constraints[0] "floor"');
  expect(problem.describeConstraint(4)).toBe('constraints[1] "0 <= u <= 1", comparison 2 of 2, entry [1]');
});

test('equalities keep their places among the constraints', () => {
  const line = { polynomial: [[1, 0]], equality: true };
  const problem = compileProblem({ ...base, constraints: ['x >= 0', 'x == [1, 2]', 'x[0]', line] });
  expect(problem.equalities).toEqual([2, 3, 5]);
  expect([...problem.evaluate(toVector([0.5, 0.25])).constraints]).toEqual([0.5, 0.25, -0.5, -1.75, 0.5, 0.5]);
  const polynomial = { polynomial: [[1, 1]] };
  expect(compileProblem({ ...base, objective: polynomial, constraints: [polynomial, line] }).equalities).toEqual([1]);
  expect(compileProblem(base).equalities).toBeUndefined();
  expect(() => compileProblem({ ...base, constraints: [{ expression: 'x >= 0', equality: true }] })).toThrow(
    `field "constraints[0].equality": this contradicts the expression's >=`,
  );
});

test('a self-contained copy needs no file', () => {
  const load = () => ({ rows: 2, columns: 1, entries: toVector([0.6, 0.8]) });
  const json = { ...base, data: { c: 'c.csv' }, objective: "c' * x", start: { x: { file: 'x.csv' } } };
  const copy = readProblem(JSON.parse(JSON.stringify(readProblem(json, 'p', load).selfContained())), 'p');
  expect(copy.problem.evaluate(toVector(copy.start.x)).objective).toBe(1);
  expect(() => compileProblem(json)).toThrow('field "data.c": expected numbers');
});

test.each([
  [{ constraints: undefined, constriants: [] }, 'unknown key "constriants"; did you mean "constraints"?'],
  [{ objective: undefined, objectve: 'x[0]' }, 'did you mean "objective"?'],
  [{ objective: { expresion: 'x[0]' } }, 'field "objective": unknown key "expresion"'],
  [{ objective: {} }, 'either "expression" or "polynomial"'],
  [{ objective: 3 }, 'expected an expression in quotes'],
  [{ objective: 'x' }, 'this is 2 × 1'],
  [{ objective: 'x[0] >= 0' }, 'only a constraint may compare'],
  [{ objective: { polynomial: [[1, 2]] } }, 'field "objective.polynomial[0][1]": index 2 is out of range'],
  [{ objective: { polynomial: [1, 0] } }, 'write a single term as'],
  [{ objective: { polynomial: [Array(2000).fill(0)] } }, 'degree is above the limit'],
  [{ format: 'riptrm-problem/2', extra: 1 }, 'field "format"'],
  [{ manifold: { kind: 'euclidean', n: 2, P: 2 } }, 'field "manifold": unknown key "P"; did you mean "p"?'],
  [{ manifold: { kind: 'spher', n: 2 } }, 'field "manifold.kind"'],
  [{ manifold: { kind: 'spd', n: 1e6 } }, 'limit of 1,000,000 coordinates'],
  [{ constraints: ['x[0] >= zeros(1001, 1000)'] }, 'limit of 1,000,000 constraints'],
  [{ variables: ['a', 'b'] }, 'expected 1 name'],
  [{ variables: ['a b'] }, 'is no name'],
  [{ variables: ['x'], data: { x: 1 } }, 'used twice'],
  [{ definitions: { a: 'b', b: 'a' } }, 'depends on itself'],
  [{ data: { Z: [[1, 2], [3]] } }, 'field "data.Z[1]": expected a row of 2 numbers'],
  [{ data: { Z: [1, null] } }, 'field "data.Z[1]": expected a finite number, found null'],
  [{ data: { Z: [] } }, 'holds no numbers'],
  [{ options: { tolerence: 1 } }, 'did you mean "tolerance"?'],
  [{ start: { x: [1, 0, 0] } }, 'field "start.x": expected 2 numbers for sphere(2), found 3'],
  [{ start: { x: [1, 0], y: [1] } }, 'field "start.y": expected 2 numbers'],
])('fault %#: $1', (change, cause) => {
  expect(() => compileProblem({ ...base, ...change })).toThrow(cause);
});

const flat = [1, 0, 1, 2, 3, 4, 5, 6];
const B = [
  [1, 2, 3],
  [4, 5, 6],
];
const pointOf = (json, problem = pair) => readPoint(json, compileProblem(problem), { place: 'p' });

test.each([
  [flat],
  [{ x: flat, y: [], status: 'converged' }],
  [{ x: [flat] }],
  [{ x: flat.map((value) => [value]) }],
  [{ x: [[1, 0], B] }],
  [{ x: [[[1], [0]], B.flat()] }],
  [{ x: { B, x: [1, 0] } }],
  [{ x: [1, 0], B }],
])('a point may be written as %j', (json) => {
  expect(pointOf(json)).toEqual({ x: flat });
});

test('y is the multipliers, unless it is a variable beside the others', () => {
  const problem = { ...pair, variables: ['x', 'y'] };
  expect(pointOf({ x: [1, 0], y: B }, problem)).toEqual({ x: flat });
  expect(pointOf({ x: flat, y: [7, 8] }, problem)).toEqual({ x: flat, y: [7, 8] });
});

test.each([
  [
    {
      x: [
        [1, 0],
        [
          [1, 4],
          [2, 5],
          [3, 6],
        ],
      ],
    },
    'field "x[1]": expected 2 rows of 3, or 6 numbers, for euclidean(2, 3), found 3 rows of 2; it may be transposed',
  ],
  [{ x: flat, Y: [1, 1] }, 'did you mean "y"?'],
  [{ x: flat, lambda: [1, 1] }, 'did you mean "y"?'],
  [{ x: { x: [1, 0], b: B } }, 'did you mean "B"?'],
  [{ x: { B } }, 'field "x.x": missing'],
  [{ y: [1, 1] }, 'field "x": missing'],
  [{ x: ['1', 0] }, 'field "x[0]": expected finite numbers, found the text "1"'],
])('the point %j is refused', (json, cause) => {
  expect(() => pointOf(json)).toThrow(cause);
});
