import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { defineProblem, solve } from '../../src/index.ts';
import { certify } from './certify.ts';

const flat = (n) => ({ kind: 'euclidean', n });
const problemOf = (n, objective, ...constraints) => defineProblem({ manifold: flat(n), objective, constraints });
const advised = ({ reason }) => Number(/--tolerance (\S+)\.$/.exec(reason)[1]);

describe('a nested formula is allowed the rounding that it has', () => {
  const A = [20, 19, 19, 20];
  test.each(['-log(exp(-trace(inv(X)*A))/det(X))', 'trace(inv(X)*A) + logdet(X)'])('%s', (objective) => {
    const problem = defineProblem({
      manifold: { kind: 'spd', n: 2 },
      data: { A: [A.slice(0, 2), A.slice(2)] },
      objective,
    });
    const refused = certify(problem, { x: [21, 20, 20, 21] });
    expect(refused).toMatchObject({ kkt: false, directionKind: 'descent', tolerance: expect.closeTo(1e-6, 8) });
    expect(certify(problem, { x: A })).toMatchObject({ secondOrder: true, objective: expect.closeTo(5.66356, 5) });
  });

  test('a fit of two gamma densities, after problem 70 of Hock and Schittkowski', async () => {
    const density = (a, rate) =>
      `sqrt(${a} / (2 * pi)) / (1 + 1 / (12 * ${a})) * ${rate}^${a} * (t .^ (${a} - 1)) .* exp(${a} * (1 - ${rate} * t))`;
    const problem = defineProblem({
      manifold: flat(4),
      data: { t: [0.013, 0.13, 0.26, 0.52, 0.78, 1.04, 1.57, 2.35] },
      definitions: { b: 'x[2] + x[3] * (1 - x[2])' },
      objective: `sumsq(x[2] * ${density('x[1]', 'b')} + (1 - x[2]) * ${density('x[0]', '(b / x[3])')} - 2 * t .* exp(-2 * t))`,
      constraints: ['1e-5 <= x <= [100, 100, 1, 100]'],
    });
    const certificate = certify(problem, { x: [10, 4, 0.3, 2] });
    expect(certificate).toMatchObject({ kkt: false, directionKind: 'descent', tolerance: expect.closeTo(1e-6, 8) });
  });
});

// f = a·(x₀ − p)² + b·(x₁ − q)² over x₀ ≥ 0: a minimum for b > 0 and a saddle for b < 0, at (max(p, 0), q).
const WRITINGS = {
  plain: ({ text }) => text,
  nested: ({ text }) => `log(exp(-log(det(inv([exp((${text}) / 9), 1; 0, 1]))))) * 9`,
  'through tanh': ({ text }, k) => `atanh(tanh(${text} + ${k}))`,
  cancelling: ({ text }, k) => `1e${k} * sumsq(x + 1) + (${text}) - 1e${k} * ((x[0] + 1)^2 + (x[1] + 1)^2)`,
  offset: ({ text }, k) => `(${text} + 1e${k}) - 1e${k}`,
  rescaled: ({ text }, k) => `1e${k - 10} * (${text})`,
  polynomial: ({ a, b, p, q }, k) => ({
    polynomial: [
      [10 ** k, 1, 1],
      [a, 0, 0],
      [-2 * a * p, 0],
      [b, 1, 1],
      [10 ** k, 1],
      [-2 * b * q, 1],
      [-(10 ** k), 1],
      [-(10 ** k), 1, 1],
    ],
  }),
  code:
    ({ value }, k) =>
    (x) =>
      value(x) + 10 ** k - 10 ** k,
  'code with a gradient': ({ value, a, b, p, q }, k) => ({
    value,
    gradient: (x) => [2 * a * (x[0] - p), 2 * b * (x[1] - q)].map((slope) => slope + 10 ** k - 10 ** k),
  }),
};

