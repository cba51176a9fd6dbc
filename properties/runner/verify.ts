import { z } from 'zod';
import { validate } from '../../src/formats/input-error.ts';
import { misspelling } from '../../src/formats/strict.ts';
import { requireLaws } from '../catalogue.ts';
import type { Solver, Subject } from '../subject/subject.ts';
import { OPTIONS, runCampaign, type VerifyOptions } from './campaign.ts';
import { createJob } from './job.ts';
import type { Report } from './report.ts';
import { putUnderTest } from './trial.ts';

export type { VerifyOptions };

/** A misspelt option or prefix would be ignored, and the run could pass for want of it. */
export function checkOptions(options: VerifyOptions): void {
  validate(z.strictObject(OPTIONS, misspelling(OPTIONS)).partial(), options, 'the options');
  requireLaws(options.only, options.require);
}

/** Holds a subject to the laws, on generated cases and fixtures, and shrinks what fails. */
export async function verify(subject: Subject | Solver, options: VerifyOptions = {}): Promise<Report> {
  checkOptions(options);
  const job = createJob(await putUnderTest(subject, options.accuracy), () => options.signal?.aborted === true);
  return runCampaign([Promise.resolve(job)], options);
}
