// The parts of a certificate, on problems small enough to work out on paper.
import { describe, expect, it } from 'vitest';
import { along, limited } from '../../scripts/testing/oracles/sizes.ts';
import { diagonal, problemOn, vector } from '../../scripts/testing/oracles/small-problems.ts';
import { defineProblem } from '../../src/index.ts';
import { EPSILON } from '../../src/linalg/vector.ts';
import { Form } from '../local/form.ts';
import { DENSE, LANCZOS } from '../measure/tolerance.ts';
import { activeSetAt } from './active-set.ts';
import { changeAround, descents, touchedBy } from './descent.ts';
import { isWitness, iterateOn, moveFor, ratioOf } from './iterate.ts';
import { activeSetNear, locate } from './locate.ts';
import { Model, unlessOutside } from './model.ts';
import { fitMultipliers, residualOf } from './multipliers.ts';
import { judgeNearness, lastDigits, yardsticksOf } from './nearness.ts';
import { cauchyStep, findWitness, firstIterate, newtonStep, pointAfter } from './newton.ts';
import { Scaled } from './scaled.ts';
import { filled, measureUnits } from './units.ts';
import { basisReason, excuse, listed, violationReason } from './wording.ts';

const near = (...entries) => entries.map((entry) => expect.closeTo(entry, 8));
const problemOf = (n, objective, ...constraints) =>
  defineProblem({ manifold: { kind: 'euclidean', n }, objective, constraints });
const at = (x, ...functions) => Model.at(problemOf(x.length, ...functions), vector(...x));
const on = (manifold, x) => Model.at(problemOn(manifold, []), vector(...x));
const THIRD = Math.sqrt(1 / 3);

describe('a model', () => {
  it.each([
    [3, [-2, 0.5, 0], [2, 0.5, 0], [2, 1, 1], [2, 0.5, 0]],
    [{ kind: 'sphere', n: 4 }, [0.5, 0.5, 0.5, 0.5], ...Array(3).fill([THIRD, THIRD, THIRD])],
    [{ kind: 'skew', n: 2 }, [0, 0.3, -0.3, 0], [0.3 * Math.SQRT2], [1], [0.3 * Math.SQRT2]],
    [{ kind: 'positive', n: 1 }, [7], [1], [1], [1]],
    // Its condition number is 4.
    [{ kind: 'spd', n: 2 }, [400, 0, 0, 100], ...[1, 1, 4].map((factor) => Array(3).fill(factor * THIRD))],
  ])('has the sizes of its coordinates on %j', (manifold, x, ...expected) => {
    const { sizes, trusted, resolution } = on(manifold, x);
    expect([[...sizes], [...trusted], [...resolution]]).toEqual(expected.map((each) => near(...each)));
  });

  it('takes a coordinate near underflow for 0, but not its last bit', () => {
    const { sizes, resolution } = on(2, [1e-101, 1e-99]);
    expect([...sizes, ...resolution]).toEqual([0, 1e-99, 1e-100, 1e-99]);
  });

  it('shares a magnitude within a curved factor, and rounds only a flat one to 0', () => {
    const factors = [3, 2].map((n, k) => ({ kind: k ? 'euclidean' : 'sphere', n }));
    const model = on({ kind: 'product', factors }, [0, 0.6, 0.8, 0.5, 3]);
    expect([...model.absolute(vector(1, -7, -2, 3))]).toEqual(near(5, 5, 2, 3));
    expect([...model.pointAt(vector(0, 0, 0.5, 1), vector(9, 9, 1, 3))]).toEqual(near(0, 0.6, 0.8, 0, 4));
  });

  it('sums the sizes of terms that cancel', () => {
    const model = at([1, 2], '4 * x[0] + x[1]^2', 'x[0] >= 1', '3 * x[1] >= 0', '-4 * x[1] >= -9');
    expect([...model.steepness(vector(4, 4, 3))]).toEqual(near(8, 12 * Math.SQRT2));
    expect([...model.bends(vector(0, 0, 0), vector(5, 3))]).toEqual(near(0, 6));
    expect([...at([0], 'x + x^1.5').bends(vector(), vector(1))]).toEqual([0]);
  });

  it('moves only to where every function is smooth', () => {
    const model = at([1], 'sqrt(x)');
    expect([4, 0, -1].map((x) => model.movedTo(vector(x))?.values.objective)).toEqual([2, undefined, undefined]);
    expect(unlessOutside(() => JSON.parse('{'))).toBeUndefined();
  });

  it('takes twice the change that shaking makes for its rounding', () => {
    const [exact, shaken] = [0, 0.25].map((off) => problemOf(1, `${1 + off} * x^2`, `${3 + off} * x^2 >= 0`));
    const evaluate = (x) => ({ ...exact.evaluate(x), shaken: () => shaken.evaluate(x) });
    const noise = Model.at({ ...exact, evaluate }, vector(2)).noise();
    expect([noise.f, ...noise.g, ...noise.ofGradient(vector(4))]).toEqual(near(2, 2, 6));
    // The longest of the probes is between 1 and 1.3.
    for (const share of [noise.ofSlopes(vector(10))[0] / 20, noise.ofHessian(vector(4), vector(10)) / 300])
      expect(share).toBeCloseTo(1.2, 0.6);
  });
});

