// What each witness at a point says, on problems whose answers are known on paper.
import { describe, expect, it } from 'vitest';
import { problemOn, vector } from '../../../scripts/testing/oracles/small-problems.ts';
import { defineProblem } from '../../../src/index.ts';
import { EPSILON } from '../../../src/linalg/vector.ts';
import { leavesManifold } from '../completeness.ts';
import { ASSUMPTION_NAMES, ASSUMPTIONS } from '../index.ts';
import { dependentGradients } from '../licq.ts';
import { vanishingMultiplier } from '../strict-complementarity.ts';
import { basisDependence, turned } from '../well-defined-on-quotient.ts';
import { activeSetAt, cancellingWeights, listed } from './active-set.ts';
import { rayFrom } from './ray.ts';
import { hessianIn, Reading } from './reading.ts';
import { singularityAt } from './singularity.ts';

const near = (...entries) => entries.map((entry) => expect.closeTo(entry, 9));
/** Its constraints are known by their numbers. */
const on = (manifold, objective, ...constraints) => ({
  ...defineProblem({ manifold, objective, constraints }),
  describeConstraint: undefined,
});
const inPlane = (...functions) => on({ kind: 'euclidean', n: 2 }, ...functions);
const shownBy = (way, input) => ASSUMPTION_NAMES.filter((name) => input && ASSUMPTIONS[name][way]?.(input));

describe('a reading', () => {
  it('gives the Hessian of any sum of the functions, however large that of f is', () => {
    const values = inPlane('1e30 * x[0]^2', '3 * x[0] * x[1] >= x[0]^2').evaluate(vector(1, 1));
    const times = (...weights) => [...hessianIn(values, vector(...weights))(vector(1, 0))];
    expect([times(0, 2), times(1e-30, 2)]).toEqual([near(-4, 6), near(-2, 6)]);
  });

  it('allows a value 100 times what shaking changes', () => {
    const [exact, shaken] = ['-1', '-1.25'].map((g) => inPlane('2', `${g} + x[0] >= 0`));
    const evaluate = (x) => ({ ...exact.evaluate(x), shaken: () => shaken.evaluate(x) });
    const [inside, blurred, outside] = [1, -23, -25].map((x) => new Reading({ ...exact, evaluate }, [x, 0]));
    expect([...inside.values.error]).toEqual([200 * EPSILON, 25]);
    expect([inside, blurred, outside].map((at) => `${at.isInside} ${at.mayBeFeasible}`)).toEqual([
      'true true',
      'false true',
      'false false',
    ]);
  });

  it('blurs a point of a sphere in every coordinate, and tilts its gradients', () => {
    const reading = new Reading(on({ kind: 'sphere', n: 2 }, 'x[0]', 'x[1] >= 0'), [1, 0]);
    const { value, error } = reading.gradient(0, reading.frame());
    expect([...value, error[0] / EPSILON]).toEqual(near(0, 100));
    expect(reading.values.error[1] / EPSILON).toBeGreaterThan(20);
    expect(reading.values.error[1] / EPSILON).toBeLessThan(200);
    expect(new Reading(on({ kind: 'sphere', n: 2 }, 'x[0]'), [1.001, 0]).isInside).toBe(false);
    const thin = (least) =>
      new Reading(on({ kind: 'fixed-rank', n: 3, p: 3, rank: 2 }, 'sum(X)'), [1, 0, 0, 0, least, 0, 0, 0, 0]);
    expect([thin(1e-2).frame()?.dimension, thin(1e-7).frame()]).toEqual([8, undefined]);
  });
});

