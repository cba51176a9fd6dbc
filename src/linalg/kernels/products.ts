// Products of dense matrices. Entry (i, j) of a matrix lies at `at + i·down + j·across`.
import { high, low, pairAt, pairOf, plus, plusProduct, SIMD, put, room, times, twice, twiceAt } from './machine.ts';
import type { double, Doubles, int, Ints, Pair } from './machine.ts';
import { dotRuns, mixRuns } from './vectors.ts';

/** Columns of a strip, and of the widest tile. */
const WIDTH = 6;
/** Rows of B in one strip, which should stay in the cache. */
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

/** C += A·B, for a C that lies row by row. */
// prettier-ignore
export function addProduct(
  c: Doubles, a: Doubles, aDown: int, aAcross: int, b: Doubles, bDown: int, bAcross: int,
  rows: int, inner: int, columns: int,
): void {
  addProductWith(c, 0, columns, 1, a, 0, aDown, aAcross, b, 0, bDown, bAcross, rows, inner, columns, stripFor(inner));
}

/** @inline For 3 × 3 matrices, such as rotations of space, with B held in registers. */
// prettier-ignore
function addProductOfThree(
  c: Doubles, cAt: int, cDown: int, cAcross: int,
  a: Doubles, aAt: int, aDown: int, aAcross: int,
  b: Doubles, top: int, down: int, across: int,
): void {
  const middle = top + down, bottom = middle + down;
  const b00 = b[top], b01 = b[top + across], b02 = b[top + 2 * across],
    b10 = b[middle], b11 = b[middle + across], b12 = b[middle + 2 * across],
    b20 = b[bottom], b21 = b[bottom + across], b22 = b[bottom + 2 * across];
  for (let i = 0; i < 3; i++, aAt += aDown, cAt += cDown) {
    const first = a[aAt], second = a[aAt + aAcross], third = a[aAt + 2 * aAcross];
    c[cAt] += first * b00 + second * b10 + third * b20;
    c[cAt + cAcross] += first * b01 + second * b11 + third * b21;
    c[cAt + 2 * cAcross] += first * b02 + second * b12 + third * b22;
  }
}

/** From so many multiplications on, packing a strip pays. */
const WORTH_PACKING = 200;

/** @inline C += A·B, in the way that suits its size. */
// prettier-ignore
export function addProductAt(
  c: Doubles, cAt: int, cDown: int, cAcross: int,
  a: Doubles, aAt: int, aDown: int, aAcross: int,
  b: Doubles, bAt: int, bDown: int, bAcross: int,
  rows: int, inner: int, columns: int, strip: Doubles,
): void {
  if (rows === 3 && inner === 3 && columns === 3) {
    addProductOfThree(c, cAt, cDown, cAcross, a, aAt, aDown, aAcross, b, bAt, bDown, bAcross);
  } else if (rows * inner >= WORTH_PACKING || rows * inner * columns >= WORTH_PACKING) {
    addProductWith(c, cAt, cDown, cAcross, a, aAt, aDown, aAcross, b, bAt, bDown, bAcross, rows, inner, columns, strip);
  } else {
    for (let i = 0; i < rows; i++) {
      for (let j = 0; j < columns; j++) {
        let total: double = 0;
        for (let l = 0, p = aAt + i * aDown, q = bAt + j * bAcross; l < inner; l++, p += aAcross, q += bDown)
          total += a[p] * b[q];
        c[cAt + i * cDown + j * cAcross] += total;
      }
    }
  }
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

/**
 * out += weight·A·x for a symmetric A. The product is bound by memory, so it reads one triangle, four rows at a time,
 * and uses each entry for its row and for its column, as BLAS's dsymv does.
 */
// prettier-ignore
export function addSymmetricProduct(out: Doubles, a: Doubles, x: Doubles, n: int, weight: double): void {
  for (let first = 0; first < n; first += 4) {
    const done = SIMD && first + 4 <= n ? first : 0;
    if (done > 0) {
      const x0 = twice(weight * x[first]), x1 = twice(weight * x[first + 1]),
        x2 = twice(weight * x[first + 2]), x3 = twice(weight * x[first + 3]);
      let sum0 = twice(0), sum1 = twice(0), sum2 = twice(0), sum3 = twice(0);
      for (let j = 0, at = first * n; j < done; j += 2, at += 2) {
        const a0 = pairAt(a, at), a1 = pairAt(a, at + n), a2 = pairAt(a, at + 2 * n), a3 = pairAt(a, at + 3 * n);
        const partner = pairAt(x, j);
        sum0 = plusProduct(sum0, a0, partner);
        sum1 = plusProduct(sum1, a1, partner);
        sum2 = plusProduct(sum2, a2, partner);
        sum3 = plusProduct(sum3, a3, partner);
        put(out, j, plus(pairAt(out, j), plus(plus(times(a0, x0), times(a1, x1)), plus(times(a2, x2), times(a3, x3)))));
      }
      out[first] += weight * (low(sum0) + high(sum0));
      out[first + 1] += weight * (low(sum1) + high(sum1));
      out[first + 2] += weight * (low(sum2) + high(sum2));
      out[first + 3] += weight * (low(sum3) + high(sum3));
    }
    for (let i = first; i < first + 4 && i < n; i++) {
      let total = a[i * n + i] * x[i];
      for (let j = done; j < i; j++) {
        total += a[i * n + j] * x[j];
        out[j] += a[i * n + j] * (weight * x[i]);
      }
      out[i] += weight * total;
    }
  }
}
