// Products of dense matrices. Entry (i, j) of a matrix lies at `at + i·down + j·across`.
import { high, low, pairAt, pairOf, plus, plusProduct, SIMD, put, room, twice, twiceAt } from './machine.ts';
import type { double, Doubles, int, Ints, Pair } from './machine.ts';
import { dotRuns, mixRuns } from './vectors.ts';

/** Columns of a strip, and of the widest tile, which the registers limit: see `addTiles`. */
const WIDTH = 6;
/** Rows of B in one strip. At 384 KiB it stays in a second-level cache, and within the scratch that `room` allows. */
const DEPTH = 8192;

/** What `addProductAt` needs for its strip. */
export function stripFor(inner: int): Doubles {
  return room(WIDTH * (inner < DEPTH ? inner : DEPTH));
}

/** @inline Adds to the first two of a row's `left` remaining entries. */
export function addPair(c: Doubles, at: int, across: int, left: int, pair: Pair): void {
  if (left > 1 && across === 1) put(c, at, plus(pairAt(c, at), pair));
  else {
    c[at] += low(pair);
    if (left > 1) c[at + across] += high(pair);
  }
}

/** @inline Adds a tile's row of up to three pairs. */
// prettier-ignore
function addRow(c: Doubles, at: int, across: int, width: int, pairs: int, first: Pair, second: Pair, third: Pair): void {
  addPair(c, at, across, width, first);
  if (pairs > 1) addPair(c, at + 2 * across, across, width - 2, second);
  if (pairs > 2) addPair(c, at + 4 * across, across, width - 4, third);
}

/**
 * @inline C += A·strip, for a strip of so many pairs. A tile has two rows of three pairs or four rows of fewer, which
 * is as many sums as V8 keeps in registers. Past A's last row it sums its first again.
 */
// prettier-ignore
function addTiles(
  c: Doubles, cAt: int, cDown: int, cAcross: int,
  a: Doubles, aAt: int, aDown: int, aAcross: int,
  strip: Doubles, rows: int, depth: int, width: int, pairs: int,
): void {
  const height = pairs > 2 ? 2 : 4;
  for (; rows > 0; rows -= height, aAt += height * aDown, cAt += height * cDown) {
    const down1 = rows > 1 ? aDown : 0, down2 = rows > 2 ? 2 * aDown : 0, down3 = rows > 3 ? 3 * aDown : 0;
    let c00 = twice(0), c01 = twice(0), c02 = twice(0), c10 = twice(0), c11 = twice(0), c12 = twice(0);
    let c20 = twice(0), c21 = twice(0), c30 = twice(0), c31 = twice(0);
    for (let at = aAt, k = 0, end = depth * WIDTH; k < end; k += WIDTH, at += aAcross) {
      const b0 = pairAt(strip, k), b1 = pairs > 1 ? pairAt(strip, k, 2) : b0;
      const a0 = twiceAt(a, at), a1 = twiceAt(a, at + down1);
      c00 = plusProduct(c00, a0, b0);
      c10 = plusProduct(c10, a1, b0);
      if (pairs > 1) c01 = plusProduct(c01, a0, b1);
      if (pairs > 1) c11 = plusProduct(c11, a1, b1);
      if (pairs > 2) {
        c02 = plusProduct(c02, a0, pairAt(strip, k, 4));
        c12 = plusProduct(c12, a1, pairAt(strip, k, 4));
      } else {
        const a2 = twiceAt(a, at + down2), a3 = twiceAt(a, at + down3);
        c20 = plusProduct(c20, a2, b0);
        c30 = plusProduct(c30, a3, b0);
        if (pairs > 1) c21 = plusProduct(c21, a2, b1);
        if (pairs > 1) c31 = plusProduct(c31, a3, b1);
      }
    }
    addRow(c, cAt, cAcross, width, pairs, c00, c01, c02);
    if (rows > 1) addRow(c, cAt + cDown, cAcross, width, pairs, c10, c11, c12);
    if (rows > 2 && height > 2) addRow(c, cAt + 2 * cDown, cAcross, width, pairs, c20, c21, c21);
    if (rows > 3 && height > 2) addRow(c, cAt + 3 * cDown, cAcross, width, pairs, c30, c31, c31);
  }
}

/** @inline Copies `width` columns to rows that lie `step` apart. A last odd column is copied twice. */
// prettier-ignore
export function pack(strip: Doubles, step: int, b: Doubles, at: int, down: int, across: int, rows: int, width: int): void {
  for (let to = 0, end = rows * step; to < end; to += step, at += down) {
    let j = 0, from = at;
    for (; j + 1 < width; j += 2, from += 2 * across) put(strip, to + j, pairOf(b[from], b[from + across]));
    if (j < width) put(strip, to + j, twiceAt(b, from));
  }
}