describe('active gradients', () => {
  it('cancel only to within their errors, in each coordinate', () => {
    const weights = (off) => {
      const gradients = [vector(1e6, 1), vector(-2e6, -2 - off)].map((value) => ({ value, error: vector(1, 1e-6) }));
      return cancellingWeights(gradients);
    };
    expect([weights(1e-6)[0] / weights(1e-6)[1], weights(2e-5)]).toEqual([expect.closeTo(2, 4), undefined]);
    const uneven = [vector(1e-9, 1, 0), vector(0, 1, 1e9), vector(1e-9, 3, 2e9), vector(0, 1, 0)];
    const found = cancellingWeights(uneven.map((value) => ({ value, error: value.map((entry) => 1e-13 * entry) })));
    expect([...found].map((weight) => weight && weight / found[0])).toEqual([1, ...near(2, -1), 0]);
    for (const gradients of [
      [],
      [{ value: vector(0), error: vector(NaN) }],
      [{ value: vector(NaN), error: vector(1) }],
    ])
      expect(cancellingWeights(gradients)).toBeUndefined();
  });

  it('belong to a feasible point of the manifold', () => {
    const active = (problem, x) => activeSetAt(problem, x)?.active;
    const [bounded, circle] = [inPlane('x[0]', 'x >= 0'), on({ kind: 'sphere', n: 2 }, 'x[0]', 'x[1] >= 0')];
    expect([active(bounded, [1, 0]), active(bounded, [-1e-9, 0])]).toEqual([[2], undefined]);
    expect([active(circle, [1, 0]), active(circle, [1.001, 0])]).toEqual([[1], undefined]);
  });

  it('are named with their weights, without those that take no part', () => {
    expect(dependentGradients(inPlane('x[0]', 'x >= 0', '-4 * x[1] >= 0'), [0, 0])).toEqual({
      summary: expect.stringMatching(/active: g\[1\]; g\[2\]\. With weights 1; 0\.25 .* length of (0|\S+e-1\d), which/),
      point: [0, 0],
      active: [2, 3],
    });
    expect(dependentGradients(inPlane('x[0]', 'x[0]^3 >= 0'), [0, 1]).summary).toMatch(/g\[0\] is active .* length 0,/);
    expect([6, 8].map((count) => listed([...'abcdefgh'].slice(0, count)).slice(-9))).toEqual([
      '; d; e; f',
      'f; 2 more',
    ]);
  });

  it('show a zero multiplier only at a KKT point where it is unique', () => {
    const witness = (...functions) => vanishingMultiplier(inPlane(...functions), [0, 0]);
    expect(witness('3 + 2 * x[1]', 'x >= 0')).toEqual({
      summary: expect.stringMatching(/f = 3 and 2 active.* 0 for g\[0\]\.$/),
      point: [0, 0],
      active: [1],
    });
    const others = [
      ['-x[1]', 'x >= 0'],
      ['x[1]', 'x >= 0', 'sum(x) >= 0'],
      ['x[1]', 'x[0] >= 0'],
      ['sumsq(x)'],
      ['x[1]', 'x >= 1'],
    ];
    expect(others.map((functions) => witness(...functions))).toEqual(others.map(() => undefined));
  });
});

describe('the ray (1 + 2t, 0)', () => {
  const ray = (degrees, ...functions) => rayFrom(inPlane(...functions), degrees, [1, 0], vector(2, 0));
  const GROWING = ['bounded-constraints', 'uniform-constraint-continuity', 'bounded-constraint-gradients'];

  it.each([
    [[2, 1], ['-x[0]^2', 'x[1] >= -1'], ['bounded-objective']],
    [[1, 1], ['x[1]', 'x[0] >= 0'], ['bounded-constraints']],
    // The rounding in a curved objective gives a linear constraint no curvature.
    [
      [2, 1],
      ['-x[0]^2 / 3 - x[0] * x[1] / 7', 'x[0] >= 0'],
      ['bounded-constraints', 'bounded-objective'],
    ],
    [[1, 1, 2], ['x[1]', 'x[1] >= -1', 'x[0]^2 >= 0'], GROWING],
    [[1, 1], ['x[0]', 'x[0] >= 0'], []],
    [[1, 2], ['-x[0]', '1e-30 * x[0]^2 <= 1'], []],
  ])('of degrees %j in %j shows %j', (degrees, functions, names) => {
    expect(shownBy('alongRay', ray(degrees, ...functions))).toEqual(names);
  });

  it('states the quadratic along it, and is no ray of a curved manifold', () => {
    const { falling, rising } = ray([2, 1, 2], '4 - 3 * x[0]^2', 'x[1] >= -1', 'x[0]^2 >= 0');
    const curve = (y, value) => ({
      x: 't',
      y,
      scale: 'signed-log',
      points: [0, 1, 10, 100, 1000].map((t) => [t, value(t)]),
    });
    expect(falling('it falls')).toMatchObject({
      summary: expect.stringContaining('f is 1 − 12·t − 12·t², so it falls.'),
      point: [2001, 0],
      curve: curve('f', (t) => 4 - 3 * (1 + 2 * t) ** 2),
    });
    expect(rising(2, 'it rises').curve).toEqual(curve('g', (t) => (1 + 2 * t) ** 2));
    expect(rayFrom(on({ kind: 'positive', n: 1 }, '-x'), [1], [1], vector(1))).toBeUndefined();
  });
});

