import { mergeTotals, NO_TOTALS, type Totals } from '../../properties/runner/tally.ts';
import { planRound, runTask } from '../../properties/runner/tasks.ts';
import { putUnderTest } from '../../properties/runner/trial.ts';
import type { Subject } from '../../properties/subject/subject.ts';

/** What `verify` finds on a subject, without shrinking. For a correct one, any failure is a false alarm. */
export async function survey(subject: Subject, seed: number, runs: number, only: string[] = []): Promise<Totals> {
  const underTest = await putUnderTest(subject);
  let totals = NO_TOTALS;
  for (const task of planRound({ seed, runs, only }, underTest.context)) {
    totals = mergeTotals(totals, await runTask(task, underTest));
  }
  return totals;
}

/** For each law, over all its variants. */
export function byLaw({ tallies }: Totals) {
  return [...new Set(tallies.map(({ law }) => law))].map((law) => {
    const own = tallies.filter((tally) => tally.law === law);
    const total = (field: 'cases' | 'failures' | 'inconclusive'): number =>
      own.reduce((sum, tally) => sum + tally[field], 0);
    const worstRatio = Math.max(...own.map((tally) => tally.worstRatio));
    return { law, cases: total('cases'), failures: total('failures'), inconclusive: total('inconclusive'), worstRatio };
  });
}
