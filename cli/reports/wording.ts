// What every kind of report says, as plain text. Foreign text is still raw here: each writer makes it safe.
import { ONLY_VARIANT } from '../../properties/law.ts';
import {
  failedVariants,
  isShard,
  verdictOf,
  type FailedVariant,
  type LawResult,
  type Report,
} from '../../properties/runner/report.ts';
import { describeFailure } from '../../properties/text/failure.ts';
import { formatNumber, type Row } from '../../properties/text/values.ts';
import { plural } from '../../src/formats/spelling.ts';
import { replayCommand } from '../shell.ts';

export type Standing = LawResult['status'] | 'known';

/** The status, with a failure that is excused told apart. */
export const standingOf = ({ status, known }: Pick<LawResult, 'status' | 'known'>): Standing =>
  status === 'fail' && known !== undefined ? 'known' : status;

export const STANDINGS: Record<Standing, string> = {
  pass: 'passed',
  fail: 'failed',
  known: 'known to fail',
  inconclusive: 'inconclusive',
  skip: 'skipped',
};

export const groupOf = ({ id }: LawResult): string => id.split('/')[0];

export const variantNames = (variants: readonly { variant: string }[]): string =>
  variants.flatMap(({ variant }) => (variant === ONLY_VARIANT ? [] : variant)).join(', ');

/** A law, and the manifold or step if there is one. */
export const titleOf = ({ id }: LawResult, { variant }: { variant: string }): string =>
  variant === ONLY_VARIANT ? id : `${id} on ${variant}`;

export function remarkOn(result: LawResult): string {
  if (result.status === 'fail') {
    const where = variantNames(failedVariants(result));
    return [where && `on ${where}`, result.followsFrom && `follows from ${result.followsFrom[0]}`]
      .filter(Boolean)
      .join('; ');
  }
  const skipped = variantNames(result.variants.filter(({ status }) => status === 'skip'));
  return result.reason ?? [skipped && `not judged on ${skipped}`, result.whyDeclined].filter(Boolean).join('; ');
}

/** Causes first, then the failures that follow from them, then those that are known. */
export function failingLaws({ results }: Report): LawResult[] {
  const rank = ({ known, followsFrom }: LawResult): number => (known !== undefined ? 2 : followsFrom ? 1 : 0);
  return results.filter(({ status }) => status === 'fail').sort((a, b) => rank(a) - rank(b));
}

/** What was skipped, declined or not decided, gathered by reason. */
export function omissions({ results }: Report): { reason: string; laws: string[] }[] {
  const byReason = new Map<string, string[]>();
  const add = (reason: string, name: string) => byReason.set(reason, [...(byReason.get(reason) ?? []), name]);
  for (const result of results) {
    const parts = result.variants.length > 0 ? result.variants : [{ ...result, variant: ONLY_VARIANT }];
    const left = parts.filter(({ status }) => status === 'skip' || status === 'inconclusive');
    for (const reason of new Set(left.map((part) => part.reason))) {
      const alike = left.filter((part) => part.reason === reason);
      const name = alike.length === parts.length ? result.id : `${result.id} on ${variantNames(alike)}`;
      add(reason ?? 'no case applied', name);
    }
    const partly = parts.filter(({ status, declined }) => status !== 'skip' && declined);
    for (const part of partly)
      add(`declined: ${part.whyDeclined}`, `${titleOf(result, part)} (${plural(part.declined ?? 0, 'case')})`);
  }
  return [...byReason].map(([reason, laws]) => ({ reason, laws }));
}

/** The laws that came nearest to failing. */
export const worstRatios = ({ results }: Report, count: number): LawResult[] =>
  results
    .filter(({ worstRatio }) => worstRatio > 0)
    .sort((a, b) => b.worstRatio - a.worstRatio)
    .slice(0, count);

export const failureRows = ({ replayFlags }: Report, failed: FailedVariant): Row[] =>
  describeFailure(failed, (path) => replayCommand(path, replayFlags));

export function headlineOf(report: Report): string {
  if (report.unmet?.length && verdictOf({ ...report, unmet: [] }) !== 'violation')
    return 'Required laws were not judged';
  return {
    holds: 'No violation',
    violation: 'Violations found',
    incomplete: 'Incomplete, with no violation so far',
    'nothing judged': 'Nothing could be judged',
  }[verdictOf(report)];
}

export function countsOf({ results, cases, declined }: Report): string {
  const counts = Object.entries(STANDINGS).flatMap(([standing, name]) => {
    const laws = results.filter((result) => standingOf(result) === standing).length;
    return laws > 0 ? `${laws} ${name}` : [];
  });
  const judged = results.filter(({ status }) => status === 'pass' || status === 'fail').length;
  const refused = declined ? `, and ${declined} declined` : '';
  return `Judged ${judged} of ${plural(results.length, 'law')}: ${counts.join(', ')}. Cases: ${cases}${refused}.`;
}

/** The verdict in one line. */
export const summaryOf = (report: Report): string => `${headlineOf(report)}. ${countsOf(report)}`;

export function settingsOf(report: Report): string {
  const { parts = [], accuracy } = report;
  const seeds = [...new Set(parts.map(({ seed }) => seed))];
  const settings = [
    seeds.length > 0 && `${seeds.length > 1 ? 'seeds' : 'seed'} ${seeds.join(', ')}`,
    isShard(report) && `shard ${parts[0].shard.index}/${parts[0].shard.count}`,
    parts.length > 1 && `${parts.length} runs merged`,
    parts.length === 1 && parts[0].budget !== undefined && `budget ${formatNumber(parts[0].budget, 6)} s`,
    `accuracy ${formatNumber(accuracy)}`,
  ];
  return settings.filter(Boolean).join(', ');
}

/** What the user should act on besides the failures. */
export const warningsOf = ({ warnings = [], stale = [], unmet = [] }: Report): Row[] => [
  ...warnings.map((text): Row => ['Warning', text]),
  ...stale.map((text): Row => ['Stale known failure', text]),
  ...unmet.map(({ law, reason }): Row => ['Required', `${law}: ${reason}`]),
];

export function notesOf({ notes, incomplete, saved }: Report): string[] {
  const { tried = 0, failing = 0, ignored = 0 } = saved ?? {};
  const own = [
    incomplete !== undefined && `Not all the work was done: ${incomplete}.`,
    tried > 0 && `Tried ${plural(tried, 'saved counterexample')} first; still failing: ${failing}.`,
    ignored > 0 &&
      `Passed over ${plural(ignored, 'saved counterexample')}: edited, or found under another accuracy or declaration.`,
  ];
  return [...own.filter((note) => note !== false), ...notes];
}

/** Labelled rows as aligned plain text, for the reports that have no layout of their own. */
export function alignRows(rows: readonly Row[], paintLabel = (label: string): string => label): string[] {
  const width = Math.max(...rows.map(([label]) => label.length));
  return rows.flatMap(([label, text]) =>
    text.split('\n').map((line, k) => `${paintLabel((k === 0 ? label : '').padEnd(width))}  ${line}`),
  );
}
