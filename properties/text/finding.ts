// What every report says about a finding, as plain text.
import type { Finding } from '../findings/group.ts';
import type { Severity } from '../findings/severity.ts';
import { ONLY_VARIANT } from '../law.ts';
import type { Report } from '../runner/report.ts';
import type { FailedVariant, LawResult } from '../runner/results.ts';
import { firstFew, type Row } from './values.ts';

export const SEVERITY_PHRASES: Record<Severity, string> = {
  wrong: 'wrong: it fails on ordinary input',
  edge: 'edge: only at special points or extreme scales',
  digits: 'digits: it only loses accuracy',
};

export interface FailureOfLaw {
  readonly result: LawResult;
  readonly failed: FailedVariant;
}

/** A law, and the manifold or step if there is one. */
export const titleOf = ({ id }: { id: string }, { variant }: { variant: string }): string =>
  variant === ONLY_VARIANT ? id : `${id} on ${variant}`;

/** The first is the one that stands for the finding. */
export const failuresOf = ({ results }: Report, { failures }: Finding): FailureOfLaw[] =>
  failures.map(({ law, variant }) => {
    const result = results.find(({ id }) => id === law) as LawResult;
    return { result, failed: result.variants.find((each) => each.variant === variant) as FailedVariant };
  });

/** The lines that speak of the finding as a whole. */
export function findingRows({ hint = '', laws: [shown, ...others], failures }: Finding): Row[] {
  const variants = failures.flatMap(({ law, variant }) => (law === shown ? variant : []));
  const rows: Row[] = [
    ['likely cause', hint],
    ['fails on', variants.length > 1 ? variants.join(', ') : ''],
    ['also breaks', firstFew(others)],
  ];
  return rows.filter(([, text]) => text !== '');
}
