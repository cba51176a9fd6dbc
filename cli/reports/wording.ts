// What every kind of report says, as plain text. Foreign text is still raw here: each writer makes it safe.
import type { Finding } from '../../properties/findings/group.ts';
import { ONLY_VARIANT } from '../../properties/law.ts';
import { findLaw } from '../../properties/laws.ts';
import { isViolation, verdictOf } from '../../properties/runner/decision.ts';
import { isShard, type Report } from '../../properties/runner/report.ts';
import { failedVariants, type FailedVariant, type LawResult } from '../../properties/runner/results.ts';
import { describeFailure } from '../../properties/text/failure.ts';
import { failuresOf, findingRows, SEVERITY_PHRASES, titleOf } from '../../properties/text/finding.ts';
import { testsOf, type ShownTest } from '../../properties/text/tests.ts';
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

export const failureRows = ({ replayFlags }: Report, failed: FailedVariant, more?: Row[]): Row[] =>
  describeFailure(failed, (path) => replayCommand(path, replayFlags), more);

export const shownTests = (report: Report): ShownTest[] =>
  testsOf(report, ({ counterexample }) => counterexample && replayCommand(counterexample, report.replayFlags));

/** The findings in their order, each with the failure that stands for it. */
export const shownFindings = (report: Report) =>
  (report.findings ?? []).map((finding: Finding, k) => {
    const [{ result, failed }, ...others] = failuresOf(report, finding);
    return {
      ...{ finding, result, failed, others },
      number: k + 1,
      counts: isViolation(finding, report),
      title: titleOf(result, failed),
      severity: SEVERITY_PHRASES[finding.severity],
      rows: failureRows(report, failed, findingRows(finding)),
    };
  });

export type ShownFinding = ReturnType<typeof shownFindings>[number];

/** Laws that share a probe share their cases. */
function distinct(results: readonly LawResult[], field: 'cases' | 'declined'): number {
  const most = new Map<string, number>();
  for (const { id, variants } of results)
    for (const each of variants) {
      const key = `${findLaw(id)?.probe.name} ${each.variant}`;
      most.set(key, Math.max(most.get(key) ?? 0, each[field] ?? 0));
    }
  return [...most.values()].reduce((sum, count) => sum + count, 0);
}

const standingsOf = (results: readonly LawResult[]): string =>
  Object.entries(STANDINGS)
    .flatMap(([standing, name]) => {
      const laws = results.filter((result) => standingOf(result) === standing).length;
      return laws > 0 ? `${laws} ${name}` : [];
    })
    .join(', ');

/** For each group: its laws' standings, its cases, and why any were not judged. */
export const groupLines = ({ results }: Report): [group: string, laws: string, cases: string, reasons: string[]][] =>
  [...new Set(results.map(groupOf))].map((group) => {
    const own = results.filter((result) => groupOf(result) === group);
    const [cases, declined] = [distinct(own, 'cases'), distinct(own, 'declined')];
    const reasons = [
      ...own.flatMap(({ id, status, reason }) => (status === 'inconclusive' ? `${id}: ${reason}` : [])),
      ...own.flatMap(({ whyDeclined }) => whyDeclined ?? []),
      ...own.flatMap(({ status, reason }) => (status === 'skip' && reason) || []),
    ];
    const asked = cases > 0 ? plural(cases, 'case') + (declined > 0 ? `, ${declined} declined` : '') : '';
    return [group, standingsOf(own), asked, [...new Set(reasons)]];
  });

export function headlineOf(report: Report): string {
  if (report.unmet?.length && verdictOf({ ...report, unmet: [] }) !== 'violation')
    return 'Required laws were not judged';
  const isMilder = report.findings?.some(({ known }) => known === undefined);
  return {
    holds: isMilder ? `No finding as serious as ${report.failOn}` : 'No violation',
    violation: 'Violations found',
    incomplete: 'Incomplete, with no violation so far',
    'nothing judged': 'Nothing could be judged',
  }[verdictOf(report)];
}

export function countsOf({ results, cases, declined }: Report): string {
  const judged = results.filter(({ status }) => status === 'pass' || status === 'fail').length;
  const refused = declined ? `, and ${declined} declined` : '';
  return `Judged ${judged} of ${plural(results.length, 'law')}: ${standingsOf(results)}. Cases: ${cases}${refused}.`;
}

/** How many findings there are of each severity. */
export function findingCounts({ findings = [] }: Report): string {
  const counts = Object.keys(SEVERITY_PHRASES).flatMap((name) => {
    const { length } = findings.filter(({ severity }) => severity === name);
    return length > 0 ? `${length} ${name}` : [];
  });
  return findings.length > 0 ? `${plural(findings.length, 'finding')}: ${counts.join(', ')}. ` : '';
}

/** The verdict in one line. */
export const summaryOf = (report: Report): string =>
  `${headlineOf(report)}. ${findingCounts(report)}${countsOf(report)}`;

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
    incomplete !== undefined && `Not all the work was done: ${incomplete.replace(/\.$/, '')}.`,
    tried > 0 && `Tried ${plural(tried, 'saved counterexample')} first; still failing: ${failing}.`,
    ignored > 0 &&
      `Passed over ${plural(ignored, 'saved counterexample')}: edited, declined, or found under another accuracy or declaration.`,
  ];
  return [...own.filter((note) => note !== false), ...notes];
}
