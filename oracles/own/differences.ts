// The verdicts that rest on finite differences.
import { combine, EPSILON, norm, subtract, sum, type Numbers } from '../../src/linalg/vector.ts';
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

export type Expected = Uncertainty & { readonly value: Numbers };

/** The size of the highest difference of evenly spaced values. */
const difference = (values: readonly Numbers[]): number =>
  values.length > 1 ? difference(values.slice(1).map((value, k) => subtract(value, values[k]))) : norm(values[0]);

/**
 * The quintic through six evenly spaced values, at t. Its error is a sixth difference where they are smooth, and a
 * part of the fifth where they are noisy or jump. Its `noise` is a multiple of theirs.
 */
export function interpolated(nodes: readonly number[], values: readonly Numbers[], t: number): Expected {
  const weights = nodes.map((own) =>
    nodes.reduce((w, other) => (other === own ? w : (w * (t - other)) / (own - other)), 1),
  );
  const gain = 1 + sum(weights.map(Math.abs));
  return { value: combine(values[0].length, values, weights), error: gain * difference(values), noise: gain };
}

/**
 * The two sides of a jump, to rounding. A smooth curve's eighth difference is far below its fourth ones, where a jump
 * leaves it at a third of them or more. So it keeps the half with the largest fourth difference, while that is so.
 */
export async function findJump(curve: (t: number) => Promise<Numbers>, low: number, high: number, noise: number) {
  let values: Numbers[] = [];
  for (let [from, step] = [low, (high - low) / 8]; ; step /= 2) {
    const kept = values;
    values = [];
    for (let k = 0; k <= 8; k++) values.push(kept[k / 2] ?? (await curve(from + k * step)));
    const order = step < 4 * EPSILON * high ? 1 : 4;
    const sizes = values.slice(order).map((_, k) => difference(values.slice(k, k + order + 1)));
    const largest = Math.max(...sizes);
    from += sizes.indexOf(largest) * step;
    if (order === 1) return [from, from + step];
    if (!(largest > 16 * noise && difference(values) > largest / 8)) return undefined;
    values = values.slice(sizes.indexOf(largest));
  }
}
