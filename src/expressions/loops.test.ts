import { expect, test } from 'vitest';
import { arbitraryVector } from '../linalg/arbitrary.ts';
import { toVector } from '../linalg/vector.ts';
import { manifoldName } from '../registry/index.ts';
import { readProblem } from '../problems/compile.ts';
import { seededRandom } from '../functions/shake.ts';

const file = {
  format: 'riptrm-problem/1',
  manifold: {
    kind: 'product',
    factors: [
      { kind: 'euclidean', n: 3 },
      { kind: 'euclidean', n: 2, p: 2, copies: 3 },
    ],
  },
  variables: ['x', 'R'],
  data: {
    E: [
      [0, 1],
      [2, 0],
      [2, 1],
    ],
    M: [
      [
        [1, 2],
        [3, 4],
      ],
      [
        [0, 1],
        [1, 0],
      ],
      [
        [2, 0],
        [1, 1],
      ],
    ],
    S: { shape: [3, 3], rows: [0, 2], columns: [1, 2], values: [5, -1] },
  },
  definitions: { inverses: '[inv(A) for A in M]' },
  objective: '0',
};
const problemWith = (text) => readProblem({ ...file, constraints: [text] }, 'p.json').problem;
const over = (items, term) => items.map((item, k) => term(item, k)).join(' + ');
const { E } = file.data;

test.each([
  ['sum(x[i] * x[j] for i, j in E)', over(E, ([i, j]) => `x[${i}] * x[${j}]`)],
  ['sum(x[e[0]] / x[e[1]] for e in E)', over(E, ([i, j]) => `x[${i}] / x[${j}]`)],
  ['sum(x[i - 1] for i, _ in E + 1)', 'x[0] + 2 * x[2]'],
  ['sum(x[i] * x[j] for i, j in E[1, :])', 'x[2] * x[0]'],
  ["sum(R[i] * A * R[j]' for (i, j), A in zip(E, M))", over(E, ([i, j], k) => `R[${i}] * M[${k}] * R[${j}]'`)],
  [
    'sum(det(R[k]) * inv(R[k] + 3 * eye(2)) * inverses[k] for k in range(len(R)))',
    over(E, (_, k) => `det(R[${k}]) * inv(R[${k}] + 3 * eye(2)) * inv(M[${k}])`),
  ],
  ['mean(sumsq(expm(Q)) + trace(Q) for Q in R)', `(${over(E, (_, k) => `sumsq(expm(R[${k}])) + trace(R[${k}])`)}) / 3`],
  ['sum(kron(Q, diag(Q[:, 1])) for Q in R)', over(E, (_, k) => `kron(R[${k}], diag(R[${k}][:, 1]))`)],
  [
    'sum([Q[0][1], k; prod(Q), 1] for k, Q in enumerate(R))',
    over(E, (_, k) => `[R[${k}, 0, 1], ${k}; prod(R[${k}]), 1]`),
  ],
  ['sum(norm(Q, axis=1) + sum(Q, 2) for Q in R)', over(E, (_, k) => `sqrt(R[${k}].^2 * ones(2)) + R[${k}] * ones(2)`)],
  ['sum(x[i] * sum(x[j]^(i + 1) for j in range(i)) for i in range(3))', 'x[1] * x[0]^2 + x[2] * (x[0]^3 + x[1]^3)'],
  ['sum(mean(x[j] for j in range(i, 3)) for i in range(2))', 'mean(x) + mean(x[1:])'],
  ['sum(sumsq(x[k : k + 2]) for k in range(2))', 'sumsq(x) + x[1]^2'],
  ['[inner(R[i], R[j]) for i, j in E].^2', `[${E.map(([i, j]) => `inner(R[${i}], R[${j}])^2`)}]`],
  [
    'sum(sin(dot(R[2][:, i], R[2][:, j])) for i, j in [0, 1; 1, 1; 1, 0])',
    "2 * sin((R[2]' * R[2])[0, 1]) + sin(sumsq(R[2][:, 1]))",
  ],
  ['sum(dot(R[i][:, 0], R[j][:, 1]) for i, j in E)', over(E, ([i, j]) => `(R[${i}]' * R[${j}])[0, 1]`)],
  ['sum(dot(x[k : k + 2], x[1 - k : 3 - k]) for k in range(2))', '2 * x[1] * (x[0] + x[2])'],
  ['sum(x[0] for k in range(4))', '4 * x[0]'],
  ['sum([x[k]^2 for k in range(3)]) + norm(t for t in x)', 'sumsq(x) + norm(x)'],
  ['[[x[i] * x[j] for j in range(3)] for i in range(3)][2]', 'x[2] * x'],
  ['sum(w * x[i] * x[j] for i, j, w in nonzeros(S))', '5 * x[0] * x[1] - x[2]^2'],
  ['sum(S[i, j] * (S * x)[i] for i, j in E)', '25 * x[1]'],
  ["sum(row' * x * row for row in S)", "S' * S * x"],
  ['sum(R, axis=0) + mean(M, 0) * 3', over(E, (_, k) => `R[${k}] + M[${k}]`)],
  ['x[i] * x[j] >= k for k, (i, j) in enumerate(E)', '[x[0] * x[1], x[2] * x[0] - 1, x[2] * x[1] - 2]'],
  ['Q[:, 0] <= 1 for Q in R', 'vstack(1 - R[0][:, 0], 1 - R[1][:, 0], 1 - R[2][:, 0])'],
])('%s is what it says, to second order', (loop, written) => {
  const [x, v] = [1, 2].map((seed) => arbitraryVector(15, seed));
  const orders = (values) => {
    const y = arbitraryVector(values.constraints.length, 3);
    return [
      ...values.constraints,
      ...values.jacobian(v),
      ...values.jacobianTranspose(y),
      ...values.lagrangianHessian(y)(v),
    ];
  };
  const expected = orders(problemWith(written).evaluate(x)).map((value) => expect.closeTo(value, 9));
  const values = problemWith(loop).evaluate(x);
  expect(orders(values)).toEqual(expected);
  expect(orders(values.shaken(seededRandom(0)))).toEqual(expected);
});