describe('a singular point at 0', () => {
  const beside = (...functions) => singularityAt(on({ kind: 'euclidean', n: 1 }, ...functions), [0], [1]);
  const ROUGH = ['radial-lipschitz-hessian', 'lipschitz-hessian'];

  it.each([
    [['abs(x)^2.5'], ROUGH],
    [['abs(x)^1.5', 'x >= -1'], ROUGH],
    [['x', '1 >= abs(x)^2.5'], ROUGH],
    [
      ['x', '1 >= abs(x)^1.5'],
      ['radial-lipschitz-gradient', ...ROUGH],
    ],
    [['abs(x)^2.5', 'x >= 1e-3'], []],
    // A kink that is rounded off near the shortest distances has no steady order.
    ...[1e-18, 1e-19, 1e-20].map((square) => [[`(x^2 + ${square})^0.75`], []]),
  ])('of %j shows %j', (functions, names) => expect(shownBy('beside', beside(...functions))).toEqual(names));

  it('is no pole if the function is finite there, though it has the course of one', () => {
    const poles = ['log(x)', 'log(x + 1e-20)'].map((f) => beside(f, 'x >= 0').unbounded([0], 'values'));
    expect(poles.map(Boolean)).toEqual([true, false]);
  });

  it('states the order of a pole or a kink', () => {
    const [pole, root] = [beside('-1 / x^2', 'x >= 0'), beside('x', 'sqrt(x) >= 0')];
    const witness = ASSUMPTIONS['bounded-objective'].beside(pole);
    expect(witness).toMatchObject({ point: [0], direction: [1], curve: { y: '|f|', scale: 'log-log' } });
    expect([witness.summary, witness.curve.points[0]]).toEqual([
      expect.stringMatching(/, f diverges like t\^-2\.00/),
      [1 / 8, 64],
    ]);
    for (const name of ['bounded-constraints', 'bounded-constraint-gradients'])
      expect(ASSUMPTIONS[name].beside(root).summary).toMatch(/the slope of g\[0\] diverges like t\^-0\.50/);
    expect(ASSUMPTIONS['bounded-constraints'].beside(beside('x', '-log(x) >= 0')).summary).toMatch(
      /, g\[0\] diverges like log t/,
    );
    expect(beside('abs(x)^2.5').rough([0], 2).summary).toMatch(/t\^1\.5 .* Lipschitz Hessian/);
    expect(beside('abs(x)^1.5').rough([0], 1)).toMatchObject({
      summary: expect.stringMatching(/t\^0\.5 .* Lipschitz gradient/),
      curve: { slopes: [1] },
    });
  });
});

