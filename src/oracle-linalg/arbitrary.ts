import { mersenne } from 'pure-rand/generator/mersenne';
import { tabulate, type Vector } from '../linalg/vector.ts';

/**
 * Independent uniform numbers in (−1, 1), the same for the same seed. The generator is not the solver's, so a
 * direction that the solver's start happens to miss is not missed here for the same reason.
 */
export function arbitraryVector(length: number, seed: number): Vector {
  const twister = mersenne(seed);
  return tabulate(length, () => ((twister.next() | 0) + 0.5) / 2 ** 31);
}
