// What a kernel may use. Each file of this folder runs as it stands, and is also compiled to WebAssembly with
// scripts/kernels/machine.ts in place of this one. docs/architecture.md has the rules.
import { zeros } from '../storage.ts';

export type int = number;
export type double = number;
export type Doubles = Float64Array;
export type Ints = Int32Array;

/** Scratch until the kernel returns, with any contents. In all, at most twice its arrays' entries and 60,000 more. */
export const room = (length: int): Doubles => zeros(length);

/** Here a pair is an object, and slow. So a loop over pairs leaves all to the loop for its odd end, if it has one. */
export const SIMD: boolean = false;

/** Two doubles in one SIMD register. */
export interface Pair {
  low: double;
  high: double;
}

/** A constant `beyond` is added for free. */
export const pairAt = (a: Doubles, at: int, beyond = 0): Pair => ({ low: a[at + beyond], high: a[at + beyond + 1] });
export const twiceAt = (a: Doubles, at: int): Pair => twice(a[at]);
export const pairOf = (low: double, high: double): Pair => ({ low, high });
export const twice = (value: double): Pair => ({ low: value, high: value });
export const plus = (a: Pair, b: Pair): Pair => ({ low: a.low + b.low, high: a.high + b.high });
export const minus = (a: Pair, b: Pair): Pair => ({ low: a.low - b.low, high: a.high - b.high });
export const times = (a: Pair, b: Pair): Pair => ({ low: a.low * b.low, high: a.high * b.high });
export const low = (pair: Pair): double => pair.low;
export const high = (pair: Pair): double => pair.high;

/** sum + a·b, for `sum = plusProduct(sum, a, b)`. It may overwrite `sum`, so that a loop here allocates nothing. */
export function plusProduct(sum: Pair, a: Pair, b: Pair): Pair {
  sum.low += a.low * b.low;
  sum.high += a.high * b.high;
  return sum;
}

export function put(a: Doubles, at: int, pair: Pair, beyond = 0): void {
  a[at + beyond] = pair.low;
  a[at + beyond + 1] = pair.high;
}