describe('the path diag(s, 0) of rank 1, as s falls from 1 to 1e-13', () => {
  const path = (...sizes) => sizes.map((s) => [s, 0, 0, 0]);
  const witness = (functions, sizes = [1, 0.5, 1e-13]) =>
    leavesManifold(on({ kind: 'fixed-rank', n: 2, p: 2, rank: 1 }, ...functions), path(...sizes));

  it('leaves the manifold if f falls to the end', () => {
    expect(witness(['3 * X[0, 0]', 'X[0, 0] >= 0'])).toMatchObject({
      summary: expect.stringMatching(/length 1, f falls from 3 to 3e-13 and singular value 1 goes from 1 to 1e-13/),
      point: [1e-13, 0, 0, 0],
      limit: near(0, 0, 0, 0),
      path: path(1, 0.5, 1e-13),
      curve: { y: 'singular value 1', scale: 'log', points: [near(0, 1), near(1, 0.5), near(2, 0)] },
    });
  });

  it.each([
    ['stops short', ['X[0, 0]', 'X[0, 0] >= 0'], [1, 1e-11]],
    ['may go on through 0', ['X[0, 0]'], undefined],
    ['passes a minimum', ['(X[0, 0] - 1e-3)^2'], undefined],
    ['was lower on the way', ['(X[0, 0] - 0.45)^2'], undefined],
    ['is level', ['0 * X[0, 0]'], undefined],
    ['is not feasible', ['X[0, 0]', '0 <= X[0, 0] <= 0.9'], undefined],
  ])('does not if it %s', (_, functions, sizes) => expect(witness(functions, sizes)).toBeUndefined());
});

it('turns the basis of each subspace, and measures what that changes', () => {
  const factors = [{ kind: 'euclidean', n: 1 }, ...[2, 1].map((p) => ({ kind: 'grassmann', n: 2, p }))];
  expect([...turned({ kind: 'product', factors }, [5, 1, 0, 0, 1, 0.6, 0.8], 120)]).toEqual(
    near(5, -0.5, Math.sqrt(0.75), -Math.sqrt(0.75), -0.5, -0.6, -0.8),
  );
  const evidence = (...functions) => basisDependence(problemOn(factors[2], ...functions), [1, 0]);
  expect(evidence([[1, 0, 0]], [[1]], [[3, 0]])).toMatchObject({
    violated: true,
    summary: expect.stringMatching(/changes g\[1\]\. .* up to 6\.$/),
  });
  expect(evidence([[1, 0, 0]]).violated).toBe(false);
});

it('takes a constraint for active if it is 0 on one side only, and not if it is 0 all around', () => {
  const active = (g) => activeSetAt(inPlane('x[1]', `${g} >= 0`), [0, 0]).active;
  const hidden = ['0 * x[0]', '1e-200 * x[0]', '(x[0] + 1e9) - 1e9'];
  expect(['(x[0] + abs(x[0]))^3', ...hidden].map(active)).toEqual([[1], [], [], []]);
});

it.each([1e-9, 1e9])('finds a constraint active at a coordinate of %d', (size) => {
  expect(activeSetAt(inPlane('x[1]', `x[0] >= ${size}`), [size, 0]).active).toEqual([1]);
});

it('sees an objective fall along a ray by its curvature alone', () => {
  const falls = (f) => rayFrom(inPlane(f), [2], [0, 0], vector(1, 0)).falling('it falls') !== undefined;
  expect(['-x[0]^2', '-x[1]^2'].map(falls)).toEqual([true, false]);
});

it('finds a kink so near the edge of a manifold that the longer steps back leave it', () => {
  const kink = singularityAt(on({ kind: 'positive', n: 1 }, 'abs(x - 2^-7)^1.5'), [2 ** -7], [1]);
  expect(kink.rough([0], 1).summary).toMatch(/t\^0\.5 /);
});

it('looks for a dependence on the basis beside a symmetric point, where the function is still defined', () => {
  const problem = on({ kind: 'grassmann', n: 100, p: 1 }, 'sqrt(X[0]^2 - 0.5) * X[1]');
  expect(basisDependence(problem, [1, ...Array(99).fill(0)]).violated).toBe(true);
});
