import { describe, expect, it } from 'vitest';
import { along, limited, PATHS } from '../../scripts/testing/oracles/sizes.ts';
import { problemOn, vector } from '../../scripts/testing/oracles/small-problems.ts';
import { dot, maxAbs, subtract, tabulate, zeros } from '../../src/linalg/vector.ts';
import { DENSE, ITERATIVE, LANCZOS } from '../measure/tolerance.ts';
import { gramOf } from './gram.ts';
import { Unconverged } from './krylov.ts';
import { LocalProblem } from './local-problem.ts';
import { axesOn, restrict } from './restriction.ts';
import { isAffordable, spanOf } from './span.ts';

const near = (...entries) => entries.map((entry) => expect.closeTo(entry, 7));
const at = (problem, x) => LocalProblem.at(problem, x, 0, 'given');
const sumOf = (...slopes) => slopes.map((slope, k) => [slope, k]);
const halfSquares = (...curvatures) => curvatures.map((curvature, k) => [curvature / 2, k, k]);

describe.each(Object.keys(PATHS))('from %s', (path) => {
  const within = (name, work) => it(name, () => along(path, work));
  const flat = problemOn(4, halfSquares(-3, -2, -1, 5), sumOf(1), sumOf(3, 3), sumOf(2, 1), sumOf(0, 0, 1, 1));
  const spanning = (...chosen) => spanOf(at(flat, zeros(4)).gradients, chosen);
  const curvatures = (...chosen) => restrict(at(flat, zeros(4)).hessL(zeros(4)), spanning(...chosen));

  within('tells dependent gradients from independent ones', () => {
    expect([spanning(0, 1), spanning(0, 1, 2), spanning(0, 2, 3)].map((span) => span.independent)).toEqual([
      true,
      false,
      true,
    ]);
  });

  within('projects off the span, fits weights, and reaches given slopes', () => {
    const [span, v] = [spanning(1, 0), vector(1, 2, 3, 4)];
    expect([...span.without(v)]).toEqual(near(0, 0, 3, 4));
    expect([...span.fit(v)]).toEqual(near(-1, 2 / 3, 0, 0));
    expect([...span.reach(vector(1, 9, 7, 7))]).toEqual(near(1, 2, 0, 0));
    expect([...spanning(0, 1, 2).without(v)]).toEqual(near(0, 0, 3, 4));
    expect([[...spanning().without(v)], span.cost]).toEqual([[1, 2, 3, 4], 1]);
  });

  within('finds the least curvature that the constraints leave', () => {
    const left = curvatures(0, 1);
    expect(left.below(-1.5)).toBe('none');
    const { curvature, direction } = left.below(0);
    expect([curvature, left.least(), ...direction.map(Math.abs)]).toEqual(near(-1, -1, 0, 0, 1, 0));
    expect(left.below(-1.5)).toBe('none');
    const last = curvatures(0, 1, 3);
    expect([last.below(0), last.least()]).toEqual(['none', ...near(2)]);
  });

  within('bounds it from below only after a search by products', () => {
    const left = curvatures(0, 1);
    expect(left.bound()).toBeUndefined();
    left.below(-1.5);
    if (path === 'matrices') expect(left.bound()).toBeUndefined();
    else expect([left.bound() >= -1.5, left.bound() <= -1 + 1e-9]).toEqual([true, true]);
  });

  within('splits a vector along principal axes', () => {
    const {
      curvatures: values,
      weigh,
      expand,
    } = axesOn(at(flat, zeros(4)).hessL(zeros(4)).apply, [vector(0, 0, 0.6, 0.8), vector(0, 0, 0.8, -0.6)], 4);
    const weights = weigh(vector(0, 0, 3, 4));
    expect([...values, ...weights.map(Math.abs), ...expand(weights)]).toEqual(near(-1, 5, 3, 4, 0, 0, 3, 4));
  });

  within('keeps to the tangent space of a sphere', () => {
    const local = at(problemOn({ kind: 'sphere', n: 3 }, halfSquares(1, -4, 3), sumOf(5, 1)), [1, 0, 0]);
    const left = restrict(local.hessL(zeros(1)), spanOf(local.gradients, [0]));
    expect([left.below(0), left.least()]).toEqual(['none', ...near(3 - 1)]);
  });
});

describe('a chain of 300 differences, which plain conjugate gradients would take 300 products over', () => {
  const n = 301;
  const links = Array.from({ length: n - 1 }, (_, k) => [
    [2, k],
    [-2, k + 1],
  ]);
  const [chain, all] = [problemOn(n, [], ...links), [...links.keys()]];

  it.each(['products alone', 'the usual limits'])('leaves the mean, under %s', (path) => {
    const work = () => spanOf(at(chain, zeros(n)).gradients, all);
    const span = path in PATHS ? along(path, work) : work();
    const mean = span.without(tabulate(n, (k) => k));
    expect([span.independent, span.basis, span.cost]).toEqual([true, undefined, 1]);
    expect(maxAbs(mean.map((entry) => entry - 150))).toBeLessThan(1e-7);
  });

  it('has a Gram matrix with a unit diagonal, which its sparse factor solves at once', () => {
    const gradients = { ...at(chain, zeros(n)).gradients, lengths: zeros(n - 1).fill(Math.sqrt(8)) };
    const extra = tabulate(n - 1, (k) => (k % 10 === 0 ? 1 : 0));
    const { apply, solve } = gramOf(gradients, all, extra);
    const first = tabulate(n - 1, (k) => Number(k === 0));
    expect([...apply(first).subarray(0, 3)]).toEqual(near(1, -4 / (3 * Math.sqrt(8)), 0));
    const b = tabulate(n - 1, () => 1);
    const { x, end, products } = solve(b, 1e-6, 100);
    expect([end, products < 6, maxAbs(subtract(apply(x), b)) < 1e-5, dot(x, b) > 0]).toEqual([
      'target',
      true,
      true,
      true,
    ]);
  });
});

it('writes out only what fits both memory and time', () => {
  expect([isAffordable(1e3, 1e3), isAffordable(10, 1e7), isAffordable(3e3, 3e3)]).toEqual([true, false, false]);
});

it('writes out gradients that products do not settle, or else leaves them undecided', () => {
  const spanning = (entries) => {
    const { gradients } = at(problemOn(2, [], sumOf(1), sumOf(1, 1)), zeros(2));
    const span = limited(DENSE, { entries }, () => spanOf(gradients, [0, 1]));
    return [span.independent, ...(span.basis ? [] : [span])];
  };
  along('products alone', () =>
    limited(ITERATIVE, { quick: 0 }, () =>
      limited(LANCZOS, { most: 0 }, () => {
        const [written, [independent, span]] = [spanning(4), spanning(0)];
        expect([written, independent]).toEqual([[true], undefined]);
        expect(() => span.without(vector(1, 2))).toThrow(Unconverged);
      }),
    ),
  );
});

it('solves with dense gradients, which have no sparse factor', () => {
  // Gradient k is e_k plus a tenth of the ones.
  const n = 60;
  const rows = Array.from({ length: n }, (_, k) => [[1, k], ...sumOf(...Array(n).fill(0.1))]);
  const { apply, solve } = gramOf(at(problemOn(n, [], ...rows), zeros(n)).gradients, [...rows.keys()]);
  const b = tabulate(n, (k) => k);
  const { x, products } = limited(ITERATIVE, { quick: 0 }, () => solve(b, 1e-9, 10));
  // The Gram matrix has two eigenvalues.
  expect([products, maxAbs(subtract(apply(x), b)) < 1e-9]).toEqual([2, true]);
});
