import { describe, expect, test } from 'vitest';
import { problemFixtures } from '../../properties/fixtures/load.ts';
import { compilePolynomials } from '../../src/functions/polynomial.ts';
import { defineProblem } from '../../src/index.ts';
import { certify } from './certify.ts';

const flat = (n) => ({ kind: 'euclidean', n });
const problemOf = (manifold, objective, ...constraints) => defineProblem({ manifold, objective, constraints });
const near = (values, digits = 7) => values.map((value) => expect.closeTo(value, digits));

/** Feasible, KKT, LICQ, strict complementarity, wSOSP and SOSP, as y, n or ?. */
const verdicts = ({ feasible, kkt, licq, strictComplementarity, weakSecondOrder, secondOrder }) =>
  [feasible, kkt, licq, strictComplementarity, weakSecondOrder, secondOrder]
    .map((v) => (v === null ? '?' : v ? 'y' : 'n'))
    .join('');

describe.each(problemFixtures())('$name', ({ problem: stored, start, solutions: [{ x, y, active, minCurvature }] }) => {
  const problem = compilePolynomials(stored);

  test('the stored answer is an SOSP, with its multipliers and curvature', () => {
    const certificate = certify(problem, { x });
    expect(verdicts(certificate)).toBe('yyyyyy');
    expect(certificate).toMatchObject({ active, y: near(y), warnings: [] });
    expect(certificate.minCurvature).toEqual(typeof minCurvature === 'number' ? expect.closeTo(minCurvature, 7) : null);
  });

  test.each(['toPrecision', 'toFixed'])('and still is after %s(6)', (method) => {
    const round = (values) => values.map((value) => Number(value[method](6)));
    for (const point of [{ x: round(x) }, { x: round(x), y: round(y) }]) {
      const certificate = certify(problem, point);
      expect([verdicts(certificate), certificate.active]).toEqual(['yyyyyy', active]);
    }
  });

  test('the start is refused, with a direction along which the objective falls', () => {
    const { weakSecondOrder, direction, directionKind } = certify(problem, { x: start });
    expect([weakSecondOrder, directionKind]).toEqual([false, 'descent']);
    const objectiveAt = (t) =>
      problem.evaluate(Float64Array.from(start, (value, k) => value + t * direction[k])).objective;
    expect(objectiveAt(1e-6)).toBeLessThan(objectiveAt(0));
  });
});

const gouldToint = (factor) =>
  problemOf(flat(4), `${factor} * (x' * x - 1.5 * dot([-3, 1, 1, 1], x)^2 / 12) / 2`, 'x >= 0');

test.each([1e-9, 1, 1e9])("Gould and Toint's point is a wSOSP and no SOSP, at scale %d", (factor) => {
  const certificate = certify(gouldToint(factor), { x: [0, 0, 0, 0] });
  expect([verdicts(certificate), certificate.direction]).toEqual(['yyynyn', near([1, 0, 0, 0])]);
  expect(certify(gouldToint(factor), { x: [0.3, 0.3, 0.3, 0.3] }).kkt).toBe(false);
});

test.each([1e-7, 1e-9, 1e-13])('and so is the central path beside it, at μ = %d', (mu) => {
  const x = Array(4).fill(Math.sqrt(mu));
  for (const point of [{ x }, { x, y: x }]) expect(verdicts(certify(gouldToint(1), point))).toBe('yyynyn');
});

test.each([
  ['a copositive form that is not convex', problemOf(flat(2), 'x[0] * x[1]', 'x >= 0'), [0, 0], 'yyynyy'],
  ['a saddle', problemOf(flat(2), 'x[0] - x[1]^2', 'x[0] >= 0'), [0, 0], 'yyyynn'],
  ['a very shallow saddle', problemOf(flat(2), 'x[0]^2 - 1e-9 * x[1]^2'), [0, 0], 'yyyynn'],
  ['a maximum that only the manifold curves', problemOf({ kind: 'sphere', n: 2 }, 'x[0]'), [1, 0], 'yyyynn'],
  ['negative curvature that a multiplier blocks', problemOf(flat(1), 'x - x^2', 'x >= 0'), [0], 'yyyyyy'],
  ['a multiplier that would be negative', problemOf(flat(1), '-x', 'x >= 0'), [0], 'ynynnn'],
  ['a minimum at a cusp', problemOf(flat(2), '-x[0]', '(1 - x[0])^3 >= x[1]', 'x[1] >= 0'), [1, 0], 'y?n???'],
  [
    'a repeated constraint at a saddle',
    problemOf(flat(2), 'x[0] - x[1]^2', 'x[0] >= 0', '2 * x[0] >= 0'),
    [0, 0],
    'yyn?nn',
  ],
  ['multipliers that disagree', problemOf(flat(2), 'x[0]', 'x[0] + x[1]^2', 'x[0] - x[1]^2'), [0, 0], 'yyn???'],
  ['a kink', problemOf(flat(1), 'abs(x)'), [0], 'y?????'],
  ['an infinite Hessian', problemOf(flat(1), 'x + x^1.5', 'x >= 0'), [0], 'yyyy??'],
  ['an undefined objective', problemOf(flat(1), 'log(x)'), [-1], 'yn?nnn'],
  ['a slope far out', problemOf(flat(1), '-x'), [1.4757395258967641e20], 'ynynnn'],
  ['a violated constraint of tiny scale', problemOf(flat(1), 'x^2', '1e-9 * (x - 1)'), [0], 'nnynnn'],
  ['a point a little off its sphere', problemOf({ kind: 'sphere', n: 2 }, 'x[0]'), [-1.001, 0], 'nnynnn'],
  ['thousands of coordinates', problemOf(flat(4000), 'sumsq(x)', 'x[0] >= 0'), Array(4000).fill(0), 'yyynyy'],
])('%s', (_, problem, x, expected) => {
  expect(verdicts(certify(problem, { x }))).toBe(expected);
});

