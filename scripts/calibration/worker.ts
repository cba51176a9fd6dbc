import { CORRECT_SUBJECTS } from './correct/index.ts';
import { FAULTS } from './faulty/index.ts';
import { findingsFor, type FindingsJob } from './findings.ts';
import { serve } from './pool.ts';
import { detect } from './power.ts';
import { survey } from './soundness.ts';
import { workOn, type SolverJob } from './solvers/measure.ts';
import { PUBLIC_FAULTS } from './public/index.ts';

export type CalibrationJob =
  | FindingsJob
  | { fault: number; seeds: number[]; unseen?: boolean }
  | SolverJob
  | { correct: number; seed: number; runs: number };

serve((job: CalibrationJob) =>
  'solver' in job
    ? workOn(job)
    : 'faults' in job
      ? findingsFor(job)
      : 'fault' in job
        ? detect((job.unseen ? PUBLIC_FAULTS : FAULTS)[job.fault], job.seeds)
        : survey(CORRECT_SUBJECTS[job.correct].subject, job.seed, job.runs),
);
