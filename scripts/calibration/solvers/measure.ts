import { DEFAULT_RUNS } from '../../../properties/law.ts';
import type { Subject } from '../../../properties/subject/subject.ts';
import { detect } from '../power.ts';
import { survey } from '../soundness.ts';
import { FAULTY_SOLVERS, FREE_SOLVERS, REPORTED_SOLVERS, SOUND_SOLVERS } from './index.ts';

export const FAULTY = [...FAULTY_SOLVERS, ...REPORTED_SOLVERS];
export const SOUND = [...SOUND_SOLVERS, ...FREE_SOLVERS];

/** A faulty solver on several seeds, or a sound one on one. */
export type SolverJob = { solver: number; seeds: number[] } | { solver: number; seed: number };

export function workOn(job: SolverJob): Promise<unknown> {
  if ('seed' in job) return survey(SOUND[job.solver].subject as Subject, job.seed, DEFAULT_RUNS, ['solver/']);
  const { name, subject } = FAULTY[job.solver];
  return detect({ name, group: 'solver', subject: subject as Subject }, job.seeds);
}
