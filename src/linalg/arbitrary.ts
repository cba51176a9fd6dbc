import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import { tabulate, type Vector } from './vector.ts';

/** Independent uniform numbers in (−1, 1), the same for the same seed. For starts and probes, which must avoid symmetry. */
export function arbitraryVector(length: number, seed: number): Vector {
  // The generator is linear in the bits of its seed, so near seeds are first spread out, and its early numbers skipped.
  const generator = xoroshiro128plus(Math.imul(seed + 1, 0x9e3779b1));
  generator.jump();
  return tabulate(length, () => (generator.next() + 0.5) / 2 ** 31);
}
