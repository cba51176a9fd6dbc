import type { Subject } from '../subject.ts';
import { applyKnownFailures, type KnownFailure } from './known-failures.ts';
import { buildReport, notesOn, type Report } from './report.ts';
import { shrinkFindings } from './shrink.ts';
import { mergeFindings, NO_FINDINGS, type Findings } from './tally.ts';
import { DEFAULT_RUNS, planRound, runTask, selectLaws, type Plan } from './tasks.ts';
import { beginExamination, type Examination } from './trial.ts';

export const DEFAULT_SEED = 1;

export interface VerifyOptions extends Partial<Plan> {
  /** Default: the one that the subject declares, or 1e-10. */
  readonly accuracy?: number;
  /** Failures that are reported and do not count against the subject. */
  readonly knownFailures?: readonly KnownFailure[];
  /** Told what is being worked on. */
  readonly onProgress?: (text: string) => void;
}

export const planOf = ({ seed = DEFAULT_SEED, runs = DEFAULT_RUNS, only = [] }: VerifyOptions): Plan => ({
  seed,
  runs,
  only,
});

export function reportOn({ description, context }: Examination, findings: Findings, options: VerifyOptions): Report {
  const { seed, only } = planOf(options);
  const heading = { seed, subject: description.name, accuracy: context.accuracy, notes: notesOn(description) };
  return applyKnownFailures(buildReport(heading, selectLaws(only), findings), options.knownFailures ?? []);
}

/** Holds a subject to the laws, on generated cases and fixtures, and shrinks what fails. */
export async function verify(subject: Subject, options: VerifyOptions = {}): Promise<Report> {
  const examination = await beginExamination(subject, options.accuracy);
  const tasks = planRound(planOf(options), examination.context);
  let findings = NO_FINDINGS;
  for (const [k, task] of tasks.entries()) {
    options.onProgress?.(`${k + 1}/${tasks.length} ${task.laws[0]} on ${task.variant}`);
    findings = mergeFindings(findings, await runTask(task, examination));
  }
  const shrunk = await shrinkFindings(findings, examination, (id) => options.onProgress?.(`shrinking ${id}`));
  return reportOn(examination, shrunk, options);
}
