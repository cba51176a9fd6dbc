import { leadingFailure, verdictOf, type LawResult, type Report } from '../../properties/runner/report.ts';
import { formatNumber, type Row } from '../../properties/text/values.ts';
import { colours, inert, oneLine, table } from '../terminal.ts';
import {
  alignRows,
  failingLaws,
  failureRows,
  notesOf,
  remarkOn,
  settingsOf,
  standingOf,
  summaryOf,
  titleOf,
  warningsOf,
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

function failureSection(result: LawResult, report: Report): string[] {
  const leading = leadingFailure(result);
  if (!leading) return [];
  const rows = failureRows(report, leading).map(([label, text]): Row => [oneLine(label), inert(text)]);
  const lines = [inert(result.statement), ...alignRows(rows, colours.dim)];
  return [[`${statusCell(result)} ${colours.bold(oneLine(titleOf(result, leading)))}`, ...lines].join('\n  ')];
}

function reachSection({ reach }: Report): string[] {
  const lines = ['Reached:'];
  for (const entry of Object.entries(reach).map(([name, hits]) => `${oneLine(name)} ×${hits};`)) {
    if (lines[lines.length - 1].length + entry.length < WIDTH) lines[lines.length - 1] += ` ${entry}`;
    else lines.push(`  ${entry}`);
  }
  return Object.values(reach).some((hits) => hits > 0) ? [colours.dim(lines.join('\n').replace(/;$/, '.'))] : [];
}

/** The report for a terminal. Failures that follow from others come first, so that their causes stay on the screen. */
export function textReport(report: Report): string {
  const verdict = verdictOf(report);
  const paint = verdict === 'holds' ? colours.green : verdict === 'violation' ? colours.red : colours.yellow;
  const paragraphs = [
    `${colours.bold(oneLine(report.subject))} (${settingsOf(report)})`,
    lawTable(report),
    ...reachSection(report),
    notesOf(report)
      .map((note) => `Note: ${oneLine(note)}`)
      .join('\n'),
    ...failingLaws(report)
      .reverse()
      .flatMap((result) => failureSection(result, report)),
    warningsOf(report)
      .map(([label, text]) => colours.yellow(`${label}: ${oneLine(text)}`))
      .join('\n'),
    paint(summaryOf(report)),
  ];
  return paragraphs.filter(Boolean).join('\n\n');
}
