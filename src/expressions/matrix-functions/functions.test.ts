import { expect, test } from 'vitest';
import { arbitraryVector } from '../../linalg/arbitrary.ts';
import { identity, skewPart, symmetricPart, timesTranspose, toRows } from '../../linalg/matrix.ts';
import { add, maxAbs, scale, subtract, toVector, zeros } from '../../linalg/vector.ts';
import { checkDerivatives } from '../../problems/check-derivatives.ts';
import { defineProblem } from '../../problems/define.ts';
import { seededRandom } from '../../functions/shake.ts';

const problemOf = (n, objective, constraints = []) =>
  defineProblem({
    manifold: { kind: 'euclidean', n, p: n },
    data: { W: toRows(arbitraryVector(n * n, 9), n) },
    objective,
    constraints,
  });
const valuesOf = (text, a) => [...problemOf(Math.sqrt(a.length), '0', [text]).evaluate(toVector(a)).constraints];
const [c, s] = [Math.cos(3), Math.sin(3)];

test.each([
  ['logm(X)', [c, -s, s, c], [0, -3, 3, 0]],
  ['expm(X)', [0, -3, 3, 0], [c, -s, s, c]],
  ['sqrtm(X)', [0, -2, 2, 0], [1, -1, 1, 1]],
  ['logm(X)', [2, 1, 0, 2], [Math.LN2, 0.5, 0, Math.LN2]],
  ['expm(X)', [0, 5, 0, 0], [1, 5, 0, 1]],
  ['sqrtm(X)', [5, 4, 4, 5], [2, 1, 1, 2]],
  ['sqrtm(X)', [33, 24, 48, 57], [5, 2, 4, 7]],
  ['sqrtm(X)', [4, 0, 0, -1e-16], [2, 0, 0, 0]],
  ['scipy.linalg.logm(X)', [Math.E], [1]],
])('%s at %j', (text, a, expected) => {
  expect(valuesOf(text, a)).toEqual(expected.map((value) => expect.closeTo(value, 13)));
});

test.each([
  ['a negative eigenvalue', [1, 2, 2, 1]],
  ['a negative eigenvalue without symmetry', [1, 2, 3, 1]],
  ['a half turn', [-1, 0, 0, -1]],
  ['a negative Jordan block', [-2, 1, -1, 0]],
  ['a nilpotent matrix', [0, 1, 0, 0]],
  ['a negative eigenvalue beside a complex pair', [0, -1, 1, 1, 0, 2, 0, 0, -1e-3]],
  ['NaN', [1, NaN, 0, 1]],
])('logm and sqrtm are NaN at %s', (_, a) => {
  for (const text of ['logm(X)', 'sqrtm(X)', 'sumsq(logm(X))', 'trace(sqrtm(X))'])
    expect(valuesOf(text, a).every(Number.isNaN), text).toBe(true);
});

test('a singular matrix has no logarithm, and its root has no derivative', () => {
  expect(valuesOf('logm(X)', [1, 0, 0, 0])[0]).toBeNaN();
  expect(
    maxAbs(
      problemOf(2, 'trace(sqrtm(X))')
        .evaluate(toVector([1, 0, 0, 0]))
        .objectiveGradient(),
    ),
  ).not.toBeLessThan(Infinity);
});

const definite = (n, seed) =>
  add(identity(n), scale(3 / n, timesTranspose(arbitraryVector(n * n, seed), arbitraryVector(n * n, seed), n)));
const KINDS = {
  symmetric: (n) => symmetricPart(definite(n, 1), n),
  'with real eigenvalues': (n) => toVector(valuesOf("X * (eye(len(X)) + W * W' / len(X))", definite(n, 1))),
  'with complex eigenvalues': (n) => add(definite(n, 1), scale(3, skewPart(arbitraryVector(n * n, 2), n))),
  defective: (n) => identity(n).map((entry, k) => (k % (n + 1) === 1 ? 0.5 : 2 * entry)),
};

