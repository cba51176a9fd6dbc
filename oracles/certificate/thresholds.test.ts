// A point just inside, and one just outside, each threshold that docs/certificates.md states.
import { describe, expect, it } from 'vitest';
import { along, limited } from '../../scripts/testing/oracles/sizes.ts';
import { defineProblem } from '../../src/index.ts';
import { dot } from '../../src/linalg/vector.ts';
import { DENSE, LANCZOS } from '../measure/tolerance.ts';
import { certify, certifyBasis } from './certify.ts';
import { CONE_BUDGET } from './cone.ts';
import { toleranceForAnswer } from './thresholds.ts';

const problemOf = (manifold, objective, ...constraints) =>
  defineProblem({
    manifold: typeof manifold === 'number' ? { kind: 'euclidean', n: manifold } : manifold,
    objective,
    constraints,
  });
/** With all their digits, so that none is excused as rounded. */
const EITHER_SIDE = [0.97, 1.03].map((factor) => factor * (1 + 1e-6 * Math.PI));
const CIRCLE = { kind: 'sphere', n: 2 };

it.each([
  ['0.3% of a coordinate', 'kkt', 3e-3, problemOf(2, '(x[0] - 5)^4 + (x[1] - 1)^2'), (d) => [5 + 5 * d, 1]],
  ['1e-6 of the objective', 'kkt', Math.sqrt(5e-7), problemOf(1, '(x - 1)^2'), (d) => [1 + d]],
  ['1e-6 of it, by a slope', 'kkt', 1e-7 / 2, problemOf(1, '20 * x', 'x >= 0.1'), (d) => [0.1 + d]],
  ["9e-6 of the Lagrangian's terms", 'kkt', 1.8e-5, problemOf(1, '1e-3 * x', 'x >= 1'), (d) => [1 + d]],
  ['seven digits, however stiff', 'kkt', 3e-7, problemOf(1, '1e12 * (x - 3)^2'), (d) => [3 + d]],
  ['half a slack', 'kkt', 5e-5, problemOf(1, '(x - 1)^2', 'x <= 1.0001'), (d) => [1 + d]],
  ['9e-5 of a unit, at 0', 'kkt', 9e-5, problemOf(2, 'x[0]^2 + (x[1] - 1)^2'), (d) => [d, 1]],
  ['a stated residual', 'kkt', 5e-5, problemOf(1, '(x - 1)^2'), (d) => [1 + d], 1e-4],
  ['a small one', 'kkt', 5e-10, problemOf(1, '(x - 1)^2'), (d) => [1 + d], 1e-9],
  ['three times its root', 'kkt', 0.03, problemOf(1, '1e-6 * (x - 0.1)^2'), (d) => [0.1 + d], 1e-4],
  ['a violation of 1e-6', 'feasible', 1e-6, problemOf(1, 'x', 'x >= 1'), (d) => [1 - d]],
  ['one of 0.3% of the point', 'feasible', 3e-3, problemOf(2, 'x[1]', '1e-9 * x[0] >= 1e-9'), (d) => [1 - d, 1]],
  ['a stated one', 'feasible', 1e-3, problemOf(1, 'x^2', 'x == 1'), (d) => [1 + d], 1e-3],
  ['one where there is no gradient', 'feasible', 1e-6, problemOf(2, 'sqrt(x[1])', 'x[0] == 1'), (d) => [1 + d, 0]],
  ['1e-6 off the manifold', 'feasible', 1e-6, problemOf(CIRCLE, '-x[0]'), (d) => [1 + d, 0]],
  ['a stated distance off it', 'feasible', 1e-3, problemOf(CIRCLE, '-x[0]'), (d) => [1 + d, 0], 1e-3],
])('%s decides whether it is %s', (_, verdict, threshold, problem, pointAt, tolerance?) => {
  const [inside, outside] = EITHER_SIDE.map((side) =>
    certify(problem, { x: pointAt(side * threshold) }, { tolerance }),
  );
  expect([inside[verdict], outside[verdict] === true]).toEqual([true, false]);
});

