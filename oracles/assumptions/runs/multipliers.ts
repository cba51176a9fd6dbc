// The multipliers of a run: within an inner loop, and along the outer iterates.
import { maxAbs } from '../../../src/linalg/vector.ts';
import type { Sample } from '../evidence.ts';
import type { Iterate, Measure } from './history.ts';

export const largestMultipliers = (iterates: readonly Iterate[], against: 'index' | 'mu'): Sample[] =>
  iterates.map((iterate) => [iterate[against], maxAbs(iterate.y)]);

/** ‖y∘g − μ‖/μ, less its error. */
export const offCentre: Measure = (local, { y, mu }) => {
  const { value, error } = local.offCentre(local.multipliers(y), mu);
  return Math.max(0, value - error) / mu;
};
