import { expect, it } from 'vitest';
import { problemOn } from '../../../scripts/testing/oracles/small-problems.ts';
import { completeOptions } from '../../../src/riptrm/options.ts';
import { halvings } from '../../measure/rate.ts';
import { ASSUMPTIONS, suspicionsOf } from '../index.ts';
import { judgeHalvings } from '../second-order-retraction.ts';
import { RunHistory } from './history.ts';
import { change, fittedPower, keepsRising, lastQuarter, looksUnbounded, spaced } from './trends.ts';

const upTo = (count, term) => Array.from({ length: count }, (_, k) => term(k + 1));

it.each([
  ['k', (k) => k, true, true],
  ['log k', Math.log, true, false],
  ['−1/k', (k) => -1 / k, false, false],
  ['a rise that ends', (k) => Math.min(k, 86), false, false],
  ['a late jump', (k) => (k > 95 ? 1e9 : 0), false, false],
])('reads the trend of %s', (_, term, rises, isUnbounded) => {
  expect([keepsRising(upTo(100, term)), looksUnbounded(upTo(100, term))]).toEqual([rises, isUnbounded]);
});

it('fits a power, samples a list up to its end, and words a change', () => {
  expect(fittedPower(upTo(5, (k) => [k, 3 * k ** -1.5]))).toBeCloseTo(-1.5, 12);
  expect([lastQuarter(upTo(8, Number)), spaced(upTo(33, Number))]).toEqual([[7, 8], upTo(11, (k) => 3 * k)]);
  expect(
    [
      [],
      [
        [0, 2],
        [1, 2],
      ],
      [
        [0, 2],
        [1, 3],
      ],
    ].map(change),
  ).toEqual(['could not be measured', 'stays at 2', 'goes from 2 to 3']);
});

it('needs exact halves only to eliminate terms', () => {
  const outcome = (remainder, times) =>
    judgeHalvings(
      'it',
      times.map((t) => ({ t, remainder: [remainder(t)], noise: 1e-18 })),
      3,
      1,
    ).outcome;
  const [exact, rough] = [halvings(0.1, 12), halvings(0.1, 12).map((t, k) => t * (1 + 1e-3 * k))];
  const remainders = [(t) => t ** 3, (t) => t ** 2, (t) => t ** 3 + 1e-4 * t ** 2];
  expect(remainders.map((remainder) => outcome(remainder, exact))).toEqual(['pass', 'fail', 'fail']);
  expect(remainders.slice(1).map((remainder) => outcome(remainder, rough))).toEqual(['fail', 'inconclusive']);
});

/** A run whose outer iterates are x = μ^power and y = μ/x, for μ down to 1e-9. */
function centralPath(power, f = [[1, 0]], g = [[[1, 0]]]) {
  const at = (mu) => ({ x: [mu ** power], y: g.map(() => mu ** (1 - power) / g.length) });
  const records = upTo(9, (k) => ({
    mu: 10 ** -k,
    radius: 1,
    ...at(10 ** (1 - k)),
    d: [0],
    trial: at(10 ** (1 - k)).x,
  }));
  const setting = { problem: problemOn(1, f, ...g), options: completeOptions({}, 1), accuracy: 1e-10 };
  return RunHistory.of(setting, records, { ...at(1e-9), status: 'converged' });
}

it.each([
  ['an ordinary active constraint', [1], []],
  ['a degenerate one', [0.5, [[0.5, 0, 0]]], ['strict-complementarity']],
  [
    'a small multiplier',
    [
      0.5,
      [
        [0.5, 0, 0],
        [1e-7, 0],
      ],
    ],
    [],
  ],
  ['a cusp', [1.5], ['licq']],
  ['a repeated constraint', [1, undefined, [[[1, 0]], [[1, 0]]]], ['licq']],
  [
    'an inactive one',
    [
      0,
      [
        [0.5, 0, 0],
        [-1, 0],
      ],
    ],
    [],
  ],
])('tells %s at the end of a run', (_, path, violated) => {
  const run = centralPath(...path);
  const names = suspicionsOf(run).map(({ assumption }) => assumption);
  expect(names.filter((name) => /licq|strict/.test(name))).toEqual(violated);
  for (const name of ['licq', 'strict-complementarity', 'bounded-constraint-gradients'])
    expect(ASSUMPTIONS[name].inRun(run).curve.points.map(([mu]) => mu)).toEqual(upTo(9, (k) => 10 ** -k));
});

it('measures only strictly feasible iterates', () => {
  const iterates = [
    [1, 1, 1],
    [-1, 1, 1],
    [1, 0, 1],
    [1, 1, 0],
  ].map(([x, y, mu], index) => ({ index, x: [x], y: [y], mu }));
  expect(
    centralPath(1)
      .interior(iterates)
      .map(({ index }) => index),
  ).toEqual([0]);
});

it('says that gradients are dependent only where they are', () => {
  const summaries = [1, 2].map(
    (count) => ASSUMPTIONS.licq.inRun(centralPath(1, undefined, Array(count).fill([[1, 0]]))).summary,
  );
  expect(summaries).toEqual(
    [/^Along/, /^The gradients of 2 active constraints are dependent/].map((start) => expect.stringMatching(start)),
  );
});
