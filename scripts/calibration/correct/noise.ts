import { tabulate, type Numbers, type Vector } from '../../../src/linalg/vector.ts';

const GOLDEN = 0x9e3779b9;

function scramble(word: number): number {
  const mixed = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  return Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35) ^ (mixed >>> 16);
}

/** Numbers in [−1, 1) that look random and depend only on `key`, so that one request always gets one answer. */
export function noise(key: Numbers, length: number): Vector {
  const seed = new Int32Array(new Float64Array(key).buffer).reduce((hash, word) => scramble(hash + GOLDEN) ^ word, 0);
  return tabulate(length, (i) => scramble(scramble(seed) + Math.imul(i + 1, GOLDEN)) / 2 ** 31);
}
