import { settledResults, type Report } from './report.ts';
import type { LawResult } from './results.ts';

/** Variant by variant, because each is planned as many cases, and one that declines them all is left early. */
function mostlyDeclined({ variants }: LawResult): boolean {
  const shares = variants.flatMap(({ cases, declined }) => (cases + declined > 0 ? declined / (cases + declined) : []));
  return shares.reduce((sum, share) => sum + share, 0) > shares.length / 2;
}

function shortfall(result: LawResult): string | undefined {
  if (result.status === 'skip') return result.waived ? undefined : `skipped: ${result.reason}`;
  if (result.status === 'inconclusive') return `inconclusive: ${result.reason}`;
  return mostlyDeclined(result) ? `most of its cases were declined: ${result.whyDeclined}` : undefined;
}

/** Lists the laws under the prefixes that were not judged. Part of a campaign cannot say, so a shard leaves it to `merge`. */
export function applyRequirements(report: Report, required: readonly string[] = []): Report {
  if (required.length === 0) return report;
  const unmet = settledResults(report).flatMap((result) => {
    const reason = required.some((prefix) => result.id.startsWith(prefix)) ? shortfall(result) : undefined;
    return reason === undefined ? [] : { law: result.id, reason };
  });
  return { ...report, required, unmet };
}
