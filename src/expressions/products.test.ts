// Views, sparse nodes, loops and rewritten products, against ml-matrix doing each step as it is written.
import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { dataAsJson } from '../formats/matrix.ts';
import { arbitraryVector } from '../linalg/arbitrary.ts';
import { fromDense, fromTriplets } from '../linalg/sparse.ts';
import { addScaled, dot, maxAbs, scale, subtract, tabulate } from '../linalg/vector.ts';
import { defineProblem } from '../problems/define.ts';
import { seededRandom } from '../functions/shake.ts';

const matrixOf = (rows, columns, entry) => Matrix.from1DArray(rows, columns, [...tabulate(rows * columns, entry)]);
const one = (value) => new Matrix([[value]]);
const number = (a) => a.get(0, 0);
const map = (f) => (a) => new Matrix(a.to2DArray().map((row) => row.map((entry) => f(entry))));
const [times, each, plus, minus] = [(a, b) => a.mmul(b), (a, b) => Matrix.mul(a, b), Matrix.add, Matrix.sub];
const T = (a) => a.transpose();
const EDGES = [0, 1, 2, 3, 4].map((k) => [k, (3 * k + 2) % 7, k - 1.5]);
const overEdges = (term) => EDGES.map((edge) => term(...edge)).reduce((a, b) => Matrix.add(a, b));

// Over a number s, a column v, a tall matrix T, a small square one Q and a large square one M.
const TEMPLATES = {
  s: {
    'trace(§M)': (a) => one(a.trace()),
    'trace(§Q)': (a) => one(a.trace()),
    'sum(§M .* §M)': (a, b) => one(each(a, b).sum()),
    'sum(§T .* §T)': (a, b) => one(each(a, b).sum()),
    'inner(§M, §M)': (a, b) => one(each(a, b).sum()),
    'sum(X .* (§M * X))': (a, { X }) => one(each(X, times(a, X)).sum()),
    "trace(Y * §M * Y')": (a, { Y }) => one(times(times(Y, a), T(Y)).trace()),
    "sum(§M .* (1 - Y' * Y))": (a, { Y }) => one(each(a, times(T(Y), Y).neg().add(1)).sum()),
    "x' * §M * x": (a, { x }) => times(times(T(x), a), x),
    "§v' * §v": (a, b) => times(T(a), b),
    'sum(§M)': (a) => one(a.sum()),
    'sumsq(§M)': (a) => one(each(a, a).sum()),
    'sum(sin(w * dot(§T[i, :], X[j, :])) for i, j, w in E)': (a, { X }) =>
      overEdges((i, j, w) => one(Math.sin(w * a.getRowVector(i).dot(X.getRowVector(j))))),
    "sum(sin(w * Y[:, i]' * Y[:, j]) for i, j, w in E)": ({ Y }) =>
      overEdges((i, j, w) => one(Math.sin(w * Y.getColumnVector(i).dot(Y.getColumnVector(j))))),
    '§M[1, 4]': (a) => one(a.get(1, 4)),
    'sum(w * §M[i, j] for i, j, w in E)': (a) => overEdges((i, j, w) => one(w * a.get(i, j))),
    'sum(sumsq(§T[i, :] - §T[j, :]) for i, j, w in E)': (a, b) =>
      overEdges((i, j) => one(minus(a.getRowVector(i), b.getRowVector(j)).norm() ** 2)),
  },
  v: {
    '§M * §v': times,
    'diag(§M)': (a) => Matrix.columnVector(a.diag()),
    'sum(§M, axis=1)': (a) => Matrix.columnVector(a.sum('row')),
    "mean(§M, axis=0)'": (a) => Matrix.columnVector(a.mean('column')),
    '§M[:, 2]': (a) => a.getColumnVector(2),
    '§v - §v': minus,
    'sum(§M * §M[:, j] for i, j, w in E)': (a, b) => overEdges((_, j) => times(a, b.getColumnVector(j))),
  },
  T: {
    '§M * §T': times,
    "(§T' * §M)'": (a, b) => times(T(b), a),
    '§T * §Q': times,
    '§T + §T': plus,
    '-§T': map((t) => -t),
    'sum(§T * (w * §Q) for i, j, w in E)': (a, b) => overEdges((_, __, w) => times(a, b).mul(w)),
  },
  Q: {
    "§T' * §T": (a, b) => times(T(a), b),
    "X' * §M * X": (a, { X }) => times(times(T(X), a), X),
    "Y * (§M * Y')": (a, { Y }) => times(Y, times(a, T(Y))),
    '§Q * §Q': times,
    "§Q'": T,
    '§M[1:4, 0:5:2]': (a) => a.selection([1, 2, 3], [0, 2, 4]),
    'kron(§M, §Q)[3:6, 12:15]': (a, b) => b.clone().mul(a.get(1, 4)),
  },
  M: {
    "§T * §T'": (a, b) => times(a, T(b)),
    "§v * §v'": (a, b) => times(a, T(b)),
    '§M * §M': times,
    '§M .* §M': each,
    '§M - §M': minus,
    '§M + §M': plus,
    "§M'": T,
    '§M / 4': map((t) => t / 4),
    '§s * §M': (s, a) => a.clone().mul(number(s)),
    'sin(§M)': map(Math.sin),
    'cos(§M)': map(Math.cos),
    'diag(§v)': (a) => Matrix.diag(a.to1DArray()),
  },
};
const LEAVES = { s: ['h'], v: ['x', 'x', 'c'], T: ['X', "Y'", 'B'], Q: ['N'], M: ['S', 'L', 'D', 'C', 'Z'] };

