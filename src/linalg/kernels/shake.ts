// Random errors of the size of rounding, times `strength`. A seed is any integer of 32 bits but 0.
import { scaleOfEntry } from './symmetry.ts';
import type { double, Doubles, int } from './machine.ts';

/** @inline Marsaglia's xorshift (2003). */
function next(state: int): int {
  state ^= state << 13;
  state ^= state >>> 17;
  return state ^ (state << 5);
}

/** Takes a state into (−1, 1). */
const UNIT = 4.656612873077392e-10;

/** @inline Off by up to two to four units in the last place, for a draw in (−1, 1). Zero is exact. */
export function shaken(value: double, draw: double): double {
  const unit = Number.EPSILON * Math.abs(value);
  return value === 0 ? 0 : value + 2 * draw * (unit > 5e-324 ? unit : 5e-324);
}

export function shakeRun(a: Doubles, length: int, seed: int, strength: double): void {
  for (let k = 0; k < length; k++) a[k] = shaken(a[k], strength * UNIT * (seed = next(seed)));
}

/**
 * A factorisation mixes entries, so even a zero is shaken, by as much as its row and column are, and each entry takes
 * part in some n rotations, whose errors add up as a random walk. So is a skew part that is `dropped` as rounding.
 */
// prettier-ignore
export function shakeMatrices(
  out: Doubles, a: Doubles, dropped: boolean, count: int, n: int, seed: int, strength: double,
): void {
  const rounding = 6 * Math.sqrt(n) * Number.EPSILON;
  for (let at = 0; at < count * n * n; at += n * n) {
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) {
        const entry = a[at + i * n + j], skew: double = dropped ? Math.abs(entry - a[at + j * n + i]) : 0;
        const size = strength * rounding * scaleOfEntry(a, at, i, j, n) + skew;
        out[at + i * n + j] = entry + size * UNIT * (seed = next(seed));
      }
    }
  }
}
