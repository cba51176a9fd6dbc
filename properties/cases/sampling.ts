import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';

/** Names one generated case: the index-th of a stream. */
export interface CaseSeed {
  readonly stream: number;
  readonly index: number;
}

export const seedOf = (...parts: (string | number)[]): number =>
  createHash('sha256').update(parts.join('/')).digest().readInt32BE();

export const randomFrom = (seed: number): fc.Random => new fc.Random(xoroshiro128plus(seed));

/** MurmurHash3's finaliser. This runs for every choice of every case, where SHA-256 would cost more than the case. */
export function mix(seed: number, word: number): number {
  let hash = Math.imul(seed ^ Math.imul(word + 1, 0x9e3779b1), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) >>> 0;
}

/**
 * Stratified sampling of the choice named `key`: a number below `count`. Each block of `count` cases of a stream has
 * every whole part once, in a random order, and one random fraction. Independent draws would now and then miss an
 * option, or leave a gap in a range, and so miss a fault.
 */
export function stratified({ stream, index }: CaseSeed, key: string, count: number): number {
  let block = mix(stream, Math.floor(index / count));
  for (let k = 0; k < key.length; k++) block = mix(block, key.charCodeAt(k));
  const own = mix(block, index % count);
  let rank = 0;
  for (let other = 0; other < count; other++) if (mix(block, other) < own) rank++;
  return rank + block / 2 ** 32;
}
