import { tabulate, type Vector } from './vector.ts';

/** Numbers in (−1, 1) with no pattern, the same for the same seed. For starts and probes, which must avoid symmetry. */
export const arbitraryVector = (length: number, seed: number): Vector =>
  tabulate(length, (k) => (1e4 * Math.sin(12.9 * (k + 1) + 78.2 * (seed + 1))) % 1);
