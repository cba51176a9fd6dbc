import { mergeFindings, NO_FINDINGS, type Findings } from '../../properties/runner/tally.ts';
import { planRound, runTask } from '../../properties/runner/tasks.ts';
import { beginExamination } from '../../properties/runner/trial.ts';
import type { Subject } from '../../properties/subject.ts';

/** What `verify` finds on a subject, without shrinking. For a correct one, any failure is a false alarm. */
export async function survey(subject: Subject, seed: number, runs: number): Promise<Findings> {
  const examination = await beginExamination(subject);
  let findings = NO_FINDINGS;
  for (const task of planRound({ seed, runs, only: [] }, examination.context)) {
    findings = mergeFindings(findings, await runTask(task, examination));
  }
  return findings;
}

/** For each law, over all its variants. */
export function byLaw({ tallies }: Findings) {
  return [...new Set(tallies.map(({ law }) => law))].map((law) => {
    const own = tallies.filter((tally) => tally.law === law);
    const total = (field: 'cases' | 'failures' | 'inconclusive'): number =>
      own.reduce((sum, tally) => sum + tally[field], 0);
    const worstRatio = Math.max(...own.map((tally) => tally.worstRatio));
    return { law, cases: total('cases'), failures: total('failures'), inconclusive: total('inconclusive'), worstRatio };
  });
}