test('a violated constraint is named, with the way back', () => {
  const certificate = certify(problemOf(flat(2), 'sum(x)', 'x >= 0'), { x: [1, -0.5] });
  expect(certificate).toMatchObject({ feasible: false, direction: [0, 1], directionKind: 'feasibility' });
  expect(certificate.reason).toContain('Constraint 1 (constraints[0] "x >= 0", entry [1]) is -0.5');
});

test('given multipliers are judged as given, and a stated tolerance as stated', () => {
  const problem = problemOf(flat(1), 'x', 'x >= 0');
  expect(certify(problem, { x: [0], y: [-1] })).toMatchObject({
    kkt: false,
    residual: expect.closeTo(Math.sqrt(5), 12),
    reason: expect.stringContaining('leave out y'),
  });
  expect([1e-8, 1e-10].map((tolerance) => certify(problem, { x: [1e-9], y: [1] }, { tolerance }).kkt)).toEqual([
    true,
    false,
  ]);
});

test('a witness on the cone mixes a degenerate direction with a free one', () => {
  const { direction } = certify(problemOf(flat(2), 'x[0] * x[1]', 'x[:1] >= 0'), { x: [0, 0] });
  expect(direction).toEqual(near([Math.SQRT1_2, -Math.SQRT1_2]));
});

test('only a function that depends on the basis of a subspace is refused', () => {
  const reasonFor = (p, objective, constraint) =>
    certify(problemOf({ kind: 'grassmann', n: 3, p }, objective, constraint), {
      x: p === 1 ? [1, 0, 0] : [1, 0, 0, 1, 0, 0],
    }).reason;
  const invariant = "(X * X')[2, 2]";
  expect(reasonFor(2, invariant, `${invariant} <= 1`)).toBeUndefined();
  expect(reasonFor(2, 'X[2, 0]^2', `${invariant} <= 1`)).toContain('subspace: the objective.');
  expect(reasonFor(1, invariant, 'X[0] >= 0')).toContain('subspace: constraint 0.');
});

test('a nearly singular point is not certified on the strength of its rounding', () => {
  const problem = problemOf({ kind: 'spd', n: 2 }, '1e-6 * X[0, 0] + 1e3 * X[1, 1]');
  expect(certify(problem, { x: [1e5, 0, 0, 1e-9] }).kkt).not.toBe(true);
});

test('judges feasibility where a gradient is not finite, and keeps the multipliers that it was given', () => {
  const problem = defineProblem({
    manifold: { kind: 'euclidean', n: 2 },
    objective: 'sqrt(x[0])',
    constraints: ['x[1] >= 1'],
  });
  expect(certify(problem, { x: [0, 2], y: [3] })).toMatchObject({ feasible: true, y: [3], multipliers: 'given' });
  expect(certify(problem, { x: [0, 0] })).toMatchObject({ feasible: false, kkt: false, multipliers: 'estimated' });
});

test('the bound of a minimax problem may be all error', () => {
  const bounds = ['-x[2] <= 10 * (x[1] - x[0]^2) <= x[2]', '-x[2] <= 1 - x[0] <= x[2]'];
  const problem = problemOf(flat(3), 'x[2]', ...bounds);
  expect([2e-9, 2e-3].map((t) => certify(problem, { x: [1, 1, t] }).kkt)).toEqual([true, false]);
});

test('an equality that only defines a variable has the multiplier 0', () => {
  // The last state of a control problem costs nothing. The rest is u² + (1.1 − u/10)², which is least at 11/101.
  const problem = problemOf(flat(5), 'sumsq(x[:4])', 'x[3:] == x[2:4] + (x[2:4]^2 - x[:2]) / 10', 'x[2] == 1');
  const state = 110 / 101;
  const certificate = certify(problem, { x: [11 / 101 + 1e-12, 1e-12, 1, state, state + state ** 2 / 10] });
  expect([verdicts(certificate), certificate.witness.y[1]]).toEqual(['yyyyyy', 0]);
});

test('a minimum of the sixth order is found beside one of the second', () => {
  const problem = problemOf(flat(2), '(x[0] - 2)^2 + (x[1] - 1)^6');
  expect(certify(problem, { x: [2, 1.001] })).toMatchObject({ weakSecondOrder: true, witness: { x: near([2, 1]) } });
});
