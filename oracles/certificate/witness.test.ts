import { describe, expect, test } from 'vitest';
import { defineProblem, solve } from '../../src/index.ts';
import { along, PATHS } from '../../scripts/testing/oracles/sizes.ts';
import { certify } from './certify.ts';

const problemOf = (n, objective, ...constraints) =>
  defineProblem({ manifold: { kind: 'euclidean', n }, objective, constraints });

/** A lower witness is evaluated afresh, as a reader would. */
function expectLower(problem, { kkt, objective, witness }) {
  const values = problem.evaluate(Float64Array.from(witness.x));
  expect([kkt, witness.kind, witness.objective]).toEqual([false, 'lower', values.objective]);
  expect(values.objective).toBeLessThan(objective);
  expect(Math.min(0, ...values.constraints)).toBeGreaterThan(-1e-12);
}

describe.each(Object.keys(PATHS))('from %s', (path) => {
  const judged = (problem, point, options?) => along(path, () => certify(problem, point, options));

  test.each([
    [
      'a point beside two complementarity constraints',
      problemOf(2, '4 * x[0] + 2 * x[1]', 'x >= 0', '(5 * sqrt(2) - sum(x)) * x[0] <= 0', '(5 - sum(x)) * x[1] <= 0'),
      [1.417194e-8, 7.071068],
    ],
    ['the maximum on a short interval', problemOf(1, '-x', '0 <= x <= 1e-7'), [0]],
    ['the maximum on a short interval far from 0', problemOf(1, '-x', '1 <= x <= 1 + 1e-8'), [1]],
    ['a slope within the last digits of a distant point', problemOf(1, 'sin(x)'), [1e9 + 1.25]],
    ['a variable of huge scale', problemOf(2, '(x[0] - 1e6)^2 + (x[1] / 1e9 - 1)^2'), [1e6, 0]],
    ['a soft variable beside a stiff one', problemOf(2, '1e18 * (x[0] - 1)^2 + x[1]^2'), [1, 0.5]],
    [
      'a fit of tiny height',
      problemOf(2, 'sumsq(x[0] * exp(-([0, 1, 2] - x[1]) .^ 2) - 1e-8 * exp(-([0, 1, 2] - 1) .^ 2))'),
      [1e-8, 1.2],
    ],
    ['a slope beside a curvature of 1e200', problemOf(2, '1e200 * (x[1] - 1)^2 - x[0]^3'), [1, 1]],
    ['a flat minimum, 1% off', problemOf(1, '(x - 1)^4'), [1.01]],
  ])('%s is not certified', (_, problem, x) => {
    const certificate = judged(problem, { x });
    expect(certificate.kkt).not.toBe(true);
    if (certificate.witness?.kind === 'lower') expectLower(problem, certificate);
    else expect(certificate.directionKind).toBe(certificate.kkt === false ? 'descent' : undefined);
  });

  test.each([
    ['a narrow band', problemOf(2, 'x[0]^2 - x[1]^2', '-0.002 <= x[1] <= 0.002'), { x: [0, 0], y: [2e-4, 2e-4] }],
    ['a narrower one', problemOf(1, '-1e8 * x^2', '-1e-4 <= x <= 1e-4'), { x: [0], y: [1e-5, 1e-5] }],
    ['one far from 0', problemOf(1, '-(x - 1)^2', '1 - 1e-9 <= x <= 1 + 1e-9'), { x: [1] }],
    ['a ray between unlike units', problemOf(2, 'x[0] * x[1]', '1e9 * x[0] + 1e-9 * x[1] == 0'), { x: [0, 0] }],
  ])('a saddle in %s is a KKT point, with a direction along which it falls', (_, problem, point) => {
    const { kkt, weakSecondOrder, direction, active } = judged(problem, point);
    expect([kkt, weakSecondOrder, active]).toEqual([true, false, problem.equalities ?? []]);
    const [here, there] = [0, 1e-9].map((t) =>
      problem.evaluate(Float64Array.from(point.x, (at, k) => at + t * direction[k])),
    );
    expect(there.objective).toBeLessThan(here.objective);
  });

  test.each([
    ['a bound', problemOf(1, 'x', 'x >= 0'), [1e-9], [0]],
    ['a quartic', problemOf(2, '(x[0] - 1)^4 + (x[1] - 2)^2'), [1.001, 2], [1, 2]],
    ['a quartic at 0', problemOf(2, '(x[0] + x[1])^2 + (x[0] - x[1])^4'), [5e-4, -5e-4], [0, 0]],
    ['an exact quartic', problemOf(1, '1e9 * (x - 1)^4'), [1], [1]],
    ['a circle of minima', problemOf(2, '(sumsq(x - 1) - 1e-4)^2'), [1.006000001, 1.008], [1.006, 1.008]],
    ['terms that cancel', problemOf(1, 'exp(x) - x'), [1e-17], [0]],
    ['a repeated constraint', problemOf(2, 'x[0] + (x[1] - 1)^2', 'x[0] >= 0', '3 * x[0] >= 0'), [1e-9, 1], [0, 1]],
    [
      'a crowded vertex',
      problemOf(2, 'sum(x)', 'x >= 1', 'sum(x) >= 2', 'x[0] + 2 * x[1] >= 3'),
      [1 + 1e-9, 1 + 2e-9],
      [1, 1],
    ],
    ['constraints that touch', problemOf(2, 'sumsq(x)', 'sumsq(x) >= 1', 'x[0] >= 1'), [1, 2e-6], [1, 0]],
    ['a coordinate that has all but underflowed', problemOf(2, 'x[0] + x[1]^2', 'x[0] >= 0'), [6e-9, -1e-89], [0, 0]],
    ['a face of minima', problemOf(2, 'sum(x)', 'sum(x) >= 2'), [0.5, 1.5 + 1e-9], [0.5, 1.5]],
    [
      'a flat bound, with another far off',
      problemOf(3, '2 * x[0] + x[2]^2', 'x[0] >= 2 * abs(x[1])^3.7', 'sumsq(x) <= 4'),
      [2.957219657895e-9, 5.55804419508114e-8, 1e-120],
      [0, 0, 0],
    ],
    ['a bound that it crosses', problemOf(1, 'x', 'x >= 0'), [-1e-9], [0]],
    ['a constant', problemOf(2, '0 * sum(x)', 'x >= 0'), [0.5, 0], [0.5, 0]],
  ])('a point beside %s is certified, and told how far it is', (_, problem, x, solution) => {
    const { secondOrder, witness, objective } = judged(problem, { x });
    expect([secondOrder, witness.kind, witness.x]).toEqual([true, 'kkt', solution.map((at) => expect.closeTo(at, 6))]);
    expect(witness.distance).toBe(Math.max(...x.map((at, k) => Math.abs(at - witness.x[k]))));
    expect(witness.gap).toBe(objective - problem.evaluate(Float64Array.from(witness.x)).objective);
  });

  test.each([
    ['where the slope is infinite', problemOf(1, 'sqrt(x)', '0 <= x <= 10'), [1e-17]],
    ['at a cusp', problemOf(2, '-x[0]', '(1 - x[0])^3 >= x[1]', 'x[1] >= 0'), [1 - 1e-9, 0]],
  ])('a minimum %s has no witness either way', (_, problem, x) => {
    const { kkt, direction } = judged(problem, { x });
    expect([kkt, direction]).toEqual([null, undefined]);
  });
});

