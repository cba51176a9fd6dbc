// A change of units leaves every test ratio as it was, so each allowance has the units of what it is an allowance for.
import { describe, expect, it } from 'vitest';
import { along } from '../scripts/testing/oracles/sizes.ts';
import { problemOn } from '../scripts/testing/oracles/small-problems.ts';
import { completeOptions } from '../src/riptrm/options.ts';
import * as barrier from './barrier/model.ts';
import { Frame } from './geometry/frame.ts';
import * as geodesics from './geometry/geodesics.ts';
import { Geometry } from './geometry/geometry.ts';
import * as retractions from './geometry/retractions.ts';
import * as tangents from './geometry/tangents.ts';
import { judgeShortening } from './iteration/departures.ts';
import { judgeNearOptimum } from './iteration/near-optimum.ts';
import { judgeStepDecrease, judgeStepInRegion } from './iteration/record.ts';
import { RecordedIteration } from './iteration/recorded-iteration.ts';
import { LocalProblem } from './local/local-problem.ts';
import { toleranceFor } from './measure/tolerance.ts';
import * as decrease from './step/decrease.ts';
import * as exact from './step/exact-step.ts';
import { judgeConjugateGradients } from './step/krylov.ts';
import { Subproblem } from './step/subproblem.ts';

const times = (factor, v) => v.map((entry) => factor * entry);

/** Each verdict is a failure, so that it shows both its allowance and its scale. */
function expectSame(inUnits, ...units) {
  const measured = (verdicts) =>
    verdicts.map(({ what, outcome, ratio, shares }) => [
      what.slice(0, 4),
      outcome,
      ratio,
      shares?.ofTerms,
      shares?.ofChange,
    ]);
  const [first, ...others] = units.map((unit) => measured(inUnits(...unit)));
  expect(first.filter(([, outcome]) => outcome !== 'fail')).toEqual([]);
  const inLogs = (rows, read) => rows.map((row) => row.map((v) => (typeof v === 'number' ? read(Math.log(v)) : v)));
  for (const other of others) expect(inLogs(other, (v) => v)).toEqual(inLogs(first, (v) => expect.closeTo(v, 4)));
}

// Powers of two, of the value and of the length, round nothing.
const UNITS = [
  [1, 1],
  [2 ** 20, 1],
  [1, 2 ** -30],
  [1, 2 ** 30],
];

it.each([
  ['an indefinite', -2, [0.1, 0.2], [exact.judgeCurvature, decrease.judgeEigenBound]],
  ['a definite', 2, [-0.1, -0.05], [exact.judgeComplementarity, judgeConjugateGradients]],
  ['a definite', 2, [0, 0], []],
])('a step on %s model, case %#', (_, least, d, own) => {
  expectSame(
    (value, length) => {
      const H = [times(value / length ** 2, [least, 0]), times(value / length ** 2, [0, 5])];
      const problem = Subproblem.sent({ H, c: times(value / length, [3, 4]), radius: 7 * length }, 1e-8);
      const promised = ['eigen', 'exact', 'other'].map((step) => decrease.judgePromisedDecrease.bind(null, step));
      const judges = [...promised, ...own, decrease.judgeCauchyPoint, exact.judgeStationarity];
      return [
        ...judges.map((judge) => judge(problem, times(length, d))),
        decrease.judgeRadius(problem, [8 * length, 0]),
      ];
    },
    ...UNITS,
  );
});

