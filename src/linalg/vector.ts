import { compiled, LONG } from './compiled.ts';
import * as kernels from './kernels/vectors.ts';
import { zeros } from './storage.ts';

export { withWorkVectors } from './compiled.ts';
export { zeros };

export type Vector = Float64Array;
/** What a function that only reads a vector accepts. */
export type Numbers = Float64Array | readonly number[];

export const EPSILON = Number.EPSILON;

const [longDot, longMix] = [compiled(kernels.dotRuns, 0), compiled(kernels.mixRuns, 1)];

export function toVector(values: Numbers): Vector {
  const out = zeros(values.length);
  out.set(values);
  return out;
}

/** `[...values]`, without the iterator's cost. */
export function toList(values: Vector): number[] {
  const out = new Array<number>(values.length);
  for (let i = 0; i < values.length; i++) out[i] = values[i];
  return out;
}

/** `Array.from({ length }, …)`, without its cost. */
export function listed<Entry>(length: number, entry: (index: number) => Entry): Entry[] {
  const out = [];
  for (let i = 0; i < length; i++) out.push(entry(i));
  return out;
}

/** `items.flatMap(listOf)`, which takes as long for each entry as this does in all, and boxes every number. */
export const joined = <Item, Entry>(items: readonly Item[], listOf: (item: Item, k: number) => Entry[]) =>
  ([] as Entry[]).concat(...items.map(listOf));

/** A loop that meets both lists and vectors, of each kind that V8 tells apart, is several times slower on all. */
export const asVector = (a: Numbers): Vector => (a instanceof Float64Array ? a : toVector(a));

/** The vector that a caller has offered for a result, or a new one. `vectors.map(apply)` offers an index. */
export const roomFor = (into: unknown, length: number): Vector => (into instanceof Float64Array ? into : zeros(length));

/** target ← values, unless they are one vector already. */
export function copyInto(target: Vector, values: Vector): Vector {
  if (target !== values) target.set(values);
  return target;
}

/** `values.map(entry)`, without its cost. */
export function mapVector(values: Numbers, entry: (value: number, index: number) => number): Vector {
  const out = zeros(values.length);
  for (let i = 0, a = asVector(values); i < out.length; i++) out[i] = entry(a[i], i);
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

export function dot(left: Numbers, right: Numbers): number {
  const a = asVector(left);
  const b = asVector(right);
  if (a.length >= LONG && a.length === b.length) return longDot(a, 0, b, 0, a.length);
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** The power of two nearest below a magnitude, by which to divide without rounding. 1 for 0, NaN and infinity. */
export const binaryUnit = (magnitude: number): number =>
  magnitude > 0 && magnitude < Infinity ? 2 ** Math.min(1023, Math.floor(Math.log2(magnitude))) : 1;

/** Accurate even where the squares overflow or underflow. */
export function norm(values: Numbers): number {
  const a = asVector(values);
  const square = dot(a, a);
  if (square > 1e-280 && square < Infinity) return Math.sqrt(square);
  if (maxAbs(a) === 0) return 0;
  const unit = binaryUnit(maxAbs(a));
  const scaled = mapVector(a, (value) => value / unit);
  return unit * Math.sqrt(dot(scaled, scaled));
}

export function sum(a: Numbers): number {
  let total = 0;
  for (let i = 0, p = asVector(a); i < p.length; i++) total += p[i];
  return total;
}

/** The largest magnitude; NaN if any entry is NaN. */
export function maxAbs(values: Numbers): number {
  const a = asVector(values);
  let largest = 0;
  for (let i = 0; i < a.length; i++) largest = Math.max(largest, Math.abs(a[i]));
  return largest;
}

export function areEqual(a: Numbers, b: Numbers): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return a.length === b.length;
}

export function allFinite(a: Numbers): boolean {
  return Number.isFinite(maxAbs(a));
}

export function scale(factor: number, values: Numbers): Vector {
  const out = zeros(values.length);
  for (let i = 0, a = asVector(values); i < out.length; i++) out[i] = factor * a[i];
  return out;
}

export function absolute(a: Numbers): Vector {
  const out = zeros(a.length);
  for (let i = 0, p = asVector(a); i < p.length; i++) out[i] = Math.abs(p[i]);
  return out;
}

/** a + factor·b */
export const addScaled = (a: Numbers, factor: number, b: Numbers): Vector => mix(1, toVector(a), factor, b);

/** target += factor·b, in place. */
export const accumulate = (target: Vector, factor: number, b: Numbers): Vector => mix(1, target, factor, b);

/** target ← keep·target + factor·b, in place. */
export function mix(keep: number, target: Vector, factor: number, values: Numbers): Vector {
  const b = asVector(values);
  if (b.length >= LONG && b.length === target.length) longMix(target, 0, b, 0, b.length, keep, factor);
  else for (let i = 0; i < target.length; i++) target[i] = keep * target[i] + factor * b[i];
  return target;
}

export const add = (a: Numbers, b: Numbers): Vector => addScaled(a, 1, b);
export const subtract = (a: Numbers, b: Numbers): Vector => addScaled(a, -1, b);

/** Each entry over its partner. */
export function quotients(a: Numbers, b: Numbers): Vector {
  const out = zeros(a.length);
  for (let i = 0, p = asVector(a), q = asVector(b); i < p.length; i++) out[i] = p[i] / q[i];
  return out;
}

/** The product of each entry with its partner. `out` may be one of them. */
export function entrywise(a: Numbers, b: Numbers, out = zeros(a.length)): Vector {
  for (let i = 0, p = asVector(a), q = asVector(b); i < p.length; i++) out[i] = p[i] * q[i];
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

/** Views of `count` equal parts. */
export const partsOf = (a: Vector, count: number): Vector[] =>
  listed(count, (k) => a.subarray((k * a.length) / count, ((k + 1) * a.length) / count));

/** `part` at `offset` in a vector of zeros. */
export function padded(length: number, offset: number, part: Numbers): Vector {
  const out = zeros(length);
  out.set(part, offset);
  return out;
}
