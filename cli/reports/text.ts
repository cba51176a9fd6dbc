import { verdictOf } from '../../properties/runner/decision.ts';
import type { Report } from '../../properties/runner/report.ts';
import type { LawResult } from '../../properties/runner/results.ts';
import { alignRows, formatNumber, type Row } from '../../properties/text/values.ts';
import { colours, inert, oneLine, table } from '../terminal.ts';
import {
  groupLines,
  notesOf,
  remarkOn,
  settingsOf,
  shownFindings,
  standingOf,
  summaryOf,
  warningsOf,
  type ShownFinding,
} from './wording.ts';

const WIDTH = 110;

function statusCell(result: LawResult): string {
  const standing = standingOf(result);
  if (standing === 'fail') return colours.red('FAIL');
  return colours[({ pass: 'green', skip: 'dim', known: 'yellow', inconclusive: 'yellow' } as const)[standing]](
    standing,
  );
}

function lawTable({ results }: Report): string {
  const rows = results.map((result) => {
    const { id, cases, inconclusive, declined, worstRatio } = result;
    const counts = [cases, inconclusive, declined].map((count) => String(count || ''));
    return [
      id,
      statusCell(result),
      ...counts,
      cases ? formatNumber(worstRatio, 1) : '',
      colours.dim(oneLine(remarkOn(result))),
    ];
  });
  return table(
    [
      ['law', 'verdict', 'cases', 'undecided', 'declined', 'worst ratio', ''].map((title) => colours.bold(title)),
      ...rows,
    ],
    [2, 3, 4, 5],
  );
}

function findingSection({ finding, result, number, counts, title, severity, rows }: ShownFinding): string {
  const mark = counts ? colours.red('FAIL') : colours.yellow(finding.known === undefined ? 'fail' : 'known');
  const safe = rows.map(([label, text]): Row => [oneLine(label), inert(text)]);
  const heading = `${number}. ${mark} ${colours.bold(oneLine(title))} (${severity})`;
  return [heading, inert(result.statement), ...alignRows(safe, colours.dim)].join('\n   ');
}

function groupTable(report: Report): string {
  const rows = groupLines(report).map(([group, laws, cases, reasons]) => {
    const why = oneLine(reasons[0] ?? '');
    const rest = reasons.length > 1 ? ` (and ${reasons.length - 1} more: --verbose)` : '';
    return [group, laws, cases, colours.dim((why.length > WIDTH ? `${why.slice(0, WIDTH)}…` : why) + rest)];
  });
  return table(rows);
}

function reachSection({ reach }: Report): string[] {
  const lines = ['Reached:'];
  for (const entry of Object.entries(reach).map(([name, hits]) => `${oneLine(name)} ×${hits};`)) {
    if (lines[lines.length - 1].length + entry.length < WIDTH) lines[lines.length - 1] += ` ${entry}`;
    else lines.push(`  ${entry}`);
  }
  return Object.values(reach).some((hits) => hits > 0) ? [colours.dim(lines.join('\n').replace(/;$/, '.'))] : [];
}

/** The report for a terminal: the findings, and then a line for each group or, if `verbose`, for each law. */
export function textReport(report: Report, verbose = false): string {
  const verdict = verdictOf(report);
  const paint = verdict === 'holds' ? colours.green : verdict === 'violation' ? colours.red : colours.yellow;
  const paragraphs = [
    `${colours.bold(oneLine(report.subject))} (${settingsOf(report)})`,
    ...shownFindings(report).map(findingSection),
    ...(verbose ? [lawTable(report), ...reachSection(report)] : [groupTable(report)]),
    notesOf(report)
      .map((note) => `Note: ${oneLine(note)}`)
      .join('\n'),
    warningsOf(report)
      .map(([label, text]) => colours.yellow(`${label}: ${oneLine(text)}`))
      .join('\n'),
    paint(summaryOf(report)),
  ];
  return paragraphs.filter(Boolean).join('\n\n');
}