test.each([
  [
    'sum(x[i + 1] for i, j in E)',
    'character 6: index 3 in pass 1 of the loop is out of range: indices run from 0 to 2; if these count from 1',
  ],
  ['sum(x[i / 2] for i in range(3))', 'must be a whole number, but is 0.5 in pass 1'],
  ['sum(x[t] for t in x)', 'does not depend on the point'],
  ['sum(sum(x[:i + 1]) for i in range(2))', 'the range :2 in pass 1 of the loop differs in length'],
  ['sum(sum(ones(i + 1)) for i in range(2))', "a size must not depend on a loop's variable"],
  ['sum(x[i] for i, j, w in E)', 'character 14: 3 names, but each item is 2 numbers'],
  ['sum(1 for i, j in M)', '2 names, but each item is 2 × 2'],
  ['sum(1 for k, i, j in enumerate(E))', '3 names, but each item has 2 parts'],
  ['sum(1 for p in zip(E, M))', 'each item has 2 parts; give a name to each'],
  ['sum(1 for i, i in E)', '"i" is bound twice'],
  ['sum(1 for a, b in zip(x, range(2)))', 'character 19: zip needs equal lengths, not 3 and 2'],
  ['sum(1 for i in range(0))', 'character 7: this loop has nothing to go through'],
  ['sum(1 for i in range(0, 3, 0))', 'must not be 0'],
  ['sum(1 for i in range())', 'range takes 1 to 3 arguments, not 0'],
  ['sum(1 for i in range(1e9))', 'limit of 25,000,000 passes'],
  ['sum(1 for i in 0:3)', 'character 17: write range(start, stop)'],
  ['sum(1 for i = 0:3)', 'expected "in"'],
  ['sum(1 for 2 in x)', 'expected a name'],
  ['sum(1 for i, j in E if i < j)', 'takes no "if"'],
  ['sum(1 for i, j, w in nonzeros(x))', 'does not depend on the point'],
  ['sum(mean(1 for j in range(i)) for i in range(2))', 'a mean of nothing'],
  ['sum(sum([1 for j in range(i + 1)]^2) for i in range(2))', 'another length in each pass'],
  ['sum([A for A in M][0] for i in range(2))', 'cannot be made inside a loop'],
  ['sum(range(3))', 'only in a loop'],
  ['x[i]', 'bind it with a loop'],
  ['2 * R', 'character 5: R is a list of matrices, 3 of 2 × 2; take one as R[0]'],
  ['sum(M)', 'M is a list'],
  ['R[0:2]', 'one matrix at a time'],
  ['R[3]', 'indices run from 0 to 2'],
  ['[x, x] * 2', 'hstack or vstack'],
  ['[x, S]', 'matrices of one shape'],
  ['sum(S, 1)', 'character 8: NumPy and MATLAB read sum(A, 1) differently'],
  ['sum(S, axis=2)', 'there is no axis 2'],
  ['sum(S, dim=0)', 'only axis= is named'],
  ['prod(S, axis=0)', 'prod takes no axis'],
  ['logm(x)', 'logm needs a square matrix, not 3 × 1'],
  ['logm(-eye(2))', 'NaN or infinite whatever the point'],
  ['x[0] + sum(sin(x[1] * ones(6000) * (x[0] * ones(1, 6000))))', 'limit of 25,000,000 entries'],
])('%s is refused', (text, cause) => {
  expect(() => problemWith(text)).toThrow(cause);
});

