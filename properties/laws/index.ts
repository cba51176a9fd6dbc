import { GROUPS, type Law } from '../law.ts';
import { BARRIER_LAWS } from './barrier.ts';
import { CONVERGENCE_LAWS } from './convergence.ts';
import { FIXTURE_LAWS } from './fixtures.ts';
import { GEOMETRY_LAWS } from './geometry.ts';
import { CG_IN_A_RUN, RUN_LAWS, WELL_FORMED_RUN } from './run.ts';
import { STEP_LAWS } from './step.ts';

const UNSORTED: Law[] = [
  ...GEOMETRY_LAWS,
  ...STEP_LAWS,
  ...BARRIER_LAWS,
  WELL_FORMED_RUN,
  ...CONVERGENCE_LAWS,
  ...RUN_LAWS,
  CG_IN_A_RUN,
  ...FIXTURE_LAWS,
];

/** Every law, group by group. The runner, Vitest, `replay`, the reports and the catalogue all read this list. */
export const LAWS: readonly Law[] = GROUPS.flatMap((group) => UNSORTED.filter(({ id }) => id.startsWith(`${group}/`)));

export const findLaw = (id: string): Law | undefined => LAWS.find((law) => law.id === id);
