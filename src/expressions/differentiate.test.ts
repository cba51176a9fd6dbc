import fc from 'fast-check';
import { expect, test } from 'vitest';
import { termSizesAt } from '../functions/shake.ts';
import { arbitraryVector } from '../linalg/arbitrary.ts';
import { dot, subtract, toVector, zeros } from '../linalg/vector.ts';
import { checkDerivatives } from '../problems/check-derivatives.ts';
import { defineProblem } from '../problems/define.ts';
import { ELEMENTARY } from './operations/entrywise.ts';

const manifold = {
  kind: 'product',
  factors: [
    { kind: 'euclidean', n: 3 },
    { kind: 'euclidean', n: 3, p: 3 },
  ],
};
const data = {
  Z: [
    [1, 2, 0],
    [0, -1, 1],
    [0.5, 0, 1],
  ],
  c: [1, -2, 0.5],
};
const problemOf = (objective, constraints = []) =>
  defineProblem({ manifold, variables: ['x', 'A'], data, objective, constraints });

/** The outcomes of finite differences on the Lagrangian's gradient and Hessian. */
function outcomes(problem, x) {
  const y = arbitraryVector(problem.constraintCount, 7);
  const at = problem.evaluate;
  const lagrangian = {
    value: (z) => at(z).objective - dot(y, at(z).constraints),
    gradient: (z) => subtract(at(z).objectiveGradient(), at(z).jacobianTranspose(y)),
    hessian: (z, v) => at(z).lagrangianHessian(y)(v),
  };
  return checkDerivatives(lagrangian, x).map(({ outcome }) => outcome);
}

// Templates over a number s, a vector v and a matrix M. Each stays inside its functions' domains.
const TEMPLATES = {
  s: [
    '§s * §s',
    '§s - §s',
    '§s / (2 + sin(§s))',
    "§v' * Z * §v",
    "-x' * Z * x",
    "§v' * §M * §v",
    '§v[2]',
    '§M[0, 2]',
    'trace(§M)',
    'det(§M)',
    'logdet(4 * eye(3) + cos(§M))',
    'norm(§v + 9)',
    'norm(§M)^2',
    'prod(§v)',
    '(2 + cos(§s))^§s',
    'norm(§v + 9, 3)',
    'sum(kron(§v, §M))',
  ],
  v: [
    '§v + §v',
    '§M * §v',
    '§s * §v',
    '§v .* §v',
    'diag(§M)',
    '§M[:, 1]',
    '[§s, 1, §s]',
    'tanh(§v)',
    '§v.^3',
    'abs(§v).^4',
    '§v.^[1, 2, 3]',
  ],
  M: [
    '§M * §M',
    "§M'",
    '§M - §s',
    "§v * §v'",
    'diag(§v)',
    'inv(4 * eye(3) + sin(§M))',
    'sym(§M)',
    '§M^2',
    'hstack(§v, c, §v)',
    '§M .* §M',
  ],
};
const LEAVES = { s: ['x[0]', 'A[1, 0]', '0.7'], v: ['x', 'A[:, 0]', 'c'], M: ['A', 'A', 'Z'] };

function expression(type, depth) {
  const leaf = fc.constantFrom(...LEAVES[type]);
  if (depth === 0) return leaf;
  return fc.constantFrom(...TEMPLATES[type]).chain((template) => {
    const holes = [...template.matchAll(/§(.)/g)].map(([, inner]) => expression(inner, depth - 1));
    return fc.tuple(...holes).map((parts) => {
      let k = 0;
      return template.replace(/§./g, () => `(${parts[k++]})`);
    });
  });
}

test('gradients and Hessian products of generated expressions agree with finite differences', () => {
  let confirmed = 0;
  const functions = [expression('s', 3), expression('v', 2), expression('M', 1)];
  const property = fc.property(...functions, fc.nat(1000), (objective, vector, matrix, seed) => {
    const problem = problemOf(objective, [
      vector,
      {
        polynomial: [
          [2, 0, 0, 4],
          [1, 3],
        ],
      },
      matrix,
    ]);
    const x = arbitraryVector(12, seed);
    const found = outcomes(problem, x);
    expect(found).not.toContain('fail');
    if (!found.includes('inconclusive')) confirmed++;

    const values = problem.evaluate(x);
    const [v, w] = [arbitraryVector(12, 1), arbitraryVector(13, 2)];
    expect(dot(values.jacobian(v), w)).toBeCloseTo(dot(v, values.jacobianTranspose(w)), 9);
  });
  fc.assert(property, { seed: 2, numRuns: 150 });
  expect(confirmed).toBeGreaterThan(140);
});

test.each(Object.keys(ELEMENTARY))('the derivatives of %s', (name) => {
  const problem = problemOf(`sum(${name}(${name === 'acosh' ? 2 : 0.5} + 0.3 * x))`);
  expect(outcomes(problem, arbitraryVector(12, 3))).toEqual(['pass', 'pass']);
});

test('smooth functions have derivatives where their parts have none', () => {
  const singular = toVector([0, 0, 0, 1, 2, 3, 2, 4, 6, 0, 1, 1]);
  for (const text of ['norm(x)^2', 'sum(abs(x).^2)', 'det(A)', 'prod(x + [0, 1, 2])']) {
    expect(outcomes(problemOf(text), singular), text).toEqual(['pass', 'pass']);
  }
});

test('a kink has no gradient', () => {
  for (const text of ['norm(x)', 'abs(x[0])'])
    expect(problemOf(text).evaluate(zeros(12)).objectiveGradient()[0]).toBeNaN();
});

test('evaluations at different points do not disturb each other', () => {
  const problem = problemOf('sum(x.^3)', ['x[0]^2']);
  const hessian = problem.evaluate(zeros(12).fill(1)).lagrangianHessian(toVector([1]));
  problem.evaluate(zeros(12).fill(5)).lagrangianHessian(toVector([9]))(zeros(12).fill(7));
  expect([...hessian(zeros(12).fill(1))].slice(0, 4)).toEqual([4, 6, 6, 0]);
});

test('term sizes see cancellation', () => {
  const [size] = termSizesAt(problemOf('(x[0] + 1e8) - 1e8'), zeros(12))(({ objective }) => [objective]);
  expect(Math.round(Math.log10(size / 2))).toBe(8);
});

test('a polynomial in a few coordinates of a long point has its derivatives in their places', () => {
  const constraints = [{ polynomial: [[2, 150, 150, 7], [-1]] }];
  const { evaluate } = defineProblem({ manifold: { kind: 'euclidean', n: 200 }, objective: 'x[0]', constraints });
  const values = evaluate(zeros(200).map((_, k) => k));
  const others = (v) => Object.fromEntries([...v.entries()].filter(([, entry]) => entry !== 0));
  expect([...values.constraints]).toEqual([2 * 150 * 150 * 7 - 1]);
  expect(others(values.jacobianTranspose(toVector([1])))).toEqual({ 7: 45_000, 150: 4200 });
  expect(others(values.lagrangianHessian(toVector([-1]))(zeros(200).fill(1)))).toEqual({ 7: 600, 150: 628 });
});
