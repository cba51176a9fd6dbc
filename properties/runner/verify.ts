import type { Subject } from '../subject/subject.ts';
import { runCampaign, type VerifyOptions } from './campaign.ts';
import { createJob } from './job.ts';
import type { Report } from './report.ts';
import { putUnderTest } from './trial.ts';

export type { VerifyOptions };

/** Holds a subject to the laws, on generated cases and fixtures, and shrinks what fails. */
export async function verify(subject: Subject, options: VerifyOptions = {}): Promise<Report> {
  const job = createJob(await putUnderTest(subject, options.accuracy), () => options.signal?.aborted === true);
  return runCampaign([Promise.resolve(job)], options);
}
