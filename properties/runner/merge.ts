import { InputError } from '../../src/formats/input-error.ts';
import { rankOf } from '../findings/severity.ts';
import { suggestedDeclaration } from '../iteration/own-rules.ts';
import { findLaw, LAWS, selectLaws } from '../laws.ts';
import { firstFew } from '../text/values.ts';
import { conclude } from './decision.ts';
import type { KnownFailure } from './known-failures.ts';
import { buildReport, type Part, type Report } from './report.ts';
import { failedVariants } from './results.ts';
import { mergeTotals, talliesOf, type Tally, type Totals } from './tally.ts';

export interface Source {
  /** The file, for messages. */
  readonly place: string;
  readonly report: Report;
}

function totalsIn({ results, cases, declined = 0, reach }: Report): Totals {
  // Reports of release 0.1.0 say only in words that a law is waived.
  const marked = (tally: Tally): Tally => (tally.reason?.startsWith('waived by ') ? { ...tally, waived: true } : tally);
  return { tallies: results.flatMap(talliesOf).map(marked), cases, declined, reach };
}

/** Shards of one campaign agree on all but their index. */
const campaignOf = ({ seed, runs, only, budget, shard }: Part): string =>
  JSON.stringify([seed, runs, selectLaws(only).map(({ id }) => id), budget !== undefined, shard.count]);

function requireAlike({ place, report }: Source, first: Source): void {
  if (!report.parts?.length) throw new InputError(place, 'only reports of verify and merge can be merged');
  const unknown = report.results.find(({ id }) => !findLaw(id));
  if (unknown) throw new InputError(place, `there is no law "${unknown.id}"; did another release write it?`);
  if (report.unstarted) return;
  for (const field of ['subject', 'accuracy'] as const) {
    const [own, other] = [report, first.report].map((each) => JSON.stringify(each[field]));
    if (own !== other) throw new InputError(place, `its ${field} is ${own}, but that of ${first.place} is ${other}`);
  }
  if (report.described && first.report.described && report.described !== first.report.described)
    throw new InputError(place, `its subject has the same name as that of ${first.place}, but another description`);
}

/** Says which shards each campaign lacks. Cases that would be counted twice are refused. */
function missingShards(sources: readonly Source[]): string[] {
  const campaigns = new Map<string, { part: Part; place: string; shards: Map<number, string> }>();
  for (const { place, report } of sources)
    for (const part of report.parts ?? []) {
      const { seed, only, shard } = part;
      const own = campaigns.get(campaignOf(part)) ?? { part, place, shards: new Map<number, string>() };
      const overlaps = (other: Part): boolean =>
        other.seed === seed && selectLaws(other.only, selectLaws(only)).length > 0;
      const other = [...campaigns.values()].find((each) => each !== own && overlaps(each.part));
      const differences = 'another --runs, --only, --budget or number of shards';
      if (other)
        throw new InputError(place, `it repeats cases of ${other.place}, which has the same seed but ${differences}`);
      const twin = own.shards.get(shard.index);
      if (twin) throw new InputError(place, `shard ${shard.index}/${shard.count} of seed ${seed} is also in ${twin}`);
      campaigns.set(campaignOf(part), own);
      own.shards.set(shard.index, place);
    }
  return [...campaigns.values()].flatMap(({ part: { seed, shard }, shards }) => {
    const missing = Array.from({ length: shard.count }, (_, k) => k + 1).filter((index) => !shards.has(index));
    const names = missing.map((index) => `${index}/${shard.count}`);
    return missing.length > 0 ? [`seed ${seed} lacks shard ${firstFew(names, 12)}`] : [];
  });
}

/** The failures that were excused in every report that has them. */
function excusedIn(reports: readonly Report[]): KnownFailure[] {
  const failed = reports.flatMap(({ results }) => results.flatMap(failedVariants));
  const unexcused = failed.flatMap(({ known, failure }) => (known === undefined ? failure : []));
  return failed.flatMap(({ known: reason, failure: { law, variant, severity } }) =>
    reason === undefined || unexcused.some((other) => other.law === law && other.variant === variant)
      ? []
      : { law, variant, severity, reason },
  );
}

/**
 * One report from those of a campaign's shards, or of several campaigns on one subject.
 *
 * @param knownFailures Default: what the reports themselves excuse.
 */
export function mergeReports(sources: readonly Source[], knownFailures?: readonly KnownFailure[]): Report {
  const started = sources.filter(({ report }) => !report.unstarted);
  for (const source of sources)
    requireAlike(source, started.find(({ report }) => report.described) ?? started[0] ?? source);
  const reports = (started.length > 0 ? started : sources).map(({ report }) => report);
  const parts = sources.flatMap(({ report }) => report.parts ?? []);
  const interrupted = parts.filter((part) => part.interrupted);
  const gaps = [
    ...missingShards(sources),
    ...interrupted.map(({ seed, shard }) => `shard ${shard.index}/${shard.count} of seed ${seed} was interrupted`),
  ];
  const [{ seed, subject, accuracy, unstarted }] = reports;
  const { described, offers, misspelt } = reports.find((report) => report.described) ?? {};
  // Shards may start one port by different commands. One that found a failure is sure to show it again.
  const { replayFlags } = reports.find(({ findings }) => findings?.length) ?? reports[0];
  const union = (listOf: (report: Report) => readonly string[] | undefined): string[] => [
    ...new Set(reports.flatMap((report) => listOf(report) ?? [])),
  ];
  // A suggestion that was made on part of the evidence is made anew.
  const notes = union(({ notes, results }) => notes.filter((note) => !suggestedDeclaration(results).includes(note)));
  const [warnings, required] = [union((each) => each.warnings), union((each) => each.required)];
  // The strictest that any shard was given.
  const [{ failOn }] = reports.toSorted((a, b) => rankOf(b.failOn ?? 'digits') - rankOf(a.failOn ?? 'digits'));
  const about = { subject, described, offers, misspelt, unstarted, accuracy, notes, warnings, replayFlags };
  const heading = { seed, ...about, failOn, parts, incomplete: gaps.join('; ') || undefined };
  const laws = LAWS.filter((law) => reports.some(({ results }) => results.some(({ id }) => id === law.id)));
  const merged = buildReport(heading, laws, reports.map(totalsIn).reduce(mergeTotals));
  return conclude(merged, knownFailures ?? excusedIn(reports), required);
}