it('lets given multipliers be off by 0.3% of the terms, unless a tolerance is stated', () => {
  const passes = (off, options?) => certify(problemOf(1, 'x', 'x >= 0'), { x: [0], y: [1 + off] }, options).kkt;
  expect([passes(5.9e-3), passes(6.2e-3), passes(2e-4, { tolerance: 1e-4 })]).toEqual([true, false, false]);
});

it('reports each stage before the next, with the curvature in the units of the user', () => {
  const stages = [];
  const problem = problemOf(3, 'x[0] + 3 * (x[1] - 1)^2 + 2e-8 * (x[2] - 1e4)^2', 'x[0] >= 0');
  const { minCurvature, curvatureBound } = certify(
    problem,
    { x: [0, 1, 1e4] },
    { observe: (stage) => stages.push(stage) },
  );
  expect(stages.map(({ feasible, kkt, secondOrder }) => [feasible, kkt, secondOrder])).toEqual([
    [true, null, null],
    [true, true, null],
  ]);
  expect([minCurvature / 4e-8, curvatureBound]).toEqual([expect.closeTo(1, 6), undefined]);
});

it('gives the curvature and the active set of a point that it refuses', () => {
  expect(certify(problemOf(2, 'x[0] - 9 * x[0]^2 + 3 * x[1]^2', 'x[0] >= 0'), { x: [0, 1] })).toMatchObject({
    kkt: false,
    active: [0],
    minCurvature: 6,
    reason: expect.stringMatching(/^A feasible point is lower by [23]/),
  });
});

it('mends the worst of constraints that contradict each other', () => {
  const { direction, reason } = certify(problemOf(1, 'x', 'x >= 1', 'x <= -3'), { x: [0] });
  expect([direction, reason]).toEqual([[-1], expect.stringMatching(/^Constraint 1 .* is -3, below 0\. In all, 2/)]);
});

it('certifies one basis of a subspace only if it is asked to', () => {
  const problem = problemOf({ kind: 'grassmann', n: 2, p: 1 }, '-X[0]');
  expect([certify, certifyBasis].map((judge) => judge(problem, { x: [1, 0] }).secondOrder)).toEqual([false, true]);
});

/** With other limits on the work, which put a small problem where a large one would be. */
describe.each(['matrices', 'products alone'])('the critical cone at 0, from %s', (path) => {
  // The least over x₂ is x₀² + x₁² + a·x₀x₁ − b·(x₀ + x₁)².
  const judged = (a, b) => {
    const objective = `x[0]^2 + x[1]^2 + ${a} * x[0] * x[1] + x[2]^2 + 2 * sqrt(${b}) * x[2] * (x[0] + x[1])`;
    return along(path, () => certify(problemOf(3, objective, 'x[:2] >= 0'), { x: [0, 0, 0] }));
  };

  it('is searched through the best completion of each move', () => {
    const [inside, outside] = [0.99, 1.01].map((b) => judged(9, b));
    expect([inside.secondOrder, outside.weakSecondOrder, outside.secondOrder]).toEqual([true, true, false]);
    const [first, second, free] = outside.direction;
    expect([Math.min(first, second), Math.max(first, second), free]).toEqual(
      [0, 0.707, -0.707].map((v) => expect.closeTo(v, 2)),
    );
    expect(outside.reason).toMatch(/lies in the critical cone, .* curvature -0\.00998\./);
  });

  it('is undecided once the faces are used up', () => {
    expect(limited(CONE_BUDGET, { faces: 1 }, () => judged(9, 0.5))).toMatchObject({
      weakSecondOrder: true,
      secondOrder: null,
      reason: expect.stringMatching(/^With 2 degenerate constraints/),
    });
    expect([7, 24].map((work) => limited(CONE_BUDGET, { work }, () => judged(9, 0.5).secondOrder))).toEqual([
      null,
      true,
    ]);
  });
});

