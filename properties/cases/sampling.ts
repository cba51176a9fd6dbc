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

/** FNV-1a: this runs for every choice of every case, where SHA-256 would cost more than the case. */
function mix(seed: number, text: string): number {
  let hash = seed;
  for (let k = 0; k < text.length; k++) hash = Math.imul(hash ^ text.charCodeAt(k), 0x01000193);
  return Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
}

/** Chooses an index below `count` for the choice named `key`. */
export type Sampler = (key: string, count: number) => number;

/**
 * Deals each choice from its own shuffled deck, so that any `count` cases from the start of a deck show every
 * option once. Independent draws would now and then miss an option, and with it a fault, in a short stream.
 */
export const stratifiedSampler =
  ({ stream, index }: CaseSeed): Sampler =>
  (key, count) => {
    const deck = mix(stream, `${key}/${Math.floor(index / count)}`);
    const ranks = Array.from({ length: count }, (_, card) => mix(deck, `${card}/${card}`));
    const own = index % count;
    return ranks.filter((rank, card) => rank < ranks[own] || (rank === ranks[own] && card < own)).length;
  };