describe("a problem's own units", () => {
  it.each([
    // The terms are 1·8 and 2·(4 + 4).
    [at([1, 2], '4 * x[0] + x[1]^2', 'x[0] >= 1'), [4], [16, 24, 2, 2 * Math.SQRT2]],
    // Curvature matches slope at 1/4.
    [at([0], '3 * x + 6 * x^2'), [], [1.5, 1.5, Math.sqrt(1 / 8)]],
    [at([0, 0], 'x[0] + 8 * x[1]'), [], [8, 9, 8, 1]],
    [at([0], 'x', 'x >= -5'), [0], [5, 5, 5]],
    [at([3], '0 * x'), [], [0, 0, 3]],
    // Hess L is 0, and Hess f is 2.
    [at([0], 'x^2', 'x^2 >= 0'), [1], [2, 2, 1]],
  ])('come from its slopes, curvatures and constraints: case %#', (model, y, expected) => {
    const { objective, total, lengths } = measureUnits(model, vector(...y));
    expect([objective, total, ...lengths]).toEqual(near(...expected));
  });

  it('give a soft coordinate its natural length, up to 1e12 times its size', () => {
    const lengthFor = (weight) =>
      measureUnits(at([1, 1], `(x[0] - 1)^2 + ${weight} * (x[1] - 1)^2`), vector()).lengths[1];
    expect([Math.abs(Math.log10(lengthFor(1e-16)) - 8) < 0.5, lengthFor(1e-40)]).toEqual([true, 1e12]);
  });

  it.each([
    [at([2, 0, 0, 0], 'x[0]', 'x[0] - 4 * x[1] >= 2', 'x[1] >= 8 * x[2]'), [2, 1 / 2, 1 / 16, 1]],
    [at([0, 0], 'x[0]', '3 * x[0] + 4 * x[1] >= 0'), [5 / 3, 5 / 4]],
  ])('are passed on to coordinates at 0: case %#', (model, expected) => {
    expect([...filled(model)]).toEqual(near(...expected));
  });

  it('are taken as one within a factor of 30', () => {
    const model = at([1, 1], 'x[0] * x[1]', 'sum(x) >= 2');
    const [alike, unlike] = [60, 62].map((length) => new Scaled(model, vector(2, length)));
    expect([alike.length, ...alike.unit, ...unlike.unit]).toEqual([2, 1, 1, 1, 31]);
    expect([...unlike.lengths, ...unlike.hessian(vector(0)).matrix]).toEqual(near(Math.hypot(1, 31), 0, 31, 31, 0));
    expect([...unlike.combination(vector(2)), ...unlike.slopesAlong(vector(1, 1))]).toEqual([2, 62, 32]);
  });

  it('say how far a coordinate may be off', () => {
    const [model, units] = [on(4, [5, 1e-3, 0, 0]), { objective: 2, lengths: vector(9, 0.5, 0.5, 40) }];
    expect([...yardsticksOf(model, units), yardsticksOf(model, units, 99)[3]]).toEqual(near(5, 0.015, 0.5, 1, 40));
    const digits = (stated) => [...lastDigits(model, units, { stated, printed: vector(0, 1e-6, 1, 0) })];
    expect(digits(false).map((size) => 1e7 * size)).toEqual(near(5, 100.5, 5000.5, 1));
    expect(digits(true)).toEqual([0, 0, 0, 0]);
    expect([...moveFor(vector(2, 0, 8, 1), units)]).toEqual([81, 0, 1, 800]);
    expect(ratioOf(model, vector(1, -6, 0, 0), vector(1, 2, 0, 1))).toBe(3);
  });
});