for (const [kind, matrixOf] of Object.entries(KINDS)) {
  test.each([2, 5])(`the functions undo each other to second order, at a matrix ${kind} of size %i`, (n) => {
    const [a, v, y] = [matrixOf(n), arbitraryVector(n * n, 3), arbitraryVector(n * n, 4)];
    for (const text of ['expm(logm(X))', 'sqrtm(X)^2', 'logm(expm(X / 4)) * 4']) {
      const at = problemOf(n, '0', [text]).evaluate(a);
      for (const values of [at, at.shaken(seededRandom(0))]) {
        const errors = [
          subtract(values.constraints, a),
          subtract(values.jacobian(v), v),
          subtract(values.jacobianTranspose(y), y),
        ];
        expect(maxAbs([...errors, values.lagrangianHessian(y)(v)].map(maxAbs)), text).toBeLessThan(1e-11);
      }
    }
  });

  test(`traces have the derivatives of their values, at a matrix ${kind}`, () => {
    for (const text of [
      'trace(logm(X)^2)',
      'sumsq(logm(X))',
      'trace(sqrtm(X))',
      'sum(inner(W, logm(k * X)^2) for k in [1, 2])',
    ]) {
      const { evaluate } = problemOf(2, text);
      const f = {
        value: (x) => evaluate(x).objective,
        gradient: (x) => evaluate(x).objectiveGradient(),
        hessian: (x, v) => evaluate(x).lagrangianHessian(zeros(0))(v),
      };
      expect(
        checkDerivatives(f, matrixOf(2)).map(({ outcome }) => outcome),
        text,
      ).toEqual(['pass', 'pass']);
    }
  });
}

// The first two constants have a root. The others are not symmetric, or not positive definite.
test.each(['inv(M) * X', 'X * M', '(M + W / 9) * X', '(M - 9 * eye(3)) * (X - 3 * eye(3))'])(
  'a trace of logm(%s) is that of the whole logarithm',
  (product) => {
    const [w, n] = [arbitraryVector(9, 9), 3];
    const M = [1, 2].map((seed) =>
      toRows(add(identity(n), timesTranspose(...Array(2).fill(arbitraryVector(9, seed)), n)), n),
    );
    const traceOf = (body) =>
      defineProblem({
        manifold: { kind: 'euclidean', n, p: n },
        data: { A: M, W: toRows(w, n) },
        objective: `sum(${body.replaceAll('F', `logm(${product})`)} for M in A)`,
      });
    for (const x of [symmetricPart(w, n), w].map((part) => add(identity(n), scale(0.2, part)))) {
      const [fused, whole] = ['trace(F^2) + trace(F)', 'sum(diag(F * F)) + sum(diag(F))'].map((body) => {
        const at = traceOf(body).evaluate(x);
        return [at.objective, ...at.objectiveGradient(), ...at.lagrangianHessian(zeros(0))(w)];
      });
      expect(maxAbs(subtract(fused, whole))).toBeLessThan(1e-11 * maxAbs(whole));
    }
  },
);

test.each([
  [
    'eigenvalues twelve orders apart',
    [1e-6, 1, 0, 1e6],
    [Math.log(1e-6), Math.log(1e12) / (1e6 - 1e-6), 0, Math.log(1e6)],
  ],
  ['a matrix far from normal', [1, 1e9, 0, 1], [0, 1e9, 0, 0]],
  ['huge entries', [1e200, 1e200, 0, 1e200], [Math.log(1e200), 1, 0, Math.log(1e200)]],
  ['tiny entries', [1e-200, 1e-200, 0, 1e-200], [Math.log(1e-200), 1, 0, Math.log(1e-200)]],
])('logm keeps its digits with %s', (_, a, expected) => {
  expect(maxAbs(subtract(valuesOf('logm(X)', a), expected))).toBeLessThan(1e-14 * maxAbs(expected));
});

test('logm is NaN at a half turn about any axis, and at a negative eigenvalue that is defective', () => {
  const [u, size] = [[1, 2, 2], 9];
  const skewed = [-3, 1, 0, 0, -3, 0, 0, 0, 1];
  const halfTurn = u.flatMap((a, i) => u.map((b, j) => (2 * a * b) / size - Number(i === j)));
  for (const a of [halfTurn, skewed]) expect(valuesOf('logm(X)', a).every(Number.isNaN)).toBe(true);
});
