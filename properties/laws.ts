// The files that define laws, in the order of the catalogue.
import './geometry/tangents.ts';
import './geometry/retractions.ts';
import './geometry/geodesics.ts';
import './step/laws.ts';
import './step/preconditioned-laws.ts';
import './step/run-laws.ts';
import './barrier/laws.ts';
import './iteration/laws.ts';
import './convergence/laws.ts';
import './solver/laws.ts';
import './own/derivatives.ts';
import './own/geodesics.ts';
import './own/moves.ts';
import './derivative/laws.ts';
import './fixtures/laws.ts';

import { appliesTo, DEFINED_LAWS, GROUPS, type Law } from './law.ts';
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

/** Those whose id starts with one of the prefixes, or all if there is none. */
export const selectLaws = (only: readonly string[], laws = LAWS): Law[] =>
  laws.filter(({ id }) => only.length === 0 || only.some((prefix) => id.startsWith(prefix)));

export const variantsOf = (law: Law, context: Context): string[] =>
  law.probe.variants(context).filter((variant) => appliesTo(law, variant));

/** The laws that judge the same answers as this one, itself included. */
export const siblingsOf = ({ probe }: Law, variant: string): Law[] =>
  FORMS.filter((law) => law.probe === probe && appliesTo(law, variant));

const prerequisites = new Map<string, Set<Law>>();

/** Whether a law follows another, directly or not. */
export function follows({ id }: Law, other: Law): boolean {
  const found = prerequisites.get(id) ?? new Set([findLaw(id) as Law]);
  if (!prerequisites.has(id))
    for (const { follows: prefixes } of found)
      if (prefixes?.length) selectLaws(prefixes).forEach((law) => found.add(law));
  prerequisites.set(id, found);
  return id !== other.id && found.has(findLaw(other.id) as Law);
}
