import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../formats/input-error.ts';
import { LIMITS } from '../formats/limits.ts';
import { toVector } from '../linalg/vector.ts';
import { defineProblem } from '../problems/define.ts';
import { FUNCTIONS } from './functions.ts';

const manifold = {
  kind: 'product',
  factors: [
    { kind: 'euclidean', n: 3 },
    { kind: 'euclidean', n: 2, p: 2 },
  ],
};
const data = {
  Z: [
    [1, 2, 0],
    [0, 3, 1],
    [4, 0, 1],
  ],
  lo: 0.5,
};
const point = toVector([1, 2, 3, 2, 1, 0, 4]);
const problemWith = (text) =>
  defineProblem({ manifold, variables: ['x', 'A'], data, objective: '0', constraints: [text] });
const valuesOf = (text) => [...problemWith(text).evaluate(point).constraints];

// x = (1, 2, 3) and A = [2 1; 0 4].
test.each([
  ["-x' * Z * x", [-44]],
  ['x.T @ Z @ x', [44]],
  ['x @ Z @ x', [44]],
  ['xᵀ · Z · x − 4', [40]],
  ['-2^2 + 2^3^2 + 2^-1', [508.5]],
  ['8 / 4 / 2 - 3 - 1', [-3]],
  ['2.*x + x.^2 + x²', [4, 12, 24]],
  ['6 ./ x + x^2', [7, 7, 11]],
  ['A^2', [4, 6, 0, 16]],
  ['A**2', [4, 1, 0, 16]],
  ['A^-1 + A^0', [1.5, -0.125, 0, 1.25]],
  ['A^3', [8, 28, 0, 64]],
  ['2 .^ x + x .^ [3, 2, 1]', [3, 8, 11]],
  ["A'", [2, 0, 1, 4]],
  ['(A * A)[0, 1] + A[1][1] + x[49 / 49]', [12]],
  ['x[1:] - x[:-1] + diff(x) + x[::2]', [3, 5]],
  ["A[:, 1] + A[0, :]'", [3, 5]],
  ['[1, 2; 3, 4] - [[1, 2], [3, x[0]]]', [0, 0, 0, 3]],
  ['[A, A; 1, 2, 3, 4][1:, 3]', [4, 4]],
  ['tr(A) + det(A) + sum(A) + mean(x) + prod(x)', [29]],
  ['logdet(A) + log(det(A)) - 6 * ln(2)', [0]],
  ["norm(A, 'fro')^2 + np.linalg.norm(x)**2 + norm(-x, 1) + sumsq(x)", [55]],
  ['norm(x, 3)', [Math.cbrt(36)]],
  ['dot(x, x) + inner(A, A)', [35]],
  ['sym(A) - 2 * skew(A)', [2, -0.5, 1.5, 4]],
  ['diag(diag(A)) + eye(2) + ones(2, 2) + zeros(2, 2)', [4, 1, 1, 6]],
  ['kron([1, 10], A)', [2, 1, 0, 4, 20, 10, 0, 40]],
  ['reshape(vstack(vec(A), x[:2]), 2, 3)[1, :]', [4, 1, 2]],
  ['hstack(x, 2 * x)', [1, 2, 2, 4, 3, 6]],
  ['cos(pi) + .5 + 1.e1', [9.5]],
  ['x >= lo', [0.5, 1.5, 2.5]],
  ['lo <= x[:2] ≤ 5', [0.5, 1.5, 4, 3]],
  ['5 > A[0, 0] > 1', [3, 1]],
])('%s', (text, expected) => {
  expect(valuesOf(text)).toEqual(expected.map((value) => expect.closeTo(value, 12)));
});