it('says what products leave open, unless the matrix can be written out', () => {
  const weights = Array.from({ length: 40 }, (_, k) => k + 1);
  const [problem, x] = [problemOf(40, `dot([${weights}], x .* x) / 2`), Array(40).fill(0)];
  const judged = (entries) =>
    along('products alone', () =>
      limited(DENSE, { entries }, () => limited(LANCZOS, { most: 3 }, () => certify(problem, { x }))),
    );
  expect(judged(0)).toMatchObject({
    kkt: true,
    weakSecondOrder: null,
    reason: expect.stringMatching(/only between -\S+ and \d/),
  });
  expect(judged(1e4)).toMatchObject({ secondOrder: true, curvatureBound: { value: expect.closeTo(0, 10) } });
  const { minCurvature, curvatureBound } = along('products alone', () => certify(problem, { x }));
  expect([minCurvature, curvatureBound.risk]).toEqual([expect.closeTo(1, 5), 1e-6]);
  expect([curvatureBound.value >= -1e-8, curvatureBound.value <= 1 + 1e-9]).toEqual([true, true]);
});

it('warns without LICQ, and then judges the given multipliers', () => {
  // Hess L along x₁ is 2·(y₁ − y₀).
  const problem = problemOf(2, 'x[0]', 'x[0] + x[1]^2', 'x[0] - x[1]^2');
  const warnings = [expect.stringMatching(/^Without LICQ/)];
  expect([0.4, 0.6].map((share) => certify(problem, { x: [0, 0], y: [share, 1 - share] }))).toMatchObject([
    { secondOrder: true, minCurvature: expect.closeTo(0.4), strictComplementarity: true, warnings },
    { secondOrder: false, minCurvature: expect.closeTo(-0.4), directionKind: 'curvature', warnings },
  ]);
});

it('takes a tolerance for an answer only if it is above the default', () => {
  expect([undefined, 1e-7, 1e-5].map((asked) => toleranceForAnswer(asked))).toEqual([undefined, undefined, 1e-5]);
});

it.each([1e-9, 1e9])('tells a multiplier of 0 from a small one, for a constraint times %d', (factor) => {
  const degenerate = (slope) => {
    const problem = problemOf(1, `(x - 1)^2 + ${slope} * x`, `${factor} * (x - 1) >= 0`);
    return certify(problem, { x: [1] }).degenerate;
  };
  expect([1e-14, 1e-11].map(degenerate)).toEqual([[0], []]);
});

it('counts the distance off the manifold in a stated residual alone, and says when there is no Hessian', () => {
  const residual = (options?) => certify(problemOf(CIRCLE, '-x[0]'), { x: [1 + 5e-7, 0] }, options).residual;
  expect([residual(), residual({ tolerance: 1e-6 })]).toEqual([0, expect.closeTo(5e-7, 12)]);
  expect(certify(problemOf(1, 'x + x^1.5', 'x >= 0'), { x: [0] }).reason).toMatch(/no finite Hessian/);
});

it.each([-3, 3])('from products, a curvature of %d lies between its bounds, in whatever units', (least) => {
  for (const unit of [1e-3, 1e3]) {
    const problem = problemOf(2, `5 * (x[0] - 1)^2 + ${least / 2} * (x[1] / ${unit} - 1)^2`);
    const { minCurvature, curvatureBound } = along('products alone', () => certify(problem, { x: [1, unit] }));
    const exact = Math.min(10, least / unit ** 2);
    expect(Math.sign(minCurvature)).toBe(Math.sign(least));
    if (least < 0) expect(minCurvature).toBeGreaterThanOrEqual(exact * (1 + 1e-9));
    else expect(curvatureBound.value).toBeLessThanOrEqual(exact * (1 + 1e-9));
  }
});

