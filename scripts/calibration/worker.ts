import { CORRECT_SUBJECTS } from './correct/index.ts';
import { FAULTS } from './faulty/index.ts';
import { serve } from './pool.ts';
import { detect } from './power.ts';
import { survey } from './soundness.ts';

export type Job = { fault: number; seeds: number[] } | { correct: number; seed: number; runs: number };

serve((job: Job) =>
  'fault' in job
    ? detect(FAULTS[job.fault], job.seeds)
    : survey(CORRECT_SUBJECTS[job.correct].subject, job.seed, job.runs),
);
