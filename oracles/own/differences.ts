// Sixth-order central differences, and the verdicts that rest on them.
import { combine, norm, scale, type Numbers, type Vector } from '../../src/linalg/vector.ts';
import { DIFFERENCES, type Tolerance } from '../measure/tolerance.ts';
import { equalNumbers, equalVectors, sizeOr, type Verdict } from '../measure/verdict.ts';

export interface Uncertainty {
  /** What the differences themselves may be wrong by. */
  readonly error?: number;
  /** Times the relative error of the subject's answers, this is what those add. */
  readonly noise: number;
}

export interface Difference extends Required<Uncertainty> {
  readonly value: Vector;
}

/** The value, first derivative and second derivative of a curve. */
export interface Jet {
  readonly value: Vector;
  readonly first: Difference;
  readonly second: Difference;
}

/** Where a curve is sampled, in steps. */
export const STENCIL = [-3, -2, -1, 0, 1, 2, 3];

const FIRST = scale(1 / 60, [-1, 9, -45, 0, 45, -9, 1]);
const SECOND = scale(1 / 180, [2, -27, 270, -490, 270, -27, 2]);
// What the sixth-order formulas add to the fourth-order ones. Rough or noisy samples show in these too.
const FIRST_CORRECTION = scale(1 / 60, [-1, 4, -5, 0, 5, -4, 1]);
const SECOND_CORRECTION = scale(1 / 90, [1, -6, 15, -20, 15, -6, 1]);

const FORWARD_SECOND = scale(1 / 180, [812, -3132, 5265, -5080, 2970, -972, 137]);

const weighted = (samples: readonly Numbers[], weights: Numbers): Vector =>
  combine(samples[0].length, samples, weights);

/** @param magnitude The size to which the error of a sample is relative. */
function difference(
  samples: readonly Numbers[],
  weights: Vector,
  correction: number,
  unit: number,
  magnitude: number,
): Difference {
  return {
    value: scale(1 / unit, weighted(samples, weights)),
    error: (DIFFERENCES.margin * correction) / unit,
    noise: (magnitude * weights.reduce((total, weight) => total + Math.abs(weight), 0)) / unit,
  };
}

export function jetOf(samples: readonly Numbers[], step: number, magnitude: number): Jet {
  const [odd, even] = [FIRST_CORRECTION, SECOND_CORRECTION].map((weights) => norm(weighted(samples, weights)));
  return {
    value: Float64Array.from(samples[STENCIL.indexOf(0)]),
    first: difference(samples, FIRST, odd + even, step, magnitude),
    second: difference(samples, SECOND, even, step ** 2, magnitude),
  };
}

/** The second derivative at the first of seven samples. It is noisier, but sees a term in t|t|, which central ones miss. */
export function forwardSecond(samples: readonly Numbers[], step: number, magnitude: number): Difference {
  const correction = (norm(weighted(samples, SECOND_CORRECTION)) * FORWARD_SECOND[6]) / SECOND_CORRECTION[6];
  return difference(samples, FORWARD_SECOND, correction, step ** 2, magnitude);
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
