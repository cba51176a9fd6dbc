// The verdicts that rest on finite differences.
import { norm, type Numbers } from '../../src/linalg/vector.ts';
import { DIFFERENCES, type Tolerance } from '../measure/tolerance.ts';
import { equalNumbers, equalVectors, sizeOr, type Verdict } from '../measure/verdict.ts';

export interface Uncertainty {
  /** What the differences themselves may be wrong by. */
  readonly error?: number;
  /** Times the relative error of the subject's answers, this is what those add. */
  readonly noise: number;
}

/** The step, as a share of the reach, that balances this relative noise against the error estimate. */
export const stepFor = (noise: number): number =>
  Math.min(DIFFERENCES.longestStep, Math.max(DIFFERENCES.shortestStep, noise ** (1 / 5)));

/** The uncertainty of a sum of multiples. */
export const summed = (...terms: (readonly [factor: number, Uncertainty])[]): Required<Uncertainty> => ({
  error: terms.reduce((total, [factor, { error = 0 }]) => total + Math.abs(factor) * error, 0),
  noise: terms.reduce((total, [factor, { noise }]) => total + Math.abs(factor) * noise, 0),
});

/** A measurement, which is a verdict once the subject's accuracy is known. */
export type Check = (tolerance: Tolerance) => Verdict;

/** @param gross The error that a gross fault would make. */
export function compare(
  what: string,
  expected: number | Numbers,
  actual: number | Numbers,
  { error = 0, noise }: Uncertainty,
  gross: number,
): Check {
  return ({ relative }) => {
    const size = typeof expected === 'number' ? Math.abs(expected) : norm(expected);
    const allowance = { allowed: error + relative * noise, scale: gross, change: sizeOr(size, gross) };
    return typeof expected === 'number'
      ? equalNumbers(what, expected, actual as number, allowance)
      : equalVectors(what, expected, actual as Numbers, allowance);
  };
}
