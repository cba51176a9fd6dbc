// What every kind of report says, as plain text. Foreign text is still raw here: each writer makes it safe.
import { SEVERITIES } from '../../properties/findings/severity.ts';
import { ONLY_VARIANT } from '../../properties/law.ts';
import { verdictOf } from '../../properties/runner/decision.ts';
import { isShard, type Report } from '../../properties/runner/report.ts';
import { isJudged, type LawResult, type VariantResult } from '../../properties/runner/results.ts';
import { givingUpNote } from '../../properties/solver/classes.ts';
import { shownFindings, titleOf, type Replay } from '../../properties/text/finding.ts';
import { testsOf } from '../../properties/text/tests.ts';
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

export const WORST_RATIO = "The worst ratio is a law's largest error in a case that passed, over what was allowed.";

/** The items under each key, in the order of their first. Node 20 has no `Map.groupBy`. */
export function groupBy<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): [Key, Item[]][] {
  return [...new Set(items.map(keyOf))].map((key) => [key, items.filter((item) => keyOf(item) === key)]);
}

export const groupOf = (id: string): string => id.split('/')[0];

export const variantNames = (variants: readonly { variant: string }[]): string =>
  variants.flatMap(({ variant }) => (variant === ONLY_VARIANT ? [] : variant)).join(', ');

/** A law that applies to nothing still has one. */
export const shownVariants = (result: LawResult): VariantResult[] =>
  result.variants.length > 0 ? result.variants : [{ ...result, variant: ONLY_VARIANT }];

/** Why cases of a law were skipped, declined or not decided, each with the variants concerned. */
function omissionsOf(result: LawResult): Row[] {
  const variants = shownVariants(result);
  const left = variants.filter(({ status }) => status === 'skip' || status === 'inconclusive');
  const partly = variants.filter(({ status, declined }) => status !== 'skip' && declined);
  return [
    ...groupBy(left, ({ reason }) => reason ?? 'no case applied').map(([reason, alike]): Row => {
      return [reason, alike.length === variants.length ? result.id : `${result.id} on ${variantNames(alike)}`];
    }),
    ...partly.map((each): Row => [
      `not implemented: ${each.whyDeclined}`,
      `${titleOf(result, each)} (${plural(each.declined, 'case')})`,
    ]),
  ];
}

/** Such as "2 passed, 1 failed". */
export const tallied = (names: readonly string[], given: readonly string[]): string =>
  names
    .flatMap((name) => (given.includes(name) ? `${given.filter((each) => each === name).length} ${name}` : []))
    .join(', ');

export function standingsOf(results: readonly LawResult[]): string {
  const given = results.map((result) => STANDINGS[standingOf(result)]);
  return tallied(Object.values(STANDINGS), given);
}

function headlineOf(report: Report): string {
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

function countsOf({ results, cases, declined, findings = [] }: Report): string {
  const severities = findings.map(({ severity }) => severity);
  const found =
    findings.length > 0 ? `${plural(findings.length, 'finding')}: ${tallied(SEVERITIES, severities)}. ` : '';
  const judged = `Judged ${results.filter(isJudged).length} of ${plural(results.length, 'law')}: ${standingsOf(results)}.`;
  return `${found}${judged} Cases: ${cases}${declined ? `, and ${declined} answered with "not implemented"` : ''}.`;
}

function settingsOf(report: Report): string {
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

function notesOf({ notes, incomplete, saved, givingUp }: Report): string[] {
  const { tried = 0, failing = 0, ignored = 0 } = saved ?? {};
  const own = [
    incomplete !== undefined && `Not all the work was done: ${incomplete.replace(/\.$/, '')}.`,
    tried > 0 && `Tried ${plural(tried, 'saved counterexample')} first; still failing: ${failing}.`,
    ignored > 0 &&
      `Passed over ${plural(ignored, 'saved counterexample')}: edited, answered with "not implemented", or found with another accuracy or answer to describe.`,
    givingUp !== undefined && givingUpNote(givingUp),
  ];
  return [...own.filter((note) => note !== false), ...notes];
}

export function contentOf(report: Report) {
  const { results, warnings = [], stale = [], unmet = [] } = report;
  const replay: Replay = ({ counterexample }) => counterexample && replayCommand(counterexample, report.replayFlags);
  return {
    verdict: verdictOf(report),
    headline: headlineOf(report),
    settings: settingsOf(report),
    counts: countsOf(report),
    findings: shownFindings(report, replay),
    tests: testsOf(report, replay),
    groups: groupBy(results, ({ id }) => groupOf(id)),
    /** Each reason for which something was not judged, with the laws concerned. */
    omissions: groupBy(results.flatMap(omissionsOf), ([reason]) => reason).map(([reason, rows]): Row => [
      reason,
      rows.map(([, law]) => law).join('; '),
    ]),
    notes: notesOf(report),
    /** What the user should act on besides the failures. */
    warnings: [
      ...warnings.map((text): Row => ['Warning', text]),
      ...stale.map((text): Row => ['Stale known failure', text]),
      ...unmet.map(({ law, reason }): Row => ['Required', `${law}: ${reason}`]),
    ],
  };
}

export type Content = ReturnType<typeof contentOf>;
