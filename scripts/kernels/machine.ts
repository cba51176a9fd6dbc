// src/linalg/kernels/machine.ts in AssemblyScript. An array is a bare address, and no index is checked.

export type int = i32;
export type double = f64;
export type Pair = v128;
export const SIMD = true;

@unmanaged
export class Doubles {
  @inline @operator('[]') read(at: int): double {
    return load<double>(changetype<usize>(this) + (at << 3));
  }
  @inline @operator('[]=') write(at: int, value: double): void {
    store<double>(changetype<usize>(this) + (at << 3), value);
  }
}

@unmanaged
export class Ints {
  @inline @operator('[]') read(at: int): int {
    return load<int>(changetype<usize>(this) + (at << 2));
  }
  @inline @operator('[]=') write(at: int, value: int): void {
    store<int>(changetype<usize>(this) + (at << 2), value);
  }
}

/** Before each call, the caller writes the first free address to the cell at FREE_CELL. */
export function room(length: int): Doubles {
  const address = load<usize>(FREE_CELL);
  store<usize>(FREE_CELL, address + (((length + 1) >> 1) << 4));
  return changetype<Doubles>(address);
}

/** @inline */
export function pairAt(a: Doubles, at: int, beyond: int = 0): Pair {
  return v128.load(changetype<usize>(a) + (at << 3) + (beyond << 3));
}
/** @inline */
export function twiceAt(a: Doubles, at: int): Pair {
  return v128.load64_splat(changetype<usize>(a) + (at << 3));
}
/** @inline */
export function put(a: Doubles, at: int, pair: Pair, beyond: int = 0): void {
  v128.store(changetype<usize>(a) + (at << 3) + (beyond << 3), pair);
}
/** @inline */
export function pairOf(low: double, high: double): Pair {
  return f64x2(low, high);
}
/** @inline */
export function twice(value: double): Pair {
  return f64x2.splat(value);
}
/** @inline */
export function plus(a: Pair, b: Pair): Pair {
  return f64x2.add(a, b);
}
/** @inline */
export function minus(a: Pair, b: Pair): Pair {
  return f64x2.sub(a, b);
}
/** @inline */
export function times(a: Pair, b: Pair): Pair {
  return f64x2.mul(a, b);
}
/** @inline */
export function plusProduct(sum: Pair, a: Pair, b: Pair): Pair {
  return plus(sum, times(a, b));
}
/** @inline */
export function low(pair: Pair): double {
  return f64x2.extract_lane(pair, 0);
}
/** @inline */
export function high(pair: Pair): double {
  return f64x2.extract_lane(pair, 1);
}