/** C += A·B. B is packed a strip at a time, and a tile of C stays in registers (Goto and van de Geijn, 2008). */
// prettier-ignore
function addProductWith(
  c: Doubles, cAt: int, cDown: int, cAcross: int,
  a: Doubles, aAt: int, aDown: int, aAcross: int,
  b: Doubles, bAt: int, bDown: int, bAcross: int,
  rows: int, inner: int, columns: int, strip: Doubles,
): void {
  if (columns > rows) {
    // Cᵀ = Bᵀ·Aᵀ packs the smaller factor.
    addProductWith(c, cAt, cAcross, cDown, b, bAt, bAcross, bDown, a, aAt, aAcross, aDown, columns, inner, rows, strip);
  } else if (columns === 1 && aDown === 1 && cDown === 1 && rows >= inner) {
    for (let k = 0; k < inner; k++) mixRuns(c, cAt, a, aAt + k * aAcross, rows, 1, b[bAt + k * bDown]);
  } else if (columns === 1 && aAcross === 1 && bDown === 1) {
    for (let i = 0; i < rows; i++) c[cAt + i * cDown] += dotRuns(a, aAt + i * aDown, b, bAt, inner);
  } else {
    // Down a column, each entry of A is in another line of the cache.
    const step = aAcross < 8 ? DEPTH : 32;
    for (let k = 0; k < inner; k += step) {
      for (let j = 0; j < columns; j += WIDTH) {
        const depth = inner - k < step ? inner - k : step, width = columns - j < WIDTH ? columns - j : WIDTH;
        const to = cAt + j * cAcross, from = aAt + k * aAcross;
        pack(strip, WIDTH, b, bAt + k * bDown + j * bAcross, bDown, bAcross, depth, width);
        if (width > 4) addTiles(c, to, cDown, cAcross, a, from, aDown, aAcross, strip, rows, depth, width, 3);
        else if (width > 2) addTiles(c, to, cDown, cAcross, a, from, aDown, aAcross, strip, rows, depth, width, 2);
        else addTiles(c, to, cDown, cAcross, a, from, aDown, aAcross, strip, rows, depth, width, 1);
      }
    }
  }
}

/** @inline C += A·B, by the definition, with three sums in flight. */
// prettier-ignore
export function addPlainProduct(
  c: Doubles, cAt: int, cDown: int, cAcross: int,
  a: Doubles, aAt: int, aDown: int, aAcross: int,
  b: Doubles, bAt: int, bDown: int, bAcross: int,
  rows: int, inner: int, columns: int,
): void {
  for (let i = 0; i < rows; i++, aAt += aDown, cAt += cDown) {
    for (let j = 0, to = cAt; j < columns; j += 3, to += 3 * cAcross) {
      // Past B's last column it sums the first of the three again.
      const second = j + 1 < columns ? bAcross : 0, third = j + 2 < columns ? 2 * bAcross : 0;
      let sum0: double = 0, sum1: double = 0, sum2: double = 0;
      for (let l = 0, p = aAt, q = bAt + j * bAcross; l < inner; l++, p += aAcross, q += bDown) {
        sum0 += a[p] * b[q];
        sum1 += a[p] * b[q + second];
        sum2 += a[p] * b[q + third];
      }
      c[to] += sum0;
      if (j + 1 < columns) c[to + cAcross] += sum1;
      if (j + 2 < columns) c[to + 2 * cAcross] += sum2;
    }
  }
}

/** From so many multiplications on, about those of 6 × 6 matrices, a product fills its tiles and repays packing. */
const WORTH_PACKING = 200;

/** @inline C += A·B, in the way that suits its size. */
// prettier-ignore
export function addProductAt(
  c: Doubles, cAt: int, cDown: int, cAcross: int,
  a: Doubles, aAt: int, aDown: int, aAcross: int,
  b: Doubles, bAt: int, bDown: int, bAcross: int,
  rows: int, inner: int, columns: int, strip: Doubles,
): void {
  if (SIMD && (rows * inner >= WORTH_PACKING || rows * inner * columns >= WORTH_PACKING))
    addProductWith(c, cAt, cDown, cAcross, a, aAt, aDown, aAcross, b, bAt, bDown, bAcross, rows, inner, columns, strip);
  else addPlainProduct(c, cAt, cDown, cAcross, a, aAt, aDown, aAcross, b, bAt, bDown, bAcross, rows, inner, columns);
}

/** C += A·B for each of `count` starts. */
// prettier-ignore
export function addProducts(
  c: Doubles, cStarts: Ints, cDown: int, cAcross: int,
  a: Doubles, aStarts: Ints, aDown: int, aAcross: int,
  b: Doubles, bStarts: Ints, bDown: int, bAcross: int,
  rows: int, inner: int, columns: int, count: int,
): void {
  for (let k = 0, strip = stripFor(inner); k < count; k++) {
    const cAt = cStarts[k], aAt = aStarts[k], bAt = bStarts[k];
    addProductAt(c, cAt, cDown, cAcross, a, aAt, aDown, aAcross, b, bAt, bDown, bAcross, rows, inner, columns, strip);
  }
}
