import { rankOf, SEVERITIES } from '../findings/severity.ts';
import type { Counterexample } from './counterexample.ts';
import { share, type Job } from './job.ts';
import { mergeTotals, newTally, totalsOf, type Tally, type Totals } from './tally.ts';

/** Puts the counterexamples of earlier runs to the subject. Those that recur come back uncounted, so that counts depend on the seed alone. */
export async function retrySaved(jobs: readonly Promise<Job>[], saved: Counterexample[], stopped: () => boolean) {
  const counts = { tried: 0, failing: 0, ignored: 0 };
  const recurring: Tally[] = [];
  await share(jobs, [saved], stopped, async (job, counterexample) => {
    const tally = await job.retry(counterexample);
    if (tally?.abandoned) return;
    counts[tally?.cases ? 'tried' : 'ignored']++;
    if (!tally?.failure) return;
    counts.failing++;
    recurring.push(newTally(tally.law, tally.variant, { failure: tally.failure }));
  });
  return { recurring, counts: counts.tried + counts.ignored > 0 ? counts : undefined };
}

/** A saved case is shown only if it is more serious than any that was generated, so that a rerun has the same findings. */
export function withRecurring(totals: Totals, recurring: readonly Tally[]): Totals {
  const rank = ({ failure }: Tally): number => (failure ? rankOf(failure.counterexample.severity) : Infinity);
  const isOutdone = (saved: Tally): boolean =>
    totals.tallies.some((own) => own.law === saved.law && own.variant === saved.variant && rank(own) <= rank(saved));
  return mergeTotals(totals, totalsOf(...recurring.filter((saved) => !isOutdone(saved))));
}

/** Marks each failure that is more serious than one which an earlier run saved for its law and variant. */
export function markHistory({ tallies }: Totals, saved: readonly Counterexample[]): void {
  for (const { counterexample: own } of tallies.flatMap(({ failure }) => failure ?? [])) {
    const earlier = saved.filter(({ law, variant }) => law === own.law && variant === own.variant);
    const mildest = Math.max(...earlier.map(({ severity, severityBefore }) => rankOf(severityBefore ?? severity)));
    if (mildest > rankOf(own.severity)) own.severityBefore = SEVERITIES[mildest];
  }
}
