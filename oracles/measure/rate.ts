import { addScaled, dot, norm, type Numbers } from '../../src/linalg/vector.ts';
import { BLIND_SHARE, RATE } from './tolerance.ts';
import { claim, undecided, type Verdict } from './verdict.ts';

/** A remainder at step size t, with a bound on its noise. Samples come in order, each t half the one before. */
export interface RateSample {
  readonly t: number;
  readonly remainder: Numbers;
  readonly noise: number;
}

/** `count` step sizes, halving from `largest`. */
export const halvings = (largest: number, count: number): number[] =>
  Array.from({ length: count }, (_, k) => largest * 2 ** -k);

/** Richardson's elimination: removes any term in t^power, and keeps every other power. */
export const eliminate = (samples: readonly RateSample[], power: number): RateSample[] =>
  samples.slice(1).map((fine, k) => ({
    t: samples[k].t,
    remainder: addScaled(samples[k].remainder, -(2 ** power), fine.remainder),
    noise: samples[k].noise + 2 ** power * fine.noise,
  }));

/** The samples as they are, without the leading term that the claim allows, and without the two leading ones. */
function residues(samples: readonly RateSample[], order: number): (readonly RateSample[])[] {
  const once = eliminate(samples, order);
  return [samples, once, eliminate(once, order + 1)];
}

/** Whether the samples leave no room for a gross term: at two lengths in a row, since at one other terms may cancel it. */
function excludesGrossTerm(samples: readonly RateSample[], order: number, coefficient: number): boolean {
  const gross = samples.map(({ t }) => ({ t, remainder: [coefficient * t ** (order - 1)], noise: 0 }));
  const bounds = residues(gross, order);
  return residues(samples, order).some((residue, level) => {
    const below = residue.map(
      ({ remainder, noise }, k) => norm(remainder) + noise <= BLIND_SHARE * norm(bounds[level][k].remainder),
    );
    return below.some((isBelow, k) => isBelow && below[k + 1]);
  });
}

const visibility = ({ remainder, noise }: RateSample): number => norm(remainder) / (RATE.visible * noise);

export interface Fit {
  readonly order: number;
  /** The step sizes fitted, largest first. */
  readonly window: readonly RateSample[];
}

/**
 * The order of a remainder over the three smallest step sizes at which it stands above its noise: there
 * higher-order terms matter least. Undefined if there are no three, or if they do not follow one power.
 */
export function fitOrder(samples: readonly RateSample[]): Fit | undefined {
  const finest = samples.findLastIndex((sample) => visibility(sample) > 1);
  if (finest < 2) return undefined;
  const window = samples.slice(finest - 2, finest + 1);
  const [a, b, c] = window.map(({ remainder }) => remainder);
  const slopes = [Math.log2(norm(a) / norm(b)), Math.log2(norm(b) / norm(c))];
  const steady = Math.abs(slopes[0] - slopes[1]) <= RATE.betweenSlopes && dot(a, b) > 0 && dot(b, c) > 0;
  return steady && window.every((sample) => visibility(sample) > 1)
    ? { order: (slopes[0] + slopes[1]) / 2, window }
    : undefined;
}

/**
 * Judges remainder = O(t^order). The two leading terms that the claim allows are eliminated first, so that a
 * small forbidden term cannot hide behind a large allowed one. A remainder that stays in the noise is exact.
 *
 * @param coefficient That of the term in t^(order−1) which a gross fault would leave.
 * @param bound On the coefficients of the terms that are not eliminated, if one is known. It shows a jump at one length.
 */
export function judgeOrder(
  what: string,
  samples: readonly RateSample[],
  order: number,
  coefficient: number,
  bound = Infinity,
): Verdict {
  const failure = (ratio: number, actual: string): Verdict => {
    const rate = { order, samples: samples.map(({ t, remainder, noise }) => ({ t, size: norm(remainder), noise })) };
    return { outcome: 'fail', ratio, what, expected: `order ${order} or more`, actual, rate };
  };
  const range = (from: number): string => `for t from ${from.toPrecision(2)} to ${(from / 4).toPrecision(2)}`;
  if (samples.some(({ remainder }) => !Number.isFinite(norm(remainder))))
    return claim(what, false, `order ${order}`, 'not finite');
  const [, , residue] = residues(samples, order);
  const fit = fitOrder(residue);
  if (fit && fit.order < order - RATE.belowOrder)
    return failure(Math.max(...fit.window.map(visibility)), `order ${fit.order.toFixed(2)}, ${range(fit.window[0].t)}`);
  const excess = residue.map(
    ({ t, remainder, noise }) => norm(remainder) / (RATE.visible * noise + bound * t ** (order + 2)),
  );
  const worst = excess.indexOf(Math.max(...excess));
  if (excess[worst] > 1) return failure(excess[worst], `a jump or a lower order, ${range(residue[worst].t)}`);
  if (!excludesGrossTerm(samples, order, coefficient)) return undecided(what);
  return { outcome: 'pass', ratio: fit ? (order - RATE.belowOrder) / fit.order : 0, what };
}