describe.each(['matrices', 'products alone'])('from %s', (path) => {
  const test = (name, work) => it(name, () => along(path, work));

  test('multipliers lean on a slack constraint only within reach, and only an equality pulls', () => {
    const model = at([0, 1, 0, 0], 'dot([2, 3, -1, -5], x)', '2 * x[:3] >= 0', 'x[3] == 0');
    const fitted = (reach, length) => [...fitMultipliers(new Scaled(model, vector(1, 1, 1, 1).fill(length)), reach)];
    expect([fitted(0.99, 1), fitted(1.01, 1), fitted(0.51, 2)]).toEqual([0, 0.75, 1.2].map((y) => near(1, y, 0, -5)));
    expect(residualOf(model, vector(1, 1, -0.5, -5))).toBeCloseTo(Math.hypot(1, 2, 0.5), 12);
    expect(residualOf(at([-3, 4], '0 * x[0]', 'x[0] >= 0', 'x[1] == 0'), vector(0, 0))).toBe(5);
  });

  test('a multiplier that the others make negative is dropped', () => {
    const model = at([0, 0], '3 * x[0] + x[1]', 'x[1] >= 0', 'x[0] + x[1] >= 0');
    expect([...fitMultipliers(new Scaled(model), 0)]).toEqual(near(0, 2));
  });

  test('sixty such multipliers are dropped together', () => {
    const model = at(Array(120).fill(0), '3 * sum(x[:60]) + sum(x[60:])', 'x[60:] >= 0', 'x[:60] + x[60:] >= 0');
    expect([...fitMultipliers(new Scaled(model), 0)]).toEqual(near(...Array(60).fill(0), ...Array(60).fill(2)));
  });

  test("Newton's step solves a quadratic, and holds what it would cross", () => {
    const after = (...problem) => {
      const first = firstIterate(at(...problem));
      return [...pointAfter(first.scaled, newtonStep(first))];
    };
    expect(after([1, 1], '(x[0] - 2)^2 - 3 * (x[1] + 1)^2')).toEqual(near(2, -1));
    expect(after([1, 1], 'sumsq(x - [3, 4])', 'x[0] <= 2')).toEqual(near(2, 4));
    expect(after([1, 1], 'x[0] - x[1]', 'x[0] >= 0.5', 'x[1] <= 3')).toEqual(near(0.5, 3));
    expect(after([1, 2], 'sumsq(x) + x[0] * x[1]', 'x[0] == 2')).toEqual(near(2, -1));
    expect(after([0.1], '3 * x^2')).toEqual([0]);
  });

  test('the search for a witness ends far beyond what is near', () => {
    const found = (x, tolerance) => findWitness(firstIterate(at([x], '(x - 1)^2 + (x - 1)^4')), tolerance)?.model.x[0];
    expect([found(1.002, 1e-6), found(1.5, 1e-6), found(1.5, 0.1)]).toEqual([...near(1), undefined, ...near(1)]);
    expect(findWitness(firstIterate(at([1.5, 1], 'sumsq(x - 1) + (x[0] - 1)^4')), 1e-6)).toBeUndefined();
  });

  test('the active set is that of the witness, or else the first guess', () => {
    const problem = problemOf(3, 'x[0] + x[1]^2 + (x[2] - 1)^2', 'x >= 0');
    expect(activeSetNear(problem, vector(1e-9, 1e-5, 1), 1e-8)).toEqual({
      active: [0, 1],
      degenerate: [1],
      licq: true,
    });
    expect(activeSetNear(problemOf(2, 'x[0] - x[1]', 'x[0] >= 0'), vector(0, 1), 1e-8)).toEqual({ active: [0] });
    expect(activeSetNear(problemOf(1, 'sqrt(x)', 'x >= 0'), vector(0), 1e-8)).toEqual({ active: [] });
    expect(activeSetNear(problemOf(1, 'x'), vector(0), 1e-8)).toEqual({ active: [], degenerate: [] });
  });

  test('a descent is the Cauchy step and then the Newton step, if they go beyond the last digits', () => {
    const first = firstIterate(at([1, 1], '(x[0] - 0.5)^2 + 2 * (x[1] - 0.75)^2'));
    const lowered = (digits) => [...descents(first, vector(digits, digits))].map(({ lower }) => [...lower.x]);
    expect([lowered(0), lowered(0.4), lowered(0.6)].map((each) => each.length)).toEqual([2, 1, 0]);
    expect(lowered(0)).toEqual([near(2 / 3, 2 / 3), near(0.5, 0.75)]);
  });
});

