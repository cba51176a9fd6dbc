import { InputError } from '../src/formats/input-error.ts';
import { likelyMeant } from '../src/formats/spelling.ts';
import { GROUPS, type Law } from './law.ts';
import { LAWS, selectLaws } from './laws.ts';

export interface CatalogueEntry {
  readonly id: string;
  readonly statement: string;
  readonly source: string;
  /** The methods, and any further declarations, without which the law is skipped. */
  readonly needs: readonly string[];
}

/** Other versions of the paper number their results differently. */
export const PAPER_NUMBERS =
  'Sections and results are numbered as in the extended revision, later than v2, of Obara, Okuno and Takeda, arXiv:2501.15419.';

const needsOf = ({ probe, variants, alsoNeeds = [] }: Law): string[] => [
  ...probe.needs,
  ...(variants ? [`the step ${variants.join(' or ')}`] : []),
  ...(probe.secondOrder ? ['a retraction not declared first order'] : []),
  ...alsoNeeds,
];

/** The laws as `riptrm list` and the manual show them. */
export const catalogue = (prefixes: readonly string[] = []): CatalogueEntry[] =>
  selectLaws(prefixes).map((law) => ({
    id: law.id,
    statement: law.statement,
    source: law.source,
    needs: needsOf(law),
  }));

/** Refuses a prefix that selects no law, so that a misspelling does not leave laws out unseen. */
export function requireLaws(only: readonly string[] = [], required: readonly string[] = []): void {
  const unmatched = [...only, ...required].find((prefix) => selectLaws([prefix]).length === 0);
  if (unmatched === undefined) {
    const idle = required.find((prefix) => !selectLaws(only).some(({ id }) => id.startsWith(prefix)));
    if (idle !== undefined) throw new InputError(`"${idle}"`, 'these laws are required, but none of them is to be run');
    return;
  }
  const known = [...GROUPS, ...LAWS.map(({ id }) => id)];
  const meant = likelyMeant(unmatched, known);
  const hint = meant === undefined ? '"riptrm list" prints them' : `did you mean "${meant}"?`;
  throw new InputError(`"${unmatched}"`, `no law id starts with this; ${hint}`);
}
