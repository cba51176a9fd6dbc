// The files that define laws.
import './geometry/laws.ts';
import './step/laws.ts';
import './step/run-laws.ts';
import './barrier/laws.ts';
import './iteration/laws.ts';
import './convergence/laws.ts';
import './fixtures/laws.ts';

import { DEFINED_LAWS, GROUPS, type Law } from './law.ts';

/** Every law, group by group. The runner, Vitest, `replay`, the reports and the catalogue all read this list. */
export const LAWS: readonly Law[] = GROUPS.flatMap((group) =>
  DEFINED_LAWS.filter(({ id }) => id.startsWith(`${group}/`)),
);

export const findLaw = (id: string): Law | undefined => LAWS.find((law) => law.id === id);
