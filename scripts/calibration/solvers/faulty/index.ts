import type { Solver } from '../../../../properties/subject/subject.ts';
import { subjectOf } from '../subject.ts';
import { CLAIM_SLIPS } from './claims.ts';
import { ITERATION_SLIPS } from './iterations.ts';
import { PROBLEM_SLIPS } from './problems.ts';
import { RESULT_SLIPS } from './results.ts';

/** Sound solvers with one slip each. `describe` names the sound one. A few keep state from one solve to the next. */
export const FAULTY_SOLVERS: readonly { name: string; subject: Solver }[] = Object.entries({
  ...CLAIM_SLIPS,
  ...RESULT_SLIPS,
  ...PROBLEM_SLIPS,
  ...ITERATION_SLIPS,
}).map(([name, make]) => ({ name, subject: subjectOf(make()) }));