test.each([
  ['x[3]', 'character 2: index 3 is out of range: indices run from 0 to 2'],
  ['x[-1]', 'out of range'],
  ['x[1:4]', 'the range 1:4 is out of range'],
  ['x[2:1]', 'is empty'],
  ['x[::-1]', 'positive step'],
  ['x[x[0]]', 'whole number'],
  ['A[1]', 'takes two indices'],
  ['x(1)', 'index it as x[0]'],
  ['x * x', 'cannot multiply 3 × 1 by 3 × 1'],
  ["x + x'", 'the shapes 3 × 1 and 1 × 3 differ'],
  ['A^0.5', 'use .^'],
  ['x[0] / A', 'cannot divide by a matrix'],
  ['norm(A, 2)', 'not smooth'],
  ['trace(x)', 'square matrix'],
  ['dot(A, A)', 'two vectors'],
  ['reshape(x, 2, 2)', 'cannot reshape'],
  ['hstack(x, A)', 'height 3 and 2'],
  ['det(A, 1)', 'takes 1 argument, not 2'],
  ['logdt(A)', 'did you mean "logdet"'],
  ['max(x)', 'not smooth'],
  ['z', 'did you mean "Z"'],
  ['A^T', "written A'"],
  ['[1 -2; 3 -4]', 'put a comma before this sign'],
  ['2x', 'a product needs *'],
  ['x >= 0,5', 'a decimal needs a point'],
  ['x = 0', 'only <=, >= and == compare'],
  ['0 <= x == 1', 'must point one way'],
  ['0 <= x >= 1', 'point one way'],
  ['(x', 'expected ")", found the end'],
  ['', 'expected a value'],
  ['x + 1 / 0', 'NaN or infinite'],
  ['x + NaN', 'must be finite'],
  ['process.exit(1)', 'unexpected "."'],
  ['constructor(x)', 'unknown function'],
  ['__proto__', 'unknown name'],
  ['ones(1e6, 1e6)', 'limit of 25,000,000 entries'],
  ['eye(1e5)', 'limit of 25,000,000 entries'],
  ['inv(x[0] + zeros(2200, 2200))', 'multiplications'],
])('%s is refused', (text, cause) => {
  expect(() => problemWith(text)).toThrow(cause);
});

test.each(['[1 - 2]', '[1-2]', '[(1 -2)]', '[1 -2, 0]', '[k -2 for k in [1]]'])('in %s the sign subtracts', (list) => {
  expect(valuesOf(`x[0] * sum(${list})`)).toEqual([-1]);
});

test('nesting and length are limited, and a long sum is not nesting', () => {
  for (const text of ['('.repeat(1e5), `${'-'.repeat(1e5)}x`, `x${"'".repeat(1e5)}`, `${'2^'.repeat(1e5)}2`]) {
    expect(() => problemWith(text)).toThrow('nested deeper');
  }
  expect(() => problemWith(' '.repeat(LIMITS.expressionLength + 1))).toThrow('longer than the limit');
  expect(valuesOf(`${'sum(1 + ('.repeat(95)}x[0]${'))'.repeat(95)}`)).toEqual([96]);
  expect(valuesOf(Array(20_000).fill('x[1]').join(' + '))).toEqual([40_000]);
});

test('any text is either compiled or refused with its field', () => {
  const pieces = [
    ..."xxxAZ012+-*/^'()[],:; @",
    '.*',
    '.^',
    '<=',
    '>=',
    'lo',
    '1e308',
    '0.5',
    ",'fro')",
    '[0]',
    '[0,1]',
  ];
  const calls = Object.keys(FUNCTIONS).flatMap((name) => [`${name}(`, `${name}(A)`, `${name}(x, 2)`]);
  const piece = fc.oneof({ weight: 4, arbitrary: fc.constantFrom(...pieces) }, fc.constantFrom(...calls));
  const soup = fc.array(piece, { maxLength: 6 }).map((parts) => parts.join(''));
  let compiled = 0;
  const property = fc.property(fc.oneof(soup, soup, fc.string({ unit: 'binary' })), (text) => {
    try {
      const problem = problemWith(text);
      expect(problem.evaluate(point).jacobian(point)).toHaveLength(problem.constraintCount);
      compiled++;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      expect(error.message).toContain('field "constraints[0]"');
    }
  });
  fc.assert(property, { seed: 1, numRuns: 6000 });
  expect(compiled).toBeGreaterThan(100);
});
