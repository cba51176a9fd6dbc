import { simdDot, simdMix } from './simd/vectors.ts';
import { LONG, withLentVectors } from './simd/workspace.ts';

export type Vector = Float64Array;
/** What a function that only reads a vector accepts. */
export type Numbers = Float64Array | readonly number[];

export const EPSILON = Number.EPSILON;

const SLAB_LENGTH = 4096;
let slab = new ArrayBuffer(0);
let slabUsed = SLAB_LENGTH;

/**
 * A new vector. V8 takes microseconds to give a typed array of more than 8 entries its own buffer, which would be
 * most of a run's time, so short vectors are cut from a shared one as Node's Buffers are. No part is handed out
 * twice. In hot code, prefer `mapVector` and `toVector` to `.map` and `.slice`, which pay the full price.
 */
export function zeros(length: number): Vector {
  if (!(Number.isInteger(length) && length > 0 && length <= SLAB_LENGTH / 4)) return new Float64Array(length);
  if (slabUsed + length > SLAB_LENGTH) {
    slab = new ArrayBuffer(SLAB_LENGTH * Float64Array.BYTES_PER_ELEMENT);
    slabUsed = 0;
  }
  slabUsed += length;
  return new Float64Array(slab, (slabUsed - length) * Float64Array.BYTES_PER_ELEMENT, length);
}

export function toVector(values: Numbers): Vector {
  const out = zeros(values.length);
  out.set(values);
  return out;
}

/** target ← values, unless they are one vector already. */
export function copyInto(target: Vector, values: Vector): Vector {
  if (target !== values) target.set(values);
  return target;
}

/** `values.map(entry)`, without its cost. */
export function mapVector(values: Numbers, entry: (value: number, index: number) => number): Vector {
  const out = zeros(values.length);
  for (let i = 0; i < out.length; i++) out[i] = entry(values[i], i);
  return out;
}

export function tabulate(length: number, entry: (index: number) => number): Vector {
  const out = zeros(length);
  for (let i = 0; i < length; i++) out[i] = entry(i);
  return out;
}

export function unitVector(length: number, index: number): Vector {
  const out = zeros(length);
  out[index] = 1;
  return out;
}

export function dot(a: Numbers, b: Numbers): number {
  const quick = a.length >= LONG ? simdDot(a, b) : undefined;
  if (quick !== undefined) return quick;
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** The power of two nearest below a magnitude, by which to divide without rounding. 1 for 0, NaN and infinity. */
export const binaryUnit = (magnitude: number): number =>
  magnitude > 0 && magnitude < Infinity ? 2 ** Math.min(1023, Math.floor(Math.log2(magnitude))) : 1;

/** Accurate even where the squares overflow or underflow. */
export function norm(a: Numbers): number {
  const square = dot(a, a);
  if (square > 1e-280 && square < Infinity) return Math.sqrt(square);
  const unit = binaryUnit(maxAbs(a));
  const scaled = mapVector(a, (value) => value / unit);
  return unit * Math.sqrt(dot(scaled, scaled));
}

export function sum(a: Numbers): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i];
  return total;
}

/** The largest magnitude; NaN if any entry is NaN. */
export function maxAbs(a: Numbers): number {
  let largest = 0;
  for (let i = 0; i < a.length; i++) largest = Math.max(largest, Math.abs(a[i]));
  return largest;
}

export function allFinite(a: Numbers): boolean {
  return Number.isFinite(maxAbs(a));
}

export function scale(factor: number, a: Numbers): Vector {
  const out = zeros(a.length);
  for (let i = 0; i < a.length; i++) out[i] = factor * a[i];
  return out;
}

/** a + factor·b */
export function addScaled(a: Numbers, factor: number, b: Numbers): Vector {
  const out = zeros(a.length);
  for (let i = 0; i < a.length; i++) out[i] = a[i] + factor * b[i];
  return out;
}

/** target += factor·b, in place. */
export function accumulate(target: Vector, factor: number, b: Numbers): Vector {
  if (target.length >= LONG && simdMix(1, target, factor, b)) return target;
  for (let i = 0; i < target.length; i++) target[i] += factor * b[i];
  return target;
}

/** target ← keep·target + factor·b, in place. */
export function mix(keep: number, target: Vector, factor: number, b: Numbers): Vector {
  if (target.length >= LONG && simdMix(keep, target, factor, b)) return target;
  for (let i = 0; i < target.length; i++) target[i] = keep * target[i] + factor * b[i];
  return target;
}

/** Vectors of zeros on which these operations are fastest. They must not be used once `use` has returned. */
export const withWorkVectors = <Result>(count: number, length: number, use: (vectors: Vector[]) => Result): Result =>
  withLentVectors(count, length, (lent) => use(lent ?? Array.from({ length: count }, () => zeros(length))));

export const add = (a: Numbers, b: Numbers): Vector => addScaled(a, 1, b);
export const subtract = (a: Numbers, b: Numbers): Vector => addScaled(a, -1, b);

/** The product of each entry with its partner. */
export function entrywise(a: Numbers, b: Numbers): Vector {
  const out = zeros(a.length);
  for (let i = 0; i < a.length; i++) out[i] = a[i] * b[i];
  return out;
}

/** Σ weights[k]·vectors[k], of the given length. */
export function combine(length: number, vectors: readonly Numbers[], weights: Numbers): Vector {
  const out = zeros(length);
  for (let k = 0; k < vectors.length; k++) accumulate(out, weights[k], vectors[k]);
  return out;
}

export function concatenate(parts: readonly Numbers[]): Vector {
  const out = zeros(parts.reduce((total, part) => total + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    out.set(part, offset);
    offset += part.length;
  }
  return out;
}

/** `part` at `offset` in a vector of zeros. */
export function padded(length: number, offset: number, part: Numbers): Vector {
  const out = zeros(length);
  out.set(part, offset);
  return out;
}
