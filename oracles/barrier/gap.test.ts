import { expect, it } from 'vitest';
import { problemOn } from '../../scripts/testing/oracles/small-problems.ts';
import { LocalProblem } from '../local/local-problem.ts';
import {
  judgeGap,
  judgeGapCoefficient,
  judgeMeritDerivatives,
  judgeStaysFeasible,
  meritStepSizes,
  safeStepSize,
} from './gap.ts';

// P = x² − log x at x = 1 has slope 1 and second derivative 3. With y = 4 for μ/g = 1, H is 6.
const local = LocalProblem.at(problemOn(1, [[1, 0, 0]], [[1, 0]]), [1], 1e-12, 'given');
const input = (y) => ({ local, y: [y], mu: 1, d: [2] });
function curve({ slope = 1, H, bend = 0 }) {
  const merit = (x) => x * x - Math.log(x) + bend * (x - 1) ** 2;
  const along = meritStepSizes(local, [2]).map((t) => ({ t, merit: merit(1 + 2 * t) }));
  return { merit: 1, c: [slope], Hd: [2 * H], along };
}

it.each([
  ['the right model', 1, { H: 3 }, 'pass pass pass pass'],
  ['other multipliers', 4, { H: 6 }, 'pass pass fail pass'],
  ['a slope that is 1% off', 1, { H: 3, slope: 1.01 }, 'fail fail fail fail'],
  ['an H that is 1% off', 1, { H: 3.03 }, 'pass pass fail fail'],
  ['a merit with another curvature', 4, { H: 6, bend: 0.02 }, 'fail pass fail fail'],
])('the gap of %s', (_, y, answers, expected) => {
  const [at, along] = [input(y), curve(answers)];
  const verdicts = [
    judgeMeritDerivatives(at, along),
    judgeGap(at, along, 2),
    judgeGap(at, along, 3),
    judgeGapCoefficient(at, along),
  ];
  expect(verdicts.map(({ outcome }) => outcome).join(' ')).toBe(expected);
});

it('takes steps within which no constraint loses half of itself, by its slope or by its curvature', () => {
  for (const [g, x] of [
    [[[1, 0]], 1e-3],
    [[[1e-6], [-1, 0, 0]], 0],
  ]) {
    const at = LocalProblem.at(problemOn(1, [], g), [x], 0, 'given');
    // The boundary is 1e-3 away.
    for (const t of [meritStepSizes(at, [2])[0], safeStepSize(at, [2])])
      expect([2 * t < 3e-4, 2 * t > 3e-5]).toEqual([true, true]);
  }
  expect(safeStepSize(local, [1])).toBeCloseTo(1 / Math.sqrt(120), 12);
  expect([0.51, 0.49].map((g) => judgeStaysFeasible(local, [g]).outcome)).toEqual(['pass', 'fail']);
});
