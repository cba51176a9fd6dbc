// Whether a run is green, red or incomplete. The exit status, the reports, Vitest and pytest only show what this says.
import { plural } from '../../src/formats/spelling.ts';
import type { Finding } from '../findings/group.ts';
import { rankOf } from '../findings/severity.ts';
import { findLaw } from '../laws.ts';
import { firstFew } from '../text/values.ts';
import { LOOSEST_ACCURACY } from './counterexample.ts';
import { applyKnownFailures, type KnownFailure } from './known-failures.ts';
import { isShard, settledResults, type Report } from './report.ts';
import { isJudged, type LawResult, type VariantResult } from './results.ts';
import { whyBlocked } from './tally.ts';

function whyUnasked(variant: VariantResult): string | undefined {
  const { status, abandoned, failure, reason = 'some cases were not asked' } = variant;
  // Short of that, the cases that were left might have shown a graver fault.
  if (status === 'skip' || (failure && rankOf(failure.severity) === rankOf('wrong'))) return undefined;
  return abandoned ? reason : whyBlocked(variant);
}

function unaskedLaws({ results, parts = [] }: Report): string[] {
  // An interruption is named once, for the whole run.
  if (parts.some(({ interrupted }) => interrupted)) return [];
  const laws = new Map<string, Set<string>>();
  for (const { id, variants } of results)
    for (const reason of variants.map(whyUnasked))
      if (reason) laws.set(reason, (laws.get(reason) ?? new Set<string>()).add(id));
  return [...laws].map(
    ([reason, ids]) => `${plural(ids.size, 'law')} could not be judged in full (${firstFew([...ids])}): ${reason}`,
  );
}

/** A subject may decline any case. But a function that declines them all has been offered, and never tested. */
function idleOffers({ results, offers = [] }: Report): string[] {
  const isIdle = ({ name, variant }: (typeof offers)[number]): boolean => {
    const own = results.flatMap(({ id, variants }) => {
      const [first, ...others] = findLaw(id)?.probe.needs ?? [];
      const hasOthers = variant !== undefined || others.every((other) => offers.some((each) => each.name === other));
      return first === name && hasOthers ? variants.filter((each) => each.variant === (variant ?? each.variant)) : [];
    });
    return own.some(({ declined }) => declined) && own.every(({ cases }) => cases === 0);
  };
  const names = offers.filter(isIdle).map(({ name, variant }) => (variant ? `${name} on ${variant}` : name));
  return names.length > 0 ? [`the subject implements no case of ${names.join(', ')} (leave out what it lacks)`] : [];
}

/** Rounding may leave a fine law undecided. An accuracy this loose blinds the plainest ones. */
function blindedLaws({ results, accuracy }: Report): string[] {
  const { length } = results.filter(({ status }) => status === 'inconclusive');
  return accuracy > LOOSEST_ACCURACY && length > 0
    ? [`an accuracy above ${LOOSEST_ACCURACY} leaves ${plural(length, 'law')} unable to fail`]
    : [];
}

/** Variant by variant, because each is planned as many cases, and one that declines them all is left early. */
function mostlyDeclined({ variants }: LawResult): boolean {
  const shares = variants.flatMap(({ cases, declined }) => (cases + declined > 0 ? declined / (cases + declined) : []));
  return shares.reduce((sum, share) => sum + share, 0) > shares.length / 2;
}

function shortfall(result: LawResult): string | undefined {
  if (result.status === 'skip') return result.waived ? undefined : `skipped: ${result.reason}`;
  if (result.status === 'inconclusive') return `inconclusive: ${result.reason}`;
  return mostlyDeclined(result) ? `most of its cases are not implemented: ${result.whyDeclined}` : undefined;
}

/** The laws under the prefixes that were not judged. Part of a campaign cannot say, so a shard leaves it to `merge`. */
const unmetAmong = (report: Report, required: readonly string[]): Report['unmet'] =>
  settledResults(report).flatMap((result) => {
    const reason = required.some((prefix) => result.id.startsWith(prefix)) ? shortfall(result) : undefined;
    return reason === undefined ? [] : { law: result.id, reason };
  });

/** Applies the known failures and the requirements, and gathers every reason for which the run is incomplete. */
export function conclude(found: Report, known: readonly KnownFailure[] = [], required: readonly string[] = []): Report {
  const report = applyKnownFailures(found, known);
  const gaps = [
    ...(report.incomplete === undefined ? [] : [report.incomplete]),
    ...(report.misspelt?.length ? [`what it offers as ${report.misspelt.join(', ')} is misspelt, and not judged`] : []),
    ...unaskedLaws(report),
    ...blindedLaws(report),
    // One shard cannot tell: the cases that a function answers may be in another.
    ...(isShard(report) || !report.results.some(isJudged) ? [] : idleOffers(report)),
  ];
  const requirements = required.length > 0 && { required, unmet: unmetAmong(report, required) };
  return { ...report, ...requirements, incomplete: gaps.join('; ') || undefined };
}

/** Whether a finding counts against the subject: it is not known, and is as serious as the report asks. */
export const isViolation = ({ known, severity }: Finding, { failOn = 'digits' }: Report): boolean =>
  known === undefined && rankOf(severity) <= rankOf(failOn);

/**
 * - `violation`: a finding that is neither known nor milder than `failOn`, or a required law that was not judged.
 * - `incomplete`: no violation, but a law that applies to what the subject offers was never really put to it.
 * - `nothing judged`: no law passed or failed.
 */
export function verdictOf(report: Report): 'holds' | 'violation' | 'incomplete' | 'nothing judged' {
  const { results, incomplete, unmet = [], findings } = report;
  const isViolated =
    findings?.some((finding) => isViolation(finding, report)) ??
    results.some(({ status, known }) => status === 'fail' && known === undefined);
  if (unmet.length > 0 || isViolated) return 'violation';
  if (incomplete !== undefined) return 'incomplete';
  // A shard may be dealt nothing that applies. Whether the campaign judged anything is for `merge` to say.
  return results.some(isJudged) || isShard(report) ? 'holds' : 'nothing judged';
}
