import { findLaw } from '../../properties/laws.ts';
import type { Report } from '../../properties/runner/report.ts';
import type { LawResult } from '../../properties/runner/results.ts';
import { withCommand, type ShownFinding } from '../../properties/text/finding.ts';
import { alignRows, formatNumber, truncated, type Row } from '../../properties/text/values.ts';
import { plural } from '../../src/formats/spelling.ts';
import { colours, inert, oneLine, table, wrapLines } from '../terminal.ts';
import { contentOf, groupBy, standingOf, standingsOf, variantNames, WORST_RATIO, type Content } from './content.ts';

/** Of a wide terminal. */
const WIDTH = 110;

const COLOURS = { pass: 'green', fail: 'red', skip: 'dim', known: 'yellow', inconclusive: 'yellow' } as const;

function remarkOn(result: LawResult): string {
  const { status, reason, followsFrom, whyDeclined, variants } = result;
  const [failed, skipped] = ['fail', 'skip'].map((own) => variantNames(variants.filter((each) => each.status === own)));
  const remarks =
    status === 'fail'
      ? [failed && `on ${failed}`, followsFrom && `follows from ${followsFrom[0]}`]
      : reason
        ? [reason]
        : [skipped && `not judged on ${skipped}`, whyDeclined];
  return remarks.filter(Boolean).join('; ');
}

function lawTable({ results }: Report): string {
  const rows = results.map((result) => {
    const { id, cases, inconclusive, declined, worstRatio } = result;
    const standing = colours[COLOURS[standingOf(result)]](standingOf(result).replace('fail', 'FAIL'));
    const counts = [cases, inconclusive, declined].map((count) => String(count || ''));
    return [id, standing, ...counts, cases ? formatNumber(worstRatio, 1) : '', colours.dim(oneLine(remarkOn(result)))];
  });
  const titles = ['law', 'verdict', 'cases', 'undecided', 'not implemented', 'worst ratio', ''];
  return table([titles.map((title) => colours.bold(title)), ...rows], [2, 3, 4, 5]);
}

function findingSection(shown: ShownFinding): string {
  const { finding, result, number, counts, title, severity } = shown;
  const mark = counts ? colours.red('FAIL') : colours.yellow(finding.known === undefined ? 'fail' : 'known');
  const safe = withCommand(shown).map(([label, text]): Row => [oneLine(label), inert(text)]);
  const heading = `${number}. ${mark} ${colours.bold(oneLine(title))} (${severity})`;
  return [heading, inert(result.statement), ...alignRows(safe, colours.dim)].join('\n   ');
}

/** Laws that share a probe share their cases. */
function distinct(results: readonly LawResult[], field: 'cases' | 'declined'): number {
  const all = results.flatMap(({ id, variants }) =>
    variants.map((each) => ({ ...each, probe: findLaw(id)?.probe.name })),
  );
  const tasks = groupBy(all, ({ probe, variant }) => `${probe} ${variant}`);
  return tasks.reduce((sum, [, laws]) => sum + Math.max(...laws.map((each) => each[field])), 0);
}

/** A group's laws and its cases. */
export function groupCounts([group, results]: Content['groups'][number]): string[] {
  const [cases, declined] = [distinct(results, 'cases'), distinct(results, 'declined')];
  const asked = cases > 0 ? plural(cases, 'case') + (declined > 0 ? `, ${declined} not implemented` : '') : '';
  return [group, standingsOf(results), asked];
}

/** With why any were not judged. */
function groupRow([group, results]: Content['groups'][number]): string[] {
  const [reason = '', ...others] = new Set([
    ...results.flatMap(({ id, status, reason }) => (status === 'inconclusive' ? `${id}: ${reason}` : [])),
    ...results.flatMap(({ whyDeclined }) => whyDeclined ?? []),
    ...results.flatMap(({ status, reason }) => (status === 'skip' && reason) || []),
  ]);
  const rest = others.length > 0 ? ` (and ${others.length} more; see --verbose)` : '';
  return [...groupCounts([group, results]), colours.dim(truncated(oneLine(reason), WIDTH) + rest)];
}

function reachSection({ reach }: Report): string[] {
  const entries = Object.entries(reach).map(([name, hits]) => `${oneLine(name)} ×${hits}`);
  const lines = wrapLines(`How often each special case came up: ${entries.join('; ')}.`, WIDTH);
  return Object.values(reach).some((hits) => hits > 0) ? [colours.dim(lines.join('\n  '))] : [];
}

/** The report for a terminal: the findings, and then a line for each group or, if `verbose`, for each law. */
export function textReport(report: Report, verbose = false): string {
  const { verdict, headline, settings, counts, findings, groups, notes, warnings } = contentOf(report);
  const paint = verdict === 'holds' ? colours.green : verdict === 'violation' ? colours.red : colours.yellow;
  const paragraphs = [
    `${colours.bold(oneLine(report.subject))} (${settings})`,
    ...findings.map(findingSection),
    ...(verbose ? [lawTable(report), WORST_RATIO, ...reachSection(report)] : [table(groups.map(groupRow))]),
    notes.map((note) => `Note: ${oneLine(note)}`).join('\n'),
    warnings.map(([label, text]) => colours.yellow(`${label}: ${oneLine(text)}`)).join('\n'),
    paint(`${headline}. ${counts}`),
  ];
  return paragraphs.filter(Boolean).join('\n\n');
}
