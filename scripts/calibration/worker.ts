import { CORRECT_SUBJECTS } from './correct/index.ts';
import { FAULTS } from './faulty/index.ts';
import { findingsFor, type FindingsJob } from './findings.ts';
import { serve } from './pool.ts';
import { detect } from './power.ts';
import { survey } from './soundness.ts';

export type Job = FindingsJob | { fault: number; seeds: number[] } | { correct: number; seed: number; runs: number };

serve((job: Job) =>
  'faults' in job
    ? findingsFor(job)
    : 'fault' in job
      ? detect(FAULTS[job.fault], job.seeds)
      : survey(CORRECT_SUBJECTS[job.correct].subject, job.seed, job.runs),
);
