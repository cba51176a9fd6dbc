import { describe, expect, it } from 'vitest';
import { judgeComplementarity, judgeCurvature, judgeStationarity } from './exact-step.ts';
import { judgeConjugateGradients } from './krylov.ts';
import { Form } from '../local/form.ts';
import { toleranceFor } from '../measure/tolerance.ts';
import { curvatureShareOf, judgeBeatsCauchy, judgeOptimalValue, judgePromisedDecrease } from './decrease.ts';
import { Subproblem } from './subproblem.ts';

const diagonal = (values) => values.map((value, i) => values.map((_, j) => (i === j ? value : 0)));
const problem = (values, c, radius) => Subproblem.sent({ H: diagonal(values), c, radius }, 1e-10);
const CONDITIONS = [judgeOptimalValue, judgeStationarity, judgeComplementarity, judgeCurvature];

describe.each([
  [1, 1],
  [1e-9, 1],
  [1e9, 1],
  [1, 1e-9],
  [1e-9, 1e9],
])('the hard case diag(−2, 1), c = (0, 1), scaled by %d in value and %d in length', (value, length) => {
  const hard = problem([-2 * value, value], [0, value * length], length);
  const outcomes = (d) =>
    CONDITIONS.map(
      (judge) =>
        judge(
          hard,
          d.map((entry) => entry * length),
        ).outcome,
    );

  it('has the optimum −7/6', () => {
    expect(hard.optimum().decrease / (value * length ** 2)).toBeCloseTo(7 / 6, 12);
  });

  it('passes either sign', () => {
    for (const sign of [1, -1])
      expect(outcomes([(sign * Math.sqrt(8)) / 3, -1 / 3])).toEqual(['pass', 'pass', 'pass', 'pass']);
  });

  it('fails the minimiser of the Krylov space on value and curvature alone', () => {
    expect(outcomes([0, -1])).toEqual(['fail', 'pass', 'pass', 'fail']);
  });
});

describe('conjugate gradients on diag(1, 2), c = (1, 1)', () => {
  const outcome = (d) => judgeConjugateGradients(problem([1, 2], [1, 1], 10), d).outcome;

  it('passes the second iterate, and the first as a looser stop', () => {
    expect([outcome([-1, -0.5]), outcome([-2 / 3, -2 / 3])]).toEqual(['pass', 'pass']);
  });

  it('fails a point between them that no CG visits', () => {
    expect(outcome([-0.9, -0.55])).toBe('fail');
  });

  it('names the last iterate in a failure, even where an earlier one is nearer', () => {
    expect(judgeConjugateGradients(problem([1, 2], [1, 1], 10), [-0.7, -0.65]).expected).toMatch(/^at least 0.7[45]/);
  });
});

it('demands no Cauchy decrease along a gradient that is only noise', () => {
  const [H, c] = [new Form(1, Float64Array.of(-2), 1e-9), { value: Float64Array.of(1e-10), error: 1e-9 }];
  const noisy = new Subproblem(H, c, 1, { ...toleranceFor(0, 1), relative: 1e-9 });
  expect(judgeBeatsCauchy(noisy, [0]).outcome).toBe('inconclusive');
});

it('estimates the ends of the spectrum from products', () => {
  const H = new Form(2, (v) => v.map((entry, k) => [-3, 3][k] * entry), 0);
  const { least, operatorNorm } = new Subproblem(
    H,
    { value: Float64Array.of(1, 1), error: 0 },
    1,
    toleranceFor(0, 2),
  ).extremes();
  expect([least, operatorNorm]).toEqual([expect.closeTo(-3, 9), expect.closeTo(3, 9)]);
});

it("holds an eigenstep of the solver's own to a hundredth of ½Δ²|λmin|", () => {
  const shares = [
    ['eigen', 'eigen'],
    ['eigen', 'dual'],
    ['exact', 'eigen'],
  ].map(([step, own]) => curvatureShareOf(step, { ownRules: [own] }));
  expect(shares).toEqual([0.01, 1, 1]);
  const judged = (length, share) => judgePromisedDecrease('eigen', problem([-2], [0], 1), [length], share);
  expect([judged(0.101, 0.01), judged(0.099, 0.01), judged(0.99, 1)]).toMatchObject([
    { outcome: 'pass' },
    { outcome: 'fail', what: expect.stringMatching(/against 0.01 of ½Δ²\|λmin\|$/) },
    { outcome: 'fail', what: expect.stringMatching(/against the eigenstep's$/) },
  ]);
});
