// A rate passes only where its noise could not hide a gross fault. The accuracy at which it stops has no unit.
import { describe, expect, it } from 'vitest';
import { problemOn } from '../scripts/testing/oracles/small-problems.ts';
import { judgeGap, judgeGapCoefficient, judgeMeritDerivatives, judgePullback, meritStepSizes } from './barrier/gap.ts';
import { Frame } from './geometry/frame.ts';
import { Geometry } from './geometry/geometry.ts';
import { judgeRetractionOrder, stepSizes } from './geometry/retractions.ts';
import { LocalProblem } from './local/local-problem.ts';

const POSITIVE = { kind: 'positive', n: 1 };

/** The logarithm of the loosest accuracy that passes, to 1/64. */
function loosest(judge) {
  let [passing, stride] = [-48, 32];
  for (; stride >= 1 / 64; stride /= 2) if (judge(2 ** (passing + stride)).outcome === 'pass') passing += stride;
  return [passing, judge(2 ** passing).outcome, judge(2 ** (passing + 1)).outcome];
}

/** On the positive numbers, a geodesic with this speed is x·exp(speed·t). The function is value·(z/x)². */
function judges(value, x, speed) {
  const [frame, v] = [new Frame(new Geometry(POSITIVE), [x]), [speed * x]];
  const curve = (sizes) => sizes.map((t) => ({ t, point: [x * Math.exp(speed * t)] }));
  const f = [[value / x ** 2, 0, 0]];
  const derivatives = { gradient: [2 * value * x], curve: curve(stepSizes(frame, v)) };
  const pullback = (given) => (accuracy) => judgePullback(problemOn(POSITIVE, f), [x], v, given, accuracy);
  // With g = z/x and μ = value, P is value·(exp(2s) − s), and H is 4·value − y + y.
  const gap = (judge, y) => (accuracy) => {
    const local = LocalProblem.at(problemOn(POSITIVE, f, [[1 / x, 0]]), [x], accuracy, 'reported');
    const along = meritStepSizes(local, v).map((t) => ({ t, merit: value * (Math.exp(2 * speed * t) - speed * t) }));
    const answers = { merit: value, c: [value * x], Hd: [4 * value * speed * x], along };
    return judge({ local, y: [y * value], mu: value, d: v }, answers);
  };
  return {
    'a first-order retraction': (accuracy) => judgeRetractionOrder(frame, v, derivatives.curve, 1, accuracy),
    'a second-order retraction': (accuracy) => judgeRetractionOrder(frame, v, derivatives.curve, 2, accuracy),
    "a pullback's gradient": pullback(derivatives),
    "a pullback's Hessian": pullback({ ...derivatives, hessian: [4 * value * speed * x] }),
    "the merit's derivatives": gap(judgeMeritDerivatives, 1),
    'the gap': gap((input, answers) => judgeGap(input, answers, 2), 3),
    'its coefficient': gap(judgeGapCoefficient, 3),
  };
}

describe.each(Object.keys(judges(1, 1, 1)))('%s', (name) => {
  it.each([
    [2 ** 20, 1, 1],
    [1, 2 ** 10, 1],
    [1, 1, 2 ** -10],
  ])('is as sharp for the value %d, the point %d and the speed %d', (...units) => {
    const [usual, other] = [[1, 1, 1], units].map((each) => loosest(judges(...each)[name]));
    expect(other).toEqual([expect.closeTo(usual[0], 1), 'pass', 'inconclusive']);
  });
});

it.each([
  ['its gradient', { gradient: [2.02] }, /v⟩$/],
  ['its Hessian', { gradient: [2], hessian: [4.04] }, /Hess f/],
])('a pullback fails if %s is 1% off', (_, given, what) => {
  const curve = stepSizes(new Frame(new Geometry(POSITIVE), [1]), [1]).map((t) => ({ t, point: [Math.exp(t)] }));
  const judged = (x) => judgePullback(problemOn(POSITIVE, [[1, 0, 0]]), [x], [1], { ...given, curve }, 1e-10);
  expect([1, -1].map(judged)).toMatchObject([
    { outcome: 'fail', what: expect.stringMatching(what) },
    { outcome: 'inconclusive' },
  ]);
});