describe.each(['matrices', 'products alone'])('from %s', (path) => {
  function setting(value, length, step, d, more) {
    const term = (a, ...indices) => [a / length ** indices.length, ...indices];
    const f = [term(3 * value, 0), term(-value, 0, 0), term(2 * value, 1, 1)];
    const problem = problemOn(2, f, [term(9), term(-1, 0, 0), term(-2, 1)]);
    const [x, trial] = [
      [0.5, 1.5],
      [0.5 + d[0], 1.5 + d[1]],
    ].map((v) => times(length, v));
    const [local, next] = [x, trial].map((v) => LocalProblem.at(problem, v, 1e-9, 'reported'));
    const record = { x, trial, d: times(length, d), y: [3 * value], mu: value / 2, radius: 0.3 * length, ...more };
    return new RecordedIteration(record, completeOptions({ step }, 1), local, next);
  }

  it('the barrier model', () => {
    expectSame(
      (value, length) =>
        along(path, () => {
          const { local, record } = setting(value, length, 'exact', [0.1, 0.2]);
          const [input, wrong, dy] = [{ local, ...record }, times(value / length, [1, 1]), [value]];
          return [
            barrier.judgeMerit(input, value),
            barrier.judgeLinearTerm(input, wrong),
            barrier.judgeQuadraticTerm(input, wrong),
            barrier.judgeDualStep(input, dy),
            barrier.judgeNewtonSystem(input, { c: wrong, Hd: wrong, dy }),
          ];
        }),
      ...UNITS,
    );
  });

  it('a record', () => {
    expectSame(
      (value, length) =>
        along(path, () => {
          const at = (...rest) => setting(value, length, ...rest);
          return [
            ...['exact', 'tcg', 'other'].map((step) => judgeStepDecrease(at(step, [-0.01, 0]))),
            judgeStepInRegion(at('exact', [0.4, 0])),
            judgeShortening(at('exact', [-1e-5, 0], { share: 1e-4 })),
            ...(path === 'matrices' ? [judgeNearOptimum(at('exact', [-0.1, -0.2]))] : []),
          ];
        }),
      ...UNITS,
    );
  });
});

it.each([
  [{ kind: 'spd', n: 2 }, [4, 1, 1, 2], [0.02, 0.01, 0.01, -0.03], [1, 2, 2, 3]],
  [{ kind: 'positive', n: 2 }, [3, 0.5], [0.02, -0.01], [1, 2]],
])('the geometry of %j, whose metric has no unit', (spec, point, short, other) => {
  expectSame(
    (unit) => {
      const [x, v, w] = [point, short, other].map((a) => times(unit, a));
      const [frame, egrad, tolerance] = [
        new Frame(new Geometry(spec), x),
        times(1 / unit, other),
        toleranceFor(1e-9, 4),
      ];
      const z = x.map((entry, k) => entry + 2 * v[k]);
      return [
        tangents.judgeInner(frame, v, w, 5, 1e-9),
        tangents.judgeProjection(frame, v, w, 1e-9),
        tangents.judgeGradient(frame, egrad, w, 1e-9),
        tangents.judgeHessian(frame, { egrad, ehess: times(3, egrad), v }, w, 1e-9),
        geodesics.judgeExp(frame, v, z, 1e-9),
        geodesics.judgeLog(frame, v, z, w, 1e-9),
        geodesics.judgeDistance(frame, v, z, 5, 0),
        geodesics.judgeTransport(frame, v, w, v, undefined, 1e-9),
        retractions.judgeShortStep(frame, times(0.1, v), z, tolerance),
        retractions.judgeSecondOrderStep(frame, v, z, tolerance),
      ];
    },
    [1],
    [2 ** 20],
  );
});

it('a Hessian on a flat space', () => {
  const space = new Geometry({ kind: 'euclidean', n: 2 });
  expectSame(
    (value, length) => {
      const [x, egrad, ehess] = [times(length, [1, 2]), times(value / length, [3, 4]), times(value / length, [1, 0])];
      return [tangents.judgeHessian(new Frame(space, x), { egrad, ehess, v: x }, egrad, 1e-9)];
    },
    ...UNITS,
  );
});

it('a retraction on matrices of fixed rank', () => {
  const space = new Geometry({ kind: 'fixed-rank', n: 2, p: 2, rank: 1 });
  expectSame(
    (unit) => {
      const [x, v, z] = [
        [1, 0, 0, 0],
        [0, 5, 0, 0],
        [1, 5, 0, 1e-3],
      ].map((a) => times(unit, a));
      const [frame, short, tolerance] = [new Frame(space, x), times(1e-3, v), toleranceFor(1e-9, 4)];
      const astray = times(unit, [1, 0.05, 0, 0]);
      return [
        retractions.judgeRetractsOntoManifold(frame, v, z, 0),
        retractions.judgeShortStep(frame, short, astray, tolerance),
        retractions.judgeSecondOrderStep(frame, short, astray, tolerance),
      ];
    },
    [2 ** -10],
    [2 ** -20],
  );
});
