import { plural } from '../../src/formats/spelling.ts';
import type { Assumption } from './assumption.ts';
import { largestMultipliers, offCentre } from './runs/multipliers.ts';
import { change, looksUnbounded, valuesOf } from './runs/trends.ts';
import { GROWTH } from './thresholds.ts';

/** What a dual rule made of one multiplier. */
export type Rise = { readonly y: number; readonly next: number };

/**
 * Whether a rule that let y grow at the first few of `count` levels has no bound. Under a ceiling the growth stops at
 * once, where one by a fixed amount only fades into the allowance, by the ratio of the levels at each.
 */
export function hasNoBound(rises: readonly Rise[], count: number, allowance: number): boolean {
  if (rises.length < 2) return false;
  const [before, last] = rises.slice(-2);
  return rises.length === count || Math.abs(last.next) / last.y - 1 <= (2 * allowance * last.y) / before.y;
}

export const boundedDuals: Assumption = {
  source: 'the assumption of bounded multipliers, Section 4.2',
  statement: 'The multipliers stay bounded during an inner loop.',
  inRun(run) {
    const [points, inLoop] = [run.records(), run.lastLoop()].map((records) => largestMultipliers(records, 'index'));
    // Multipliers may rightly grow towards μ/g, for as long as the run nears a boundary.
    const [beyondCentre] = valuesOf(run.samples(run.lastLoop().slice(-1), offCentre));
    return {
      violated: run.endsInLongLoop && beyondCentre > GROWTH.steady && looksUnbounded(valuesOf(inLoop)),
      summary: `The largest multiplier ${change(points)} in ${plural(run.counts.all, 'iteration')}, ${run.counts.lastLoop} of them at the last μ.`,
      curve: { x: 'iteration', y: 'largest multiplier', scale: 'log', points },
    };
  },
};