function expression(type, depth) {
  const leaf = fc.constantFrom(...LEAVES[type]).map((text) => ({
    text,
    value: (names) => (text.length > 1 ? T(names[text[0]]) : names[text]),
  }));
  if (depth === 0) return leaf;
  const compound = fc.constantFrom(...Object.entries(TEMPLATES[type])).chain(([template, value]) =>
    fc.tuple(...[...template.matchAll(/§(.)/g)].map(([, inner]) => expression(inner, depth - 1))).map((parts) => {
      const texts = parts.map(({ text }) => `(${text})`);
      return {
        text: template.replace(/§./g, () => texts.shift()),
        value: (names) =>
          value(...parts.map((part) => part.value(names)), ...(value.length > parts.length ? [names] : [])),
      };
    }),
  );
  return type === 's' && depth > 2 ? compound : fc.oneof(leaf, { weight: 2, arbitrary: compound });
}

function setting(n) {
  const random = seededRandom(n);
  const dense = (rows, columns) => matrixOf(rows, columns, () => random() / 2);
  const thin = () => matrixOf(n, n, (k) => (k === n + 4 || random() > 0.92 ? random() : 0));
  const symmetric = (a) => plus(a, T(a));
  const constants = { S: thin(), L: symmetric(thin()), D: thin(), C: symmetric(dense(n, n)), Z: dense(n, n) };
  Object.assign(constants, { B: dense(n, 3), N: dense(3, 3), c: dense(n, 1), h: one(0.7) });
  const data = Object.fromEntries(Object.entries(constants).map(([name, a]) => [name, a.to2DArray()]));
  for (const name of ['S', 'L']) data[name] = dataAsJson(fromDense(constants[name].to1DArray(), n));
  const factors = [1, 3].map((p) => ({ kind: 'euclidean', n, p })).concat({ kind: 'euclidean', n: 3, p: n });
  return {
    definition: { manifold: { kind: 'product', factors }, variables: ['x', 'X', 'Y'], data: { ...data, E: EDGES } },
    namesAt: (z) => ({
      ...constants,
      x: matrixOf(n, 1, (k) => z[k]),
      X: matrixOf(n, 3, (k) => z[n + k]),
      Y: matrixOf(3, n, (k) => z[4 * n + k]),
    }),
  };
}

const expectNear = (actual, expected, tolerance, what) =>
  expect(maxAbs(subtract(actual, expected)), what).toBeLessThanOrEqual(tolerance * (1 + maxAbs(expected)));

// At 19 the products are large enough for the dense kernels.
test.each([8, 19])('values and derivatives are those of the expression as written, at size %i', (n) => {
  const { definition, namesAt } = setting(n);
  const [z, v] = [1, 2].map((seed) => scale(0.5, arbitraryVector(7 * n, seed)));
  const others = fc.constantFrom('v', 'T', 'Q', 'M').chain((type) => expression(type, 2));
  const property = fc.property(expression('s', 3), others, (f, g) => {
    const text = `${f.text} and ${g.text}`;
    const { evaluate, constraintCount } = defineProblem({ ...definition, objective: f.text, constraints: [g.text] });
    const [at, y] = [evaluate(z), arbitraryVector(constraintCount, 3)];
    const written = (point) => [f, g].flatMap(({ value }) => value(namesAt(point)).to1DArray());
    const along = (part) => scale(5e5, subtract(part(addScaled(z, 1e-6, v)), part(addScaled(z, -1e-6, v))));
    const gradient = (values) => subtract(values.objectiveGradient(), values.jacobianTranspose(y));
    expectNear([at.objective, ...at.constraints], written(z), 1e-12, text);
    expectNear([dot(at.objectiveGradient(), v), ...at.jacobian(v)], along(written), 1e-7, text);
    expectNear([dot(at.jacobianTranspose(y), v)], [dot(y, at.jacobian(v))], 1e-12, text);
    const product = at.lagrangianHessian(y)(v);
    expectNear(
      product,
      along((point) => gradient(evaluate(point))),
      1e-7,
      text,
    );
    expectNear(at.shaken(seededRandom(0)).lagrangianHessian(y)(v), product, 1e-12, text);
  });
  fc.assert(property, { seed: n, numRuns: 40, endOnFailure: true });
});

// X'*X would be past the limit on entries: each of these compiles only if it is never formed.
const NODES = 5002;
const next = tabulate(NODES, (i) => (i + 1) % NODES);
const ring = fromTriplets(
  NODES,
  NODES,
  [...next.keys()],
  next,
  tabulate(NODES, () => 1),
);

test.each([
  "trace(X * L * X')",
  "trace(L * X' * X)",
  "trace((X' * X) * L')",
  "sum(L .* (X' * X))",
  "4 * inner(G', L / 4)",
  "sum(diag(X * (L * X')))",
  'sum(W .* (1 - G))',
  'sum(2 * v * (1 - G[i, j]) for i, j, v in nonzeros(U))',
  'sumsq(X * (eye(len(U)) - U))',
  'sum(sumsq(W .* sqrt(1 - G), axis=0))',
])('%s needs no n × n matrix', (objective) => {
  const definitions = { W: "U + U'", L: 'diag(sum(W, axis=1)) - W', G: "X' * X" };
  const problem = defineProblem({
    manifold: { kind: 'oblique', n: 2, p: NODES },
    data: { U: dataAsJson(ring) },
    definitions,
    objective,
  });
  // Neighbours stand at right angles, so each edge adds 2.
  const x = tabulate(2 * NODES, (k) => (k % 2 === Math.floor(k / NODES) ? 1 : 0));
  expect(problem.evaluate(x).objective).toBeCloseTo(2 * NODES, 6);
});
