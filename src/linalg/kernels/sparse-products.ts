// Products with a matrix in compressed sparse rows.
import { high, low, pairAt, pairOf, plusProduct, room, SIMD, times, twice, twiceAt } from './machine.ts';
import type { double, Doubles, int, Ints } from './machine.ts';
import { addPair, pack } from './products.ts';

/** Columns of a strip, whose sums take eight of x86-64's sixteen SIMD registers. */
const WIDEST = 16;

/** @inline out += weight·A·strip, for a strip of so many pairs. */
// prettier-ignore
function addStrip(
  out: Doubles, to: int, down: int, across: int, weight: double,
  starts: Ints, indices: Ints, values: Doubles, rows: int, strip: Doubles, width: int, pairs: int,
): void {
  for (let i = 0, k = starts[0]; i < rows; i++, to += down) {
    let sum0 = twice(0), sum1 = twice(0), sum2 = twice(0), sum3 = twice(0), sum4 = twice(0), sum5 = twice(0), sum6 = twice(0), sum7 = twice(0);
    for (const end = starts[i + 1]; k < end; k++) {
      const factor = twiceAt(values, k), at = indices[k] * 2 * pairs;
      sum0 = plusProduct(sum0, factor, pairAt(strip, at));
      if (pairs > 1) sum1 = plusProduct(sum1, factor, pairAt(strip, at, 2));
      if (pairs > 2) sum2 = plusProduct(sum2, factor, pairAt(strip, at, 4));
      if (pairs > 3) sum3 = plusProduct(sum3, factor, pairAt(strip, at, 6));
      if (pairs > 4) sum4 = plusProduct(sum4, factor, pairAt(strip, at, 8));
      if (pairs > 5) sum5 = plusProduct(sum5, factor, pairAt(strip, at, 10));
      if (pairs > 6) sum6 = plusProduct(sum6, factor, pairAt(strip, at, 12));
      if (pairs > 7) sum7 = plusProduct(sum7, factor, pairAt(strip, at, 14));
    }
    addPair(out, to, across, width, times(twice(weight), sum0));
    if (pairs > 1) addPair(out, to + 2 * across, across, width - 2, times(twice(weight), sum1));
    if (pairs > 2) addPair(out, to + 4 * across, across, width - 4, times(twice(weight), sum2));
    if (pairs > 3) addPair(out, to + 6 * across, across, width - 6, times(twice(weight), sum3));
    if (pairs > 4) addPair(out, to + 8 * across, across, width - 8, times(twice(weight), sum4));
    if (pairs > 5) addPair(out, to + 10 * across, across, width - 10, times(twice(weight), sum5));
    if (pairs > 6) addPair(out, to + 12 * across, across, width - 12, times(twice(weight), sum6));
    if (pairs > 7) addPair(out, to + 14 * across, across, width - 14, times(twice(weight), sum7));
  }
}

// prettier-ignore
function addTimesVector(
  out: Doubles, to: int, weight: double, starts: Ints, indices: Ints, values: Doubles, rows: int, x: Doubles, from: int,
): void {
  for (let i = 0, k = starts[0]; i < rows; i++) {
    const end = starts[i + 1];
    let sums = twice(0);
    for (; SIMD && k + 2 <= end; k += 2)
      sums = plusProduct(sums, pairAt(values, k), pairOf(x[from + indices[k]], x[from + indices[k + 1]]));
    let total = low(sums) + high(sums);
    for (; k < end; k++) total += values[k] * x[from + indices[k]];
    out[to + i] += weight * total;
  }
}

/**
 * For each of `count` matrices X, one after another: out += weight·A·X, where X has `width` columns; or, if `turned`,
 * weight·X·Aᵀ, where X has `width` rows. A strip of X is packed so that a stored entry meets its partners side by side.
 */
// prettier-ignore
export function addSparseProducts(
  out: Doubles, weight: double, starts: Ints, indices: Ints, values: Doubles, rows: int, columns: int,
  x: Doubles, width: int, turned: boolean, count: int,
): void {
  const down = turned ? 1 : width, xAcross = turned ? columns : 1, across = turned ? rows : 1;
  const strip = room(width === 1 ? 1 : (width < WIDEST ? width + 1 : WIDEST) * columns);
  for (let matrix = 0; matrix < count; matrix++) {
    const from = matrix * columns * width, first = matrix * rows * width;
    if (width === 1) addTimesVector(out, first, weight, starts, indices, values, rows, x, from);
    for (let j = 0; j < width && width > 1; j += WIDEST) {
      const own = width - j < WIDEST ? width - j : WIDEST, pairs = (own + 1) >> 1, to = first + j * across;
      pack(strip, 2 * pairs, x, from + j * xAcross, down, xAcross, columns, own);
      // A constant number of pairs gives each width a loop of its own.
      if (pairs === 1) addStrip(out, to, down, across, weight, starts, indices, values, rows, strip, own, 1);
      if (pairs === 2) addStrip(out, to, down, across, weight, starts, indices, values, rows, strip, own, 2);
      if (pairs === 3) addStrip(out, to, down, across, weight, starts, indices, values, rows, strip, own, 3);
      if (pairs === 4) addStrip(out, to, down, across, weight, starts, indices, values, rows, strip, own, 4);
      if (pairs === 5) addStrip(out, to, down, across, weight, starts, indices, values, rows, strip, own, 5);
      if (pairs === 6) addStrip(out, to, down, across, weight, starts, indices, values, rows, strip, own, 6);
      if (pairs === 7) addStrip(out, to, down, across, weight, starts, indices, values, rows, strip, own, 7);
      if (pairs === 8) addStrip(out, to, down, across, weight, starts, indices, values, rows, strip, own, 8);
    }
  }
}
