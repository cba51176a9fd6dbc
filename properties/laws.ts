// The files that define laws.
import './geometry/laws.ts';
import './step/laws.ts';
import './step/run-laws.ts';
import './barrier/laws.ts';
import './iteration/laws.ts';
import './convergence/laws.ts';
import './own/laws.ts';
import './derivative/laws.ts';
import './fixtures/laws.ts';

import { DEFINED_LAWS, GROUPS, type Law } from './law.ts';
import type { Context } from './subject/context.ts';

/** Each law once for each probe that judges it, group by group. */
export const FORMS: readonly Law[] = GROUPS.flatMap((group) =>
  DEFINED_LAWS.filter(({ id }) => id.startsWith(`${group}/`)),
);

export const findLaw = (id: string): Law | undefined => FORMS.find((law) => law.id === id);

/** Every law. The runner, Vitest, `replay`, the reports and the catalogue all read this list. */
export const LAWS: readonly Law[] = FORMS.filter((law) => findLaw(law.id) === law);

/** A law with the probe that judges it on this variant. */
export const formOn = (id: string, variant: string, context: Context): Law | undefined =>
  FORMS.find((law) => law.id === id && law.probe.variants(context).includes(variant)) ?? findLaw(id);
