// Finite differences of sixth order, each with an estimate of its error. The weights are Fornberg's (1988).
// The laws use them to judge derivatives that a subject works out itself, and never to judge other differences of ours.
import { allFinite, combine, EPSILON, norm, scale, subtract, type Numbers, type Vector } from '../linalg/vector.ts';

export interface Difference {
  readonly value: Vector;
  /** What the differences themselves may be wrong by. */
  readonly error: number;
  /** Times the relative error of the samples, this is what those add. */
  readonly noise: number;
}

/** The value, first derivative and second derivative of a curve. */
export interface Jet {
  readonly value: Vector;
  readonly first: Difference;
  readonly second: Difference;
}

export type Curve = (t: number) => Numbers;

/** Where a curve is sampled, in steps. */
export const STENCIL = [-3, -2, -1, 0, 1, 2, 3];

const FIRST = scale(1 / 60, [-1, 9, -45, 0, 45, -9, 1]);
const SECOND = scale(1 / 180, [2, -27, 270, -490, 270, -27, 2]);
const FORWARD_SECOND = scale(1 / 180, [812, -3132, 5265, -5080, 2970, -972, 137]);
// What the sixth-order formulas add to the fourth-order ones. Rough or noisy samples show in these too.
const FIRST_CORRECTION = scale(1 / 60, [-1, 4, -5, 0, 5, -4, 1]);
const SECOND_CORRECTION = scale(1 / 90, [1, -6, 15, -20, 15, -6, 1]);

/**
 * An error is so many times the last correction. By the lengths of the weights above, independent noise moves a
 * difference up to ten times as much as it moves its correction.
 */
const MARGIN = 16;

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
    error: (MARGIN * correction) / unit,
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

export function jetAlong(curve: Curve, step: number): Jet {
  const samples = STENCIL.map((offset) => curve(offset * step));
  const centre = samples[STENCIL.indexOf(0)];
  // From the changes, so that a constant has derivatives of exactly 0.
  const changes = samples.map((sample) => subtract(sample, centre));
  return { ...jetOf(changes, step, Math.max(...samples.map(norm))), value: Float64Array.from(centre) };
}

/** Each try quarters the step, so these reach below rounding from any step. */
const MOST_TRIES = 32;

/**
 * The derivative at 0. The step is shortened until it stays in the curve's domain, and then for as long as that gains
 * digits and the last correction is above the share `precision` of the result.
 */
export function derivativeOf(curve: Curve, step: number, precision: number): Vector {
  let best = jetAlong(curve, step).first;
  for (let tries = 1; tries < MOST_TRIES; tries++) {
    const isFinite = allFinite(best.value);
    if (isFinite && best.error <= MARGIN * (precision * norm(best.value) + EPSILON * best.noise)) break;
    const finer = jetAlong(curve, step / 4 ** tries).first;
    if (isFinite && !(finer.error < best.error / 2)) break;
    best = finer;
  }
  return best.value;
}
