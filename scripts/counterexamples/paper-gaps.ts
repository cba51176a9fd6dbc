// Cases on which a claim of the paper fails although all that it assumes holds. Both lose `converging-duals`, which
// Theorem E.1(2) says that clipping secures.
import { innerIteratesMeetTest, innerLoopEnds } from '../../properties/falsify/conclusions/inner-loop.ts';
import { classify, measureExample } from '../../properties/falsify/example.ts';
import { problemOf } from '../../properties/falsify/families/pairs.ts';
import type { Result } from '../../properties/falsify/result.ts';
import type { Setup } from '../../properties/falsify/setup.ts';
import { CONCAVE, printedAlgorithm } from './printed-algorithm.ts';

const atMaximum = {
  problem: { ...CONCAVE, start: { x: [0] } },
  options: { step: 'exact', tolerance: 1e-3, radius0: 0.25, maxIterations: 30 },
} satisfies Setup;
const printed = { name: 'the paper as printed', accuracy: 0, part: 'solver', through: 'solve' } as const;

const withCeiling = (clipUpper: number): Setup => ({
  problem: problemOf({ f: [[100, 0]], g: [[[1, 0]]], x: [1] }),
  options: { step: 'exact', mu0: 10, clipUpper, maxIterations: 80 },
  schedule: { kind: 'held' },
});

export const PAPER_GAPS = [
  {
    name: 'endless-inner-loop',
    claim:
      'Proposition 4.5 says that rejections end unless (x, y) solves the barrier equations, and Theorem E.1(2) rests on it.',
    pair: {
      case: { ...atMaximum, port: { ...printed, run: printedAlgorithm(0, atMaximum.options) } },
      control: atMaximum,
    },
    conclusion: innerLoopEnds,
    lesson:
      'At x = 0 with y = (1, 1) and μ = 0.1, c = 0 and H = −1 + 1 + 1 = 1, so the exact step is 0. Then y + dy = (0.1, 0.1), ' +
      'where H = −0.8 < −μ, and the stopping test fails on curvature. As ared = pred = 0, the step is rejected, and y and Δ ' +
      'stay as they are. So the same iteration comes for ever, in exact arithmetic too, with y∘g = 1 and not μ. ' +
      'Theorem 4.14 assumes that y tends to μ/g, and speaks of (x, y) where the algorithm tests (R(d), y + dy). ' +
      'The built-in solver adds a little to ared and pred, so it accepts the step and updates y.',
  },
  {
    name: 'ceiling-below-mu',
    claim: 'Theorem E.1(2) says that clipping lets y tend to μ/g if the steps vanish, for any upper constant above 1.',
    pair: { case: withCeiling(2), control: withCeiling(20) },
    conclusion: innerIteratesMeetTest,
    lesson:
      'The merit 100x − 10·log x is least at x = 0.1, where μ/g = 100. With the upper constant 2, y is clipped to ' +
      'max(2, y, 2/μ, 2/g), and so stays near 20. The proof bounds y + dy by the constant times μ/g, but the interval has the ' +
      'constant over g, so it needs μ below the constant. With the default of 1e20 that is no restriction.',
  },
];

export function measureGap({ name, pair, conclusion }: (typeof PAPER_GAPS)[number]): Result {
  const example = measureExample('converging-duals', pair, { conclusions: [conclusion] });
  if (classify(example) !== 'counterexample') throw new Error(`${name} is ${classify(example)}`);
  return { assumption: 'converging-duals', violated: true, witness: example.witness(), example };
}
