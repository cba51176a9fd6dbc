import type { Counterexample } from './counterexample.ts';
import type { JobPool } from './job-pool.ts';
import { emptyTally, type Tally } from './tally.ts';

/** Puts the counterexamples of earlier runs to the subject. Those that recur come back uncounted, so that counts depend on the seed alone. */
export async function retrySaved(pool: JobPool, saved: readonly Counterexample[], stopped: () => boolean) {
  const counts = { tried: 0, failing: 0, ignored: 0 };
  const recurring: Tally[] = [];
  await pool.share([saved], stopped, async (job, counterexample) => {
    const [tally] = (await job.retry(counterexample))?.tallies ?? [];
    if (tally?.abandoned) return;
    counts[tally?.cases ? 'tried' : 'ignored']++;
    if (!tally?.failure) return;
    counts.failing++;
    recurring.push({ ...emptyTally(tally.law, tally.variant), failure: tally.failure });
  });
  return { recurring, counts: counts.tried + counts.ignored > 0 ? counts : undefined };
}