test('a function of the basis is refused on a Grassmannian', () => {
  const problem = defineProblem({ manifold: { kind: 'grassmann', n: 2, p: 2 }, objective: 'X[0, 0]' });
  expect(certify(problem, { x: [1, 0, 0, 1] })).toMatchObject({
    weakSecondOrder: false,
    reason: expect.stringContaining('Not a function of the subspace'),
  });
});

test('a supplied gradient is checked at the point that is certified', async () => {
  const problem = problemOf(1, { value: ([x]) => (x - 1) ** 2, gradient: ([x]) => [2 * (x < 3 ? x - 2 : x - 1)] });
  for (const x of [10, 9, 8]) problem.evaluate(Float64Array.of(x)).objectiveGradient();
  expect(() => certify(problem, { x: [2] })).toThrow(/gradient is wrong/);
  await expect(solve(problem, { start: { x: [10] } }).then((answer) => certify(problem, answer))).rejects.toThrow(
    /gradient is wrong/,
  );
});

test.each([
  ['a square', (x) => x * x - 2 * x + 1, (x) => 2 * x - 2, 1e-9],
  ['a quartic', (x) => x ** 4 - 4 * x ** 3 + 6 * x * x - 4 * x + 1, (x) => 4 * (x - 1) ** 3, 1e-3],
  ['an offset', (x) => (x - 1) ** 2 + 1e6 - 1e6, (x) => 2 * (x - 1), 1e-8],
])('a right gradient is not accused near the minimum of %s', (_, value, slope, spread) => {
  const problem = problemOf(1, { value: ([x]) => value(x), gradient: ([x]) => [slope(x)] });
  for (let k = -10; k <= 10; k++) expect(certify(problem, { x: [1 + (k * spread) / 10] }).secondOrder).toBe(true);
});

test('no point on the way to a vertex without multipliers is certified', () => {
  const problem = problemOf(
    2,
    '4 * x[0] + 2 * x[1]',
    'x >= 0',
    '(5 * sqrt(2) - sum(x)) * x[0] <= 0',
    '(5 - sum(x)) * x[1] <= 0',
  );
  const refused = certify(problem, { x: [1.417194e-8, 7.071068] });
  expectLower(problem, refused);
  expect(refused.witness.gap).toBeGreaterThan(1);
  const verdicts = [];
  for (let power = -16; power <= -4; power += 0.5)
    for (const ratio of [-1, 0, 1, 10])
      verdicts.push(certify(problem, { x: [10 ** power, 5 * Math.SQRT2 + ratio * 10 ** power] }).kkt);
  expect(verdicts).not.toContain(true);
});

test.each([
  ['1e200 * x[0] == 1e9', [0.5, 0]],
  ['-1 / x[0] >= 0', [1e-9, 0]],
])('no steepness excuses a violation of %s', (constraint, x) => {
  expect(certify(problemOf(2, 'x[1]', constraint), { x }).feasible).toBe(false);
});

test.each([
  ['a saddle in a band that a flat variable shares', ['x[1]^4 - (x[0] - 1)^2', '0 <= sum(x) <= 2'], [1, 1e-30]],
  ['a constraint that has underflowed', ['sin(x[1]) - exp(x[0])', '(x[0] - x[1])^2 >= 0'], [0, 1e-300]],
  ['a slope at 0 beside a huge curvature', ['1e200 * (x[0] - 1)^2 + (x[0] - x[1])^2'], [1, 0]],
])('extreme scales do not certify %s', (_, [objective, ...constraints], x) => {
  expect(certify(problemOf(2, objective, ...constraints), { x }).weakSecondOrder).not.toBe(true);
});
