import { z } from 'zod';
import { findingsOf } from '../findings/group.ts';
import { rankOf, SEVERITIES } from '../findings/severity.ts';
import { LAWS } from '../laws.ts';
import { isShard, leadingFailure, type LawResult, type Report, type VariantResult } from './report.ts';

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

function covers({ law, variant }: KnownFailure, id: string, result: VariantResult): boolean {
  if (law !== id) return false;
  return (
    variant === undefined ||
    variant === result.variant ||
    (result.variant === 'product' && !!result.failure?.involves.includes(variant))
  );
}

function excuse(result: LawResult, entries: readonly KnownFailure[]): LawResult {
  const variants = result.variants.map((variant) => {
    if (!variant.failure) return variant;
    const { severity, severityBefore } = variant.failure;
    const own = entries.filter((entry) => covers(entry, result.id, variant));
    const excusing = own.find((entry) => rankOf(entry.severity ?? severityBefore) <= rankOf(severity));
    const outgrown = excusing ? undefined : own.map((entry) => entry.severity ?? severityBefore)[0];
    return { ...variant, known: excusing?.reason, outgrown };
  });
  const leading = leadingFailure({ ...result, variants });
  return { ...result, variants, known: leading?.known, followsFrom: leading?.followsFrom };
}

/** Why an entry should be removed, if it should. An entry for a law that was not run is left alone. */
function staleness(entry: KnownFailure, results: readonly LawResult[]): string[] {
  const name = entry.variant === undefined ? entry.law : `${entry.law} on ${entry.variant}`;
  if (!LAWS.some(({ id }) => id === entry.law)) return [`${name}: there is no such law`];
  const result = results.find(({ id }) => id === entry.law);
  const covered = result?.variants.filter((variant) => covers(entry, entry.law, variant));
  if (!covered || covered.some(({ status }) => status === 'fail' || status === 'inconclusive')) return [];
  return [
    covered.some(({ status }) => status === 'pass') ? `${name}: it passes` : `${name}: the subject is not judged on it`,
  ];
}

/** Marks the failures that the entries excuse, and lists the entries that excuse nothing. */
export function applyKnownFailures(report: Report, entries: readonly KnownFailure[]): Report {
  if (entries.length === 0) return report;
  const results = report.results.map((result) => excuse(result, entries));
  // An entry may fail on just the cases that were left out.
  const judged = isShard(report) || report.incomplete !== undefined ? [] : report.results;
  return {
    ...report,
    results,
    findings: findingsOf(results),
    stale: entries.flatMap((entry) => staleness(entry, judged)),
  };
}