it('holds the tighter of two constraints with one gradient, in either order', () => {
  for (const [gap, off] of [1e-5, 1e-7, 1e-9].flatMap((gap) => [3e-8, 1e-9].map((off) => [gap, off])))
    for (const order of [
      [0, 1],
      [1, 0],
    ]) {
      const problem = problemOf(2, 'sumsq(x)', ...order.map((k) => [`sum(x) >= ${2 - gap}`, '2 * sum(x) >= 4'][k]));
      expect(certify(problem, { x: [1 + Math.PI * off, 1 + Math.E * off] })).toMatchObject({
        kkt: true,
        active: [order.indexOf(1)],
      });
    }
});

it('certifies a vertex whose coordinates differ by many powers of ten', () => {
  expect(certify(problemOf(2, 'x[0] + 1e-9 * x[1]', 'x >= [1, 1e9]'), { x: [1, 1e9] }).secondOrder).toBe(true);
});

it('excuses a violation by the digits of a unit only beside a witness', () => {
  const feasible = (objective) =>
    certify(problemOf(2, `${objective} + (x[1] - 1)^2`, '1e3 * x[0] >= 0'), { x: [-1e-8 * Math.PI, 1] }).feasible;
  expect(['(x[0] + 1)^2', '(x[0] - 1)^2'].map(feasible)).toEqual([true, false]);
});

it('takes a gradient that is normal to the manifold for 0, even if code gives it without rounding', () => {
  const a = [1, 2, 3].map((entry) => entry / Math.sqrt(14));
  const touching = { value: (x) => 1 - dot(a, x), gradient: () => a.map((entry) => -entry), hessian: () => [0, 0, 0] };
  const problem = problemOf({ kind: 'sphere', n: 3 }, `-dot([${a}], x)`, touching);
  expect(certify(problem, { x: a })).toMatchObject({ kkt: true, licq: false, y: [0] });
});

it.each(['100 * x^4 - x', '0.9999 * x^4 - x'])(
  'refuses on a point that is lower by a fair share of the slope: %s',
  (f) => {
    const { x, gap } = certify(problemOf(1, f), { x: [0] }).witness;
    expect(gap).toBeGreaterThan(x[0] / 10);
  },
);

it.each([0.01, 100])('lets a given multiplier be off by 0.3% of the forces over a unit of %d', (unit) => {
  const problem = problemOf(1, `(x / ${unit} - 1)^2`, `x / ${unit} >= 1`);
  expect([5e-3, 7e-3].map((y) => certify(problem, { x: [unit], y: [y] }).kkt)).toEqual([true, false]);
});

it('gives the multipliers of its witness, and a tolerance that the point meets', () => {
  expect(certify(problemOf(1, '3 * x', 'x >= 1'), { x: [1] })).toMatchObject({ tolerance: 1e-6, witness: { y: [3] } });
  const { kkt, residual, tolerance } = certify(problemOf(1, '1e12 * (x - 3)^2'), { x: [3 + 1e-9 * Math.PI] });
  expect([kkt, tolerance, residual]).toEqual([true, residual, expect.closeTo(2e3 * Math.PI, 1)]);
});

it.each([
  ['alone', '0', false],
  ['beside a cubic term', '1e3 * (x[0] - x[1])^3', false],
  ['beside a slight quartic term', '1e3 * (x[0] - x[1])^4', false],
  ['and not in a fall of the third order', '(x[0] - x[1])^2 - abs(x[0] - x[1])^3', true],
  ['and not in a fall of the fourth order', '(x[0] - x[1])^2 - (x[0] - x[1])^4', true],
])('values show a curvature that the matrix has lost, %s', (_, term, secondOrder) => {
  const problem = problemOf(2, `1e18 * sum(x)^2 + (${term} - (x[0] - x[1])^2)`);
  expect(certify(problem, { x: [0, 0] }).secondOrder).toBe(secondOrder);
});

it('from products, opens the degenerate constraints that the least curvature leans on, if they are too many', () => {
  const problem = (bend) => problemOf(40, `sumsq(x) + 9 * x[38] * x[39] + ${bend - 1} * x[38]^2`, 'x >= 0');
  const judged = (bend) => along('products alone', () => certify(problem(bend), { x: Array(40).fill(0) }));
  expect([-1, 1].map(judged)).toMatchObject([
    {
      weakSecondOrder: true,
      secondOrder: false,
      direction: [...Array(38).fill(0), 1, 0].map((v) => expect.closeTo(v, 6)),
    },
    { weakSecondOrder: true, secondOrder: null },
  ]);
});

