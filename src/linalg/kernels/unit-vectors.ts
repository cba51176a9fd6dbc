// `count` unit vectors of n entries. Entry i of vector j is at i·down + j·across.
import { minus, pairAt, plusProduct, SIMD, put, times, twice, type double, type Doubles, type int } from './machine.ts';

/** @inline */
function along(x: Doubles, a: Doubles, first: int, n: int, down: int): double {
  let total: double = 0;
  for (let k = first, end = first + n * down; k < end; k += down) total += x[k] * a[k];
  return total;
}

export function radialParts(out: Doubles, x: Doubles, a: Doubles, count: int, n: int, down: int, across: int): void {
  for (let j = 0; j < count; j++) out[j] = along(x, a, j * across, n, down);
}

/** For each vector: a ← a − normal·v, if `pulled`, and then a ← a − (x·a)·x. */
// prettier-ignore
export function projectUnitVectors(
  a: Doubles, x: Doubles, v: Doubles, normal: Doubles, pulled: boolean, count: int, n: int, down: int, across: int,
): void {
  let j = 0;
  // Four neighbouring columns at a time.
  for (; SIMD && across === 1 && j + 4 <= count; j += 4) {
    const end = j + n * down;
    let left = twice(0), right = twice(0);
    for (let k = j; k < end; k += down) {
      let first = pairAt(a, k), second = pairAt(a, k, 2);
      if (pulled) {
        put(a, k, (first = minus(first, times(pairAt(normal, j), pairAt(v, k)))));
        put(a, k, (second = minus(second, times(pairAt(normal, j, 2), pairAt(v, k, 2)))), 2);
      }
      left = plusProduct(left, pairAt(x, k), first);
      right = plusProduct(right, pairAt(x, k, 2), second);
    }
    for (let k = j; k < end; k += down) {
      put(a, k, minus(pairAt(a, k), times(left, pairAt(x, k))));
      put(a, k, minus(pairAt(a, k, 2), times(right, pairAt(x, k, 2))), 2);
    }
  }
  for (; j < count; j++) {
    const first = j * across, end = first + n * down;
    for (let k = first; k < end && pulled; k += down) a[k] -= normal[j] * v[k];
    for (let k = first, radial = along(x, a, first, n, down); k < end; k += down) a[k] -= radial * x[k];
  }
}

/** False if a length is too large or too small to be squared. */
export function normaliseVectors(a: Doubles, count: int, n: int, down: int, across: int): boolean {
  for (let j = 0; j < count; j++) {
    const square = along(a, a, j * across, n, down);
    if (!(square > 1e-280 && square < Infinity)) return false;
    for (let k = j * across, end = k + n * down, factor = 1 / Math.sqrt(square); k < end; k += down) a[k] *= factor;
  }
  return true;
}
