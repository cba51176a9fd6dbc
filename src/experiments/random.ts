import { randomLcg, randomNormal } from 'd3-random';

export type Random = ReturnType<typeof createRandom>;

/** Random numbers that are the same for a seed on every machine. */
export function createRandom(seed: number) {
  // The generator's streams from neighbouring states look alike, so seeds are spread out first.
  const fraction = randomLcg(Math.imul(seed, 0x9e3779b1) >>> 0);
  return {
    uniform: (low: number, high: number): number => low + (high - low) * fraction(),
    normal: randomNormal.source(fraction)(),
    /** 0 to count − 1, in random order. */
    permutation(count: number): number[] {
      const keys = Array.from({ length: count }, fraction);
      return keys.map((_, k) => k).sort((a, b) => keys[a] - keys[b]);
    },
  };
}
