import type { Law } from './law.ts';
import { selectLaws } from './runner/tasks.ts';

export interface CatalogueEntry {
  readonly id: string;
  readonly statement: string;
  readonly source: string;
  /** The methods, and any further declarations, without which the law is skipped. */
  readonly needs: readonly string[];
}

const needsOf = ({ probe, variants, alsoNeeds = [] }: Law): string[] => [
  ...probe.needs,
  ...(variants ? [`the step ${variants.join(' or ')}`] : []),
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