test('only a constraint may end in a loop', () => {
  expect(() => readProblem({ ...file, objective: 'x[i] for i in range(3)' }, '')).toThrow(
    'character 6: put the loop inside sum',
  );
});

test('a constraint from a loop is described by its pass', () => {
  expect(problemWith('x[i] >= x[j] for i, j in E').describeConstraint(2)).toContain('entry [2]');
});

test('copies are a list in a point too, and survive in a self-contained file', () => {
  const read = readProblem({ ...file, start: { x: [7, 8, 9], R: file.data.M } }, '');
  expect(read.start.x).toEqual([7, 8, 9, ...file.data.M.flat(2)]);
  expect(read.problem.variables).toEqual(['x', 'R[0]', 'R[1]', 'R[2]']);
  expect(read.selfContained()).toMatchObject({ manifold: file.manifold, data: file.data });
});

test('the only factor with copies is the list x', () => {
  const { problem } = readProblem(
    {
      format: file.format,
      manifold: { kind: 'sphere', n: 2, copies: 4 },
      objective: 'sum(k * u[1] for k, u in enumerate(x))',
    },
    '',
  );
  expect(problem.evaluate(toVector([1, 0, 1, 0, 0, 1, 0, 1])).objective).toBe(5);
  expect(manifoldName(problem.manifold)).toBe('sphere(2)^4');
});

test.each([
  [{ kind: 'sphere', n: 2, copies: 0 }, 'field "manifold.copies"'],
  [{ kind: 'sphere', n: 2, copys: 2 }, 'did you mean "copies"'],
  [{ kind: 'sphere', n: 2, copies: 1e12 }, 'limit of 1,000,000 coordinates'],
  [{ kind: 'sphere', n: 2000, copies: 1000 }, 'limit of 1,000,000 coordinates'],
  [{ kind: 'product', factors: [{ kind: 'sphere', n: 2 }], copies: 2 }, 'unknown key "copies"'],
])('the manifold %j is refused', (manifold, cause) => {
  expect(() => readProblem({ format: file.format, manifold, objective: '0' }, '')).toThrow(cause);
});
