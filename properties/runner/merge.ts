import { InputError } from '../../src/formats/input-error.ts';
import { rankOf } from '../findings/severity.ts';
import { findLaw, LAWS } from '../laws.ts';
import { conclude } from './decision.ts';
import type { KnownFailure } from './known-failures.ts';
import { buildReport, failedVariants, type Part, type Report } from './report.ts';
import { mergeTotals, type Totals } from './tally.ts';
import { selectLaws } from './tasks.ts';

export interface Source {
  /** The file, for messages. */
  readonly place: string;
  readonly report: Report;
}

const MOST_NAMED = 12;

function totalsIn({ results, cases, declined, reach }: Report): Totals {
  const tallies = results.flatMap(({ id, variants }) =>
    variants.map(({ status, reason, failure, declined = 0, ...counts }) => ({
      law: id,
      ...counts,
      declined,
      reason: counts.abandoned || status === 'skip' ? reason : undefined,
      failure: failure && { counterexample: failure },
    })),
  );
  return { tallies, cases, declined, reach };
}

/** Shards of one campaign agree on all but their index. */
const campaignOf = ({ seed, runs, only, budget, shard }: Part): string =>
  JSON.stringify([seed, runs, selectLaws(only).map(({ id }) => id), budget !== undefined, shard.count]);

function refuseStrangers({ place, report }: Source, first: Source): void {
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

/** The shards that each campaign has. Cases that would be counted twice are refused. */
function gather(sources: readonly Source[]): { part: Part; shards: Map<number, string> }[] {
  const campaigns = new Map<string, { part: Part; place: string; shards: Map<number, string> }>();
  for (const { place, report } of sources) {
    for (const part of report.parts ?? []) {
      const { seed, only, shard } = part;
      const own = campaigns.get(campaignOf(part)) ?? { part, place, shards: new Map<number, string>() };
      const overlaps = (other: Part): boolean =>
        other.seed === seed && selectLaws(other.only).some((law) => selectLaws(only).includes(law));
      const rival = [...campaigns.values()].find((other) => other !== own && overlaps(other.part));
      if (rival) {
        const cause = `it repeats cases of ${rival.place}, which has the same seed but another --runs, --only, --budget or number of shards`;
        throw new InputError(place, cause);
      }
      const twin = own.shards.get(shard.index);
      if (twin !== undefined)
        throw new InputError(place, `shard ${shard.index}/${shard.count} of seed ${seed} is also in ${twin}`);
      campaigns.set(campaignOf(part), own);
      own.shards.set(shard.index, place);
    }
  }
  return [...campaigns.values()];
}

function missingShards(sources: readonly Source[]): string[] {
  return gather(sources).flatMap(({ part: { seed, shard }, shards }) => {
    const missing = Array.from({ length: shard.count }, (_, k) => k + 1).filter((index) => !shards.has(index));
    const named = missing.slice(0, MOST_NAMED).map((index) => `${index}/${shard.count}`);
    const rest = missing.length > MOST_NAMED ? ` and ${missing.length - MOST_NAMED} more` : '';
    return missing.length > 0 ? [`seed ${seed} lacks shard ${named.join(', ')}${rest}`] : [];
  });
}

/** The failures that were excused in every report that has them. */
function excusedIn(reports: readonly Report[]): KnownFailure[] {
  const failed = reports.flatMap(({ results }) =>
    results.flatMap((result) =>
      failedVariants(result).map(({ variant, known, failure: { severity } }) => ({
        law: result.id,
        variant,
        severity,
        known,
      })),
    ),
  );
  const standing = failed.filter(({ known }) => known === undefined);
  return failed.flatMap(({ law, variant, severity, known }) =>
    known === undefined || standing.some((other) => other.law === law && other.variant === variant)
      ? []
      : [{ law, variant, severity, reason: known }],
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
    refuseStrangers(source, started.find(({ report }) => report.described) ?? started[0] ?? source);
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
  const [notes, warnings, required] = (['notes', 'warnings', 'required'] as const).map((field) => [
    ...new Set(reports.flatMap((report) => report[field] ?? [])),
  ]);
  // The strictest that any shard was given.
  const [{ failOn }] = reports.toSorted((a, b) => rankOf(b.failOn ?? 'digits') - rankOf(a.failOn ?? 'digits'));
  const about = { subject, described, offers, misspelt, unstarted, accuracy, notes, warnings, replayFlags };
  const heading = { seed, ...about, failOn, parts, incomplete: gaps.join('; ') || undefined };
  const laws = LAWS.filter((law) => reports.some(({ results }) => results.some(({ id }) => id === law.id)));
  const merged = buildReport(heading, laws, reports.map(totalsIn).reduce(mergeTotals));
  return conclude(merged, knownFailures ?? excusedIn(reports), required);
}
