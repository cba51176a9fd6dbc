import { z } from 'zod';
import { findingsOf } from '../findings/group.ts';
import { rankOf, SEVERITIES } from '../findings/severity.ts';
import { findLaw } from '../laws.ts';
import { settledResults, type Report } from './report.ts';
import { annotated, type FailedVariant, type LawResult, type VariantResult } from './results.ts';

const entrySchema = z.strictObject({
  law: z.string().min(1),
  /** A manifold kind or a step. Default: all. A kind also covers products that have it as a factor. */
  variant: z.string().optional(),
  /** The most serious failure that it excuses. Default: as serious as when it was first saved. */
  severity: z.enum(SEVERITIES).optional(),
  reason: z.string().trim().min(1, 'each known failure needs a reason'),
});

export const knownFailuresSchema = z.object({
  format: z.literal('riptrm-known-failures/1'),
  failures: z.array(entrySchema),
});

export type KnownFailure = z.output<typeof entrySchema>;

const covers = ({ law, variant }: KnownFailure, id: string, { variant: own, failure }: VariantResult): boolean =>
  law === id &&
  (variant === undefined || variant === own || (own === 'product' && !!failure?.involves.includes(variant)));

function excuse(failed: FailedVariant, law: string, entries: readonly KnownFailure[]): Partial<VariantResult> {
  const { severity, severityBefore } = failed.failure;
  const own = entries.filter((entry) => covers(entry, law, failed));
  const excusing = own.find((entry) => rankOf(entry.severity ?? severityBefore) <= rankOf(severity));
  return excusing ? { known: excusing.reason } : { outgrown: own[0] && (own[0].severity ?? severityBefore) };
}

/** Why an entry should be removed, if it should. An entry for a law that was not run is left alone. */
function staleness(entry: KnownFailure, results: readonly LawResult[]): string[] {
  const name = entry.variant === undefined ? entry.law : `${entry.law} on ${entry.variant}`;
  if (!findLaw(entry.law)) return [`${name}: there is no such law`];
  const result = results.find(({ id }) => id === entry.law);
  const covered = result?.variants.filter((variant) => covers(entry, entry.law, variant));
  if (!covered || covered.some(({ status }) => status === 'fail' || status === 'inconclusive')) return [];
  return [
    `${name}: ${covered.some(({ status }) => status === 'pass') ? 'it passes' : 'the subject is not judged on it'}`,
  ];
}

/** Marks the failures that the entries excuse, and lists the entries that excuse nothing. */
export function applyKnownFailures(report: Report, entries: readonly KnownFailure[]): Report {
  if (entries.length === 0) return report;
  const results = annotated(report.results, (failed, law) => excuse(failed, law, entries));
  const stale = entries.flatMap((entry) => staleness(entry, settledResults(report)));
  return { ...report, results, findings: findingsOf(results), stale };
}