it('a witness balances each coordinate, and meets each held constraint, to a few hundred ε', () => {
  const passes = (x, ...functions) => {
    const model = at([x], ...functions);
    const y = vector(...functions.slice(1).map(() => 1));
    return isWitness(iterateOn(new Scaled(model), measureUnits(model, y), [...y.keys()], y));
  };
  for (const functions of [['(x - 1)^2'], ['x', 'x >= 1'], ['x', 'x == 1']])
    expect([-300, -90, 90, 300].map((ulps) => passes(1 + ulps * EPSILON, ...functions))).toEqual([
      false,
      true,
      true,
      false,
    ]);
});

it("the given multipliers are kept, and others are the witness's unless only a fit is within the tolerance", () => {
  const first = firstIterate(at([1, 1], 'x[0] + 1e-7 * x[1] + (x[1] - 1)^2', 'x[0] >= 1', 'x[1] >= 0'));
  const located = (tolerance, y) =>
    locate(first, { tolerance, y, printed: vector(0, 0), offManifold: 0, stated: true });
  const scaledUp = ({ y, residual, isSmall }) => [y[0], 1e7 * y[1], 1e7 * residual, isSmall];
  expect([2e-7, 8e-8, 6e-8].map((tolerance) => scaledUp(located(tolerance)))).toEqual([
    [...near(1, 0, 1), true],
    [...near(1, 0.5, Math.SQRT1_2), true],
    [...near(1, 0, 1), false],
  ]);
  expect(located(2e-7, vector(3, 0))).toMatchObject({ y: vector(3, 0), residual: expect.closeTo(2), isSmall: true });
});

it('measures the step that takes a slope away, the change around a point, and what the point touches', () => {
  const step = (longest, slope) => [...cauchyStep(new Form(2, diagonal(-2, -2), 0), vector(...slope), longest)];
  expect([step(9, [3, 4]), step(1, [3, 4]), step(1, [0, 0])]).toEqual([near(-1.5, -2), near(-0.6, -0.8), [0, 0]]);
  const changes = [
    at([2], 'x^2'),
    at([0], 'x^2', 'x >= -0.2'),
    at([0], 'x^2', 'x >= -9'),
    at([2], 'sqrt(x - 2 + 0.44)'),
  ];
  expect(changes.map((model) => changeAround(model))).toEqual(near(3, 0.01, 0.25, 1.2 - Math.sqrt(0.44)));
  const touched = (...constraints) => touchedBy(new Scaled(at([0, 1], 'x[0]', ...constraints)));
  expect(touched('x >= 0', 'x[1] == 0')).toEqual({ active: [0, 2], licq: true });
  expect([touched('x[0]^2 >= 0').licq, touched('x[0] >= 0', 'x[0] >= 1').licq]).toEqual([false, false]);
});

it('words its findings', () => {
  expect([12, 13].map((count) => listed([...Array(count).keys()]).slice(-21))).toEqual([
    '5, 6, 7, 8, 9, 10, 11',
    '10, 11, … (13 in all)',
  ]);
  expect([0.0123, 0.995].map(excuse)).toEqual([' It would pass as a KKT point with --tolerance 0.013.', '']);
  expect(basisReason({ factor: 1, functions: [0, 1, 3] })).toMatch(/the objective and constraints 0, 2\. .* factor 1 /);
  expect(
    [
      [0, -2],
      [1, 3],
      [0, NaN],
    ].map(([i, value]) => violationReason({ equalities: [1] }, [i], i, value)),
  ).toEqual(['Constraint 0 is -2, below 0.', 'Constraint 1 is 3, not 0.', 'Constraint 0 is not defined here.']);
  expect(violationReason({}, [0, 1], 0, -2)).toMatch(/In all, 2 constraints/);
});