test.each(Object.keys(WRITINGS))('no verdict is wrong, and all are given while rounding is small: %s', (writing) => {
  const cases = fc.record({
    a: fc.constantFrom(0.5, 1, 3),
    b: fc.constantFrom(-1, 0.25, 2),
    p: fc.constantFrom(-1, 0.3, 1.5),
    q: fc.constantFrom(-0.7, 0, 1.1),
    moved: fc.constantFrom(0, 0, 0.01, 0.5),
    k: fc.integer({ min: 0, max: writing === 'through tanh' ? 12 : 20 }),
  });
  const property = fc.property(cases, ({ a, b, p, q, moved, k }) => {
    const text = `${a} * (x[0] - ${p})^2 + ${b} * (x[1] - ${q})^2`;
    const value = (x) => a * (x[0] - p) ** 2 + b * (x[1] - q) ** 2;
    const objective = WRITINGS[writing]({ text, value, a, b, p, q }, k);
    const problem = defineProblem({
      manifold: flat(2),
      objective,
      constraints: ['x[0] >= 0'],
      checkDerivatives: false,
    });
    const { kkt, secondOrder } = certify(problem, { x: [Math.max(p, 0), q + moved] });
    const mayAbstain = k > 4 && !['plain', 'nested'].includes(writing) ? [null] : [];
    expect([moved === 0, ...mayAbstain]).toContain(kkt);
    expect([moved === 0 && b > 0, ...mayAbstain]).toContain(secondOrder);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test('no point is called KKT if a step along one variable visibly lowers the objective', () => {
  const exponent = (min, max) => fc.integer({ min, max }).map((k) => 10 ** k);
  const digits = fc.constantFrom(6, 8, 17);
  const property = fc.property(exponent(0, 14), exponent(0, 9), exponent(-2, 0), digits, (stiff, wide, off, shown) => {
    const problem = problemOf(2, `${stiff} * (x[0] - pi)^2 + (x[1] / ${wide} - ${off})^2`);
    // Moving x₁ to wide·off lowers the objective by off².
    expect(certify(problem, { x: [Number(Math.PI.toPrecision(shown)), 0] }).kkt).not.toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test.each([
  ['a stiff minimum, to six digits', '1e7 * (x[0] - pi)^2 + x[1]^2', [3.14159, 0], true, true],
  ['a stiff saddle, to six digits', '1e7 * (x[0] - pi)^2 - x[1]^2', [3.14159, 0], true, false],
  ['a steep circular valley, to six digits', '1e6 * (sumsq(x) - 1)^2', [0.540302, 0.841471], true, true],
  [
    'a tiny objective, short of its minimum',
    '1e-8 * (100 * (x[1] - x[0]^2)^2 + (1 - x[0])^2)',
    [0.98, 0.9604],
    false,
    false,
  ],
  ['a tiny objective with huge slopes nearby', '1e-9 * exp(30 * x[0])', [0, 0], false, false],
  ['a very flat minimum', 'sum(x .^ 8)', [0.001, 0], true, true],
  ['a point far up its side', 'sum(x .^ 8)', [0.05, 0], null, null],
  ['a huge objective', '1e12 * (sumsq(x - 0.1) + sumsq(x - 0.5))', [0.3, 0.3], true, true],
  ['a curvature lost beside a huge one', '1e18 * sum(x)^2 - (x[0] - x[1])^2', [0, 0], true, false],
  ['code that loses one of its variables', (x) => x[0] ** 2 + 1e17 - 1e17 + x[1] ** 2, [1, 0], null, null],
  ['a wave finer than the numbers', 'sin(x[0]) + x[1]^2', [1e16, 0], true, null],
])('%s', (_, objective, x, kkt, secondOrder) => {
  expect(certify(problemOf(2, objective), { x })).toMatchObject({ kkt, secondOrder });
});

test.each([
  ['an expression', '(x - 1 + 1e17) - 1e17'],
  ['code', (x) => x[0] - 1 + 1e17 - 1e17],
])('a violation that rounding hides in %s leaves feasibility undecided', (_, constraint) => {
  expect(certify(problemOf(1, 'x^2', constraint), { x: [0] })).toMatchObject({ feasible: null, kkt: null });
});

test.each([
  ['varies on a short scale', (x) => x[0] * Math.log(x[0] / 0.004) - x[0], 0.004],
  ['is flat nearby', (x) => Math.max(0, Math.abs(x[0]) - 2) ** 3, 0.5],
  ['jumps on one side', (x) => (x[0] > 1.1 ? 50 : (x[0] - 1) ** 2), 1],
  ['has a pole on each side', (x) => 1 / (x[0] - 0.9) + 1 / (1.1 - x[0]), 1],
])('code stays decided if it %s', (_, objective, x) => {
  expect(certify(problemOf(1, objective), { x: [x] }).secondOrder).toBe(true);
});

test('a point across its bound is certified only while it agrees to seven digits', () => {
  const [near, far] = [2e-8, 6e-7].map((by) =>
    certify(problemOf(1, '1000 * x', 'x >= 1'), { x: [1 - by * Math.SQRT2] }),
  );
  expect([near.secondOrder, near.witness.x]).toEqual([true, [1]]);
  expect([far.kkt, far.direction, advised(far)]).toEqual([false, [1], 8.5e-4]);
});

test('each direction does what is said of it, and each advised tolerance is enough', () => {
  const offset = fc
    .tuple(fc.constantFrom(-1, 0, 1), fc.integer({ min: -9, max: 0 }))
    .map(([s, k]) => s * Math.SQRT1_2 * 10 ** k);
  const kinds = new Set();
  const property = fc.property(fc.tuple(offset, offset), fc.constantFrom(1, 1e3), (offsets, factor) => {
    const problem = problemOf(2, `${factor} * (x[0] + (x[1] - 3)^2)`, 'x[0] >= 1', 'x[1] <= x[0]^0.2');
    const x = Float64Array.from(offsets, (move) => 1 + move);
    const certificate = certify(problem, { x });
    if (certificate.kkt) return;
    const { direction, directionKind, active } = certificate;
    kinds.add(directionKind);
    if (certificate.reason.includes('--tolerance')) {
      kinds.add('advice');
      expect(certify(problem, { x }, { tolerance: advised(certificate) }).kkt).toBe(true);
    }
    if (!direction) return;
    const [here, there] = [0, 1e-7].map((t) => problem.evaluate(x.map((entry, k) => entry + t * direction[k])));
    const least = ({ constraints }) => Math.min(...constraints);
    if (directionKind === 'feasibility') return void expect(least(there)).toBeGreaterThan(least(here));
    expect(there.objective).toBeLessThan(here.objective);
    for (const i of active) expect(there.constraints[i]).toBeGreaterThan(here.constraints[i] - 1e-13);
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
  expect(kinds).toEqual(new Set(['feasibility', 'descent', 'advice']));
});

test('solve converges on a nested formula, and never on a gradient that rounding has erased', async () => {
  const start = { x: [3] };
  const nested = await solve(problemOf(1, 'log(exp(log(exp((x - 1)^2))))'), { start });
  expect([nested.status, nested.x[0]]).toEqual(['converged', expect.closeTo(1, 7)]);
  const erased = [
    {
      polynomial: [
        [1e20, 0],
        [1, 0, 0],
        [-1e20, 0],
      ],
    },
    (x) => x[0] ** 2 + 1e18 - 1e18,
  ];
  for (const objective of erased) {
    expect(await solve(problemOf(1, objective), { start })).toMatchObject({
      status: 'stalled',
      reason: expect.stringContaining('rounding hides'),
    });
  }
});
