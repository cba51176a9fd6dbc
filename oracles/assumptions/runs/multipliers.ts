// The multipliers of a run: within an inner loop, and along the outer iterates.
import { maxAbs } from '../../../src/linalg/vector.ts';
import type { Sample } from '../evidence.ts';
import { DEGENERATE_POWER, SHORTEST, SMALL_MU } from '../thresholds.ts';
import type { Iterate, Measure, RunHistory } from './history.ts';
import { fittedPower } from './trends.ts';

export const largestMultipliers = (iterates: readonly Iterate[], against: 'index' | 'mu'): Sample[] =>
  iterates.map((iterate) => [iterate[against], maxAbs(iterate.y)]);

/** ‖y∘g − μ‖/μ, less its error. */
export const offCentre: Measure = (local, { y, mu }) => {
  const { value, error } = local.offCentre(local.multipliers(y), mu);
  return Math.max(0, value - error) / mu;
};

/** The constraints that vanish like a steady power of μ over the last outer iterates, with the powers of g and y. */
export function vanishingConstraints(run: RunHistory) {
  const late = run.interior(run.outerIterates().slice(-SHORTEST.outer));
  const last = late.at(-1);
  if (!last || late.length < SHORTEST.outer || last.mu > SMALL_MU) return [];
  return last.local.g.flatMap((_, index) => {
    const ys = late.map(({ mu, y }): Sample => [mu, y[index]]);
    const drift = Math.abs(fittedPower(ys.slice(0, ys.length / 2)) - fittedPower(ys.slice(ys.length / 2)));
    const g = fittedPower(late.map(({ mu, local }) => [mu, local.g[index].value]));
    return g > DEGENERATE_POWER.least && drift < DEGENERATE_POWER.drift ? [{ index, g, y: fittedPower(ys), last }] : [];
  });
}
