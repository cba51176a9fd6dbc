// Loops along runs of entries. A run is an array and the place where it begins.
import { high, low, pairAt, plus, plusProduct, SIMD, put, times, twice } from './machine.ts';
import type { double, Doubles, int, Ints } from './machine.ts';

/** Four sums are kept in flight. */
export function dotRuns(a: Doubles, aAt: int, b: Doubles, bAt: int, length: int): double {
  let first = twice(0),
    second = twice(0),
    third = twice(0),
    fourth = twice(0);
  const end = aAt + length;
  for (; SIMD && aAt + 8 <= end; aAt += 8, bAt += 8) {
    first = plusProduct(first, pairAt(a, aAt), pairAt(b, bAt));
    second = plusProduct(second, pairAt(a, aAt, 2), pairAt(b, bAt, 2));
    third = plusProduct(third, pairAt(a, aAt, 4), pairAt(b, bAt, 4));
    fourth = plusProduct(fourth, pairAt(a, aAt, 6), pairAt(b, bAt, 6));
  }
  const sums = plus(plus(first, second), plus(third, fourth));
  let total = low(sums) + high(sums);
  for (; aAt < end; aAt++, bAt++) total += a[aAt] * b[bAt];
  return total;
}

/** a ← keep·a + factor·b */
export function mixRuns(a: Doubles, aAt: int, b: Doubles, bAt: int, length: int, keep: double, factor: double): void {
  const keeps = twice(keep),
    factors = twice(factor),
    end = aAt + length;
  for (; SIMD && aAt + 4 <= end; aAt += 4, bAt += 4) {
    put(a, aAt, plus(times(keeps, pairAt(a, aAt)), times(factors, pairAt(b, bAt))));
    put(a, aAt, plus(times(keeps, pairAt(a, aAt, 2)), times(factors, pairAt(b, bAt, 2))), 2);
  }
  for (; aAt < end; aAt++, bAt++) a[aAt] = keep * a[aAt] + factor * b[bAt];
}

/** NaN if any entry is NaN. */
export function largestIn(a: Doubles, at: int, length: int): double {
  let largest: double = 0;
  for (const end = at + length; at < end; at++) {
    const size = Math.abs(a[at]);
    if (size > largest || size !== size) largest = size;
  }
  return largest;
}

/** target[to[k]] += weight·source[from[k]]. A list that is not used stands for 0, 1, 2, … */
// prettier-ignore
export function addRouted(
  target: Doubles, to: Ints, usesTo: boolean, weight: double, source: Doubles, from: Ints, usesFrom: boolean, length: int,
): void {
  for (let k = 0; k < length; k++) target[usesTo ? to[k] : k] += weight * source[usesFrom ? from[k] : k];
}

/** From each of a's columns, takes the same column of x times their dot product. */
export function takeOutColumns(a: Doubles, x: Doubles, columns: int, length: int): void {
  for (let j = 0; j < columns; j++) {
    let along: double = 0;
    for (let k = j; k < length; k += columns) along += x[k] * a[k];
    for (let k = j; k < length; k += columns) a[k] -= along * x[k];
  }
}