it('does not let the terms of a gradient cancel in their size, where they are normal to the manifold', () => {
  const [size] = on({ kind: 'sphere', n: 3 }, [THIRD, THIRD, THIRD]).magnitudes(vector(1, 1, 1));
  expect([size > 0.3, size < 3]).toEqual([true, true]);
});

it('takes every coordinate of a sphere to be as large as the others', () => {
  expect(on({ kind: 'sphere', n: 3 }, [1, 0, 0]).magnitudes(vector(Math.sqrt(3), 0, 0))[0]).toBeCloseTo(1, 0);
});

it('spans the active gradients in the units that the curvature is measured in', () => {
  const witness = firstIterate(at([1, 1], 'sum(x)', 'sum(x) >= 2'));
  const { span } = activeSetAt(witness, { ...witness.units, lengths: vector(1, 100) });
  expect([...span.without(vector(1, 100))]).toEqual(near(0, 0));
});

it("Newton's step goes down a slope with no curvature, as far as a constraint", () => {
  const first = firstIterate(at([1, 1], '(x[0] - 2)^2 + 1e-3 * x[1]', 'x[1] >= 0.5', 'x[1] <= 2'));
  expect([...pointAfter(first.scaled, newtonStep(first))]).toEqual(near(2, 0.5));
});

describe('nearness to a witness', () => {
  function found(objective, x, solution, { stated = false, residual = 1, noise = 0, error = 0 }) {
    const witness = { ...firstIterate(at([solution], objective)), noise: vector(noise), error: vector(error) };
    return judgeNearness(at([x], objective), witness, { tolerance: 1e-6, stated, printed: vector(0) }, residual);
  }

  it.each([
    [{ stated: true, residual: 0.7e-6, noise: 0.2e-6 }, true],
    [{ stated: true, residual: 0.9e-6, noise: 0.2e-6 }, undefined],
    [{ stated: true, residual: 1.1e-6, noise: 0.2e-6 }, undefined],
    [{ stated: true, residual: 1.3e-6, noise: 0.2e-6 }, false],
    // An error in the gradient moves the witness by half of itself. Beyond seven digits, the noise must be small.
    [{ noise: 1, error: 1.9e-7 }, true],
    [{ noise: 1, error: 2.1e-7 }, undefined],
    [{ noise: 0.9e-6, error: 5.9e-3 }, true],
    [{ noise: 0.9e-6, error: 6.1e-3 }, undefined],
  ])('holds with rounding against it, and fails with rounding for it: %j', (given, expected) => {
    expect(found('(x - 1)^2', 1.0001, 1, given).near).toBe(expected);
  });

  it("names the least tolerance at which it holds, in the user's units", () => {
    expect(found('1e-6 * (x - 0.1)^2', 0.13, 0.1, { residual: 0 }).needed).toBeCloseTo(1e-4, 12);
  });
});

it('holds a constraint only if its force would carry the point onto it, and the nearest first', () => {
  expect(firstIterate(at([1 + 1e-6], '(x - 1)^2', 'x >= 0.995')).held).toEqual([]);
  expect(firstIterate(at([1 + 1e-5], 'x', 'x >= 1 - 1e-4', 'x >= 1')).held).toEqual([1, 0]);
});

it("Newton's step writes out a Krylov space where products run out", () => {
  const after = () => {
    const first = firstIterate(at([1, 2], 'sumsq(x) + x[0] * x[1]', 'x[0] == 2'));
    return [
      ...pointAfter(
        first.scaled,
        limited(LANCZOS, { most: 0 }, () => newtonStep(first)),
      ),
    ];
  };
  expect(along('products alone', () => limited(DENSE, { entries: 4 }, after))).toEqual(near(2, -1));
});

it('refines a length that a coupling sets, until it settles', () => {
  // The second length tends to 1e8 or so, and the first pass gives its root.
  const { lengths } = measureUnits(at([1, 1], '(x[0] - 1)^2 + 2e-8 * (x[0] - 1) * (x[1] - 1)'), vector());
  expect([lengths[1] > 1e7, lengths[1] < 2e8]).toEqual([true, true]);
});