it.each([0.01, 100])('holds the multiplier of a slack constraint to the same, by its gap over a unit of %d', (unit) => {
  const problem = problemOf(1, `(x / ${unit} - 1)^2`, `x / ${unit} >= -99`);
  expect([5e-5, 7e-5].map((y) => certify(problem, { x: [unit], y: [y] }).kkt)).toEqual([true, false]);
});

it('keeps an exact witness where the nearest multipliers to the given ones are not', () => {
  const { witness } = certify(problemOf(1, 'x', 'x >= 0', 'x >= 0'), { x: [0], y: [1 + 1e-7, -1e-7] });
  expect(witness.y[0] + witness.y[1]).toBeCloseTo(1, 14);
});

it.each([1e-20, 1, 1e20])('refuses no curvature that other multipliers mend, with a constraint times %d', (factor) => {
  const problem = problemOf(2, 'x[0] - x[1]^2 / 2', `${factor} * (x[0] + x[1]^2)`, 'x[0] - x[1]^2');
  expect(certify(problem, { x: [0, 0] })).toMatchObject({
    secondOrder: null,
    reason: expect.stringMatching(/supply y/),
  });
});

it.each([
  [problemOf(CIRCLE, '-x[0]'), [1.0025, 1e-9 * Math.PI], /off the manifold\..* --tolerance 0\.0026\.$/],
  [problemOf(CIRCLE, '-x[1]'), [1.001, 0], /off the manifold\. If it was rounded, give more digits\.$/],
  [problemOf(1, 'x^2', '(x - 1 + 1e17) - 1e17'), [0], /^Feasibility is undecided: rounding may move constraint 0 /],
  [problemOf(1, 'abs(x)'), [0], /^Optimality is undecided: a function has no finite gradient/],
  [problemOf(1, '1e18 + (x - 2)^2'), [1], /^Along the direction the objective has slope -2, and no active/],
])('gives its reason: case %#', (problem, x, reason) => {
  expect(certify(problem, { x }).reason).toMatch(reason);
});

it('writes no −0 in a direction', () => {
  expect(along('products alone', () => certify(problemOf(2, 'x[0]'), { x: [1, 1] })).direction).toEqual([-1, 0]);
});

it.each([1e-15, 1e-9, 1, 1e9])('from products, a slight negative curvature is found at the scale %d', (size) => {
  const weights = Array.from({ length: 40 }, (_, k) => k || -0.1);
  const problem = problemOf(40, `${size} * dot([${weights}], x .* x)`);
  expect(along('products alone', () => certify(problem, { x: Array(40).fill(0) })).secondOrder).toBe(false);
});

it('shows no violation that a witness may yet excuse', () => {
  const [problem, stages] = [problemOf(2, '(x[0] + 1)^2 + (x[1] - 1)^2', '1e3 * x[0] >= 0'), []];
  certify(problem, { x: [-1e-8 * Math.PI, 1] }, { observe: ({ feasible }) => stages.push(feasible) });
  expect(stages).toEqual([true]);
});

it.each([
  ['>=', true],
  ['== 1e6 +', null],
])('with a g of 1e6 that rounding moves by far less, g %s 0 is feasible: %s', (relation, feasible) => {
  expect(certify(problemOf(1, 'x^2', `(x + 1e17) - 1e17 + 1e6 ${relation} 0`), { x: [0] }).feasible).toBe(feasible);
});

it('lets a slope hide in the rounding of the multipliers, if it may itself be rounding', () => {
  expect(certify(problemOf(2, 'x[0] + 1e-13 * x[1]', 'x[0] >= x[1]', 'x[0] >= -x[1]'), { x: [0, 0] }).kkt).toBe(true);
});
