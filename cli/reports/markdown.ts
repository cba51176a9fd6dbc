// Foreign text only ever stands in code spans and fences, where it cannot become a link, a mention or markup.
import { verdictOf } from '../../properties/runner/decision.ts';
import type { Report } from '../../properties/runner/report.ts';
import { alignRows, formatNumber } from '../../properties/text/values.ts';
import { plural } from '../../src/formats/spelling.ts';
import { inert, oneLine } from '../terminal.ts';
import {
  countsOf,
  findingCounts,
  groupOf,
  headlineOf,
  notesOf,
  omissions,
  shownFindings,
  type ShownFinding,
  settingsOf,
  standingOf,
  STANDINGS,
  warningsOf,
} from './wording.ts';

/** In characters. Together they stay under the 65,536 that GitHub allows a comment. */
const LIMITS = { span: 500, line: 1000, failures: 36_000, list: 6000 };

const clipped = (text: string, length: number): string => (text.length > length ? `${text.slice(0, length)}…` : text);

/** More backticks than the text has in a row. */
const ticks = (text: string, least: number): string =>
  '`'.repeat(Math.max(least, ...(text.match(/`+/g) ?? []).map((run) => run.length + 1)));

function code(text: string): string {
  const line = clipped(oneLine(text), LIMITS.span).trim() || '…';
  const padding = /^`|`$/.test(line) ? ' ' : '';
  return `${ticks(line, 1)}${padding}${line}${padding}${ticks(line, 1)}`;
}

function fenced(lines: readonly string[]): string {
  const text = lines.map((line) => clipped(inert(line), LIMITS.line)).join('\n');
  return `${ticks(text, 3)}text\n${text}\n${ticks(text, 3)}`;
}

const prose = (text: string): string => text.replace(/[\\`*_[\]<>&|~$]/g, '\\$&');

/** As many blocks as fit, and a line for the rest. */
function fitting(blocks: readonly string[], room: number): string[] {
  let used = 0;
  const kept = blocks.filter((block) => (used += block.length + 2) <= room);
  const rest = blocks.length - kept.length;
  return rest > 0 ? [...kept, `\n… and ${rest} more, which the other reports hold.`] : kept;
}

const list = (items: readonly string[]): string =>
  fitting(
    items.map((item) => `- ${item}`),
    LIMITS.list,
  ).join('\n');

const folded = (summary: string, body: string): string =>
  `<details><summary>${summary}</summary>\n\n${body}\n\n</details>`;

function groupTable({ results }: Report): string {
  const rows = [...new Set(results.map(groupOf))].map((group) => {
    const own = results.filter((result) => groupOf(result) === group);
    const counts = Object.keys(STANDINGS).map((standing) => own.filter((law) => standingOf(law) === standing).length);
    const worst = Math.max(...own.map(({ worstRatio }) => worstRatio));
    return [group, ...counts.map((count) => count || ''), formatNumber(worst, 1)];
  });
  const titles = ['laws', ...Object.values(STANDINGS), 'worst ratio'];
  const rule = titles.map((_, k) => (k === 0 ? '---' : '---:'));
  return [titles, rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

function findingBlock({ finding, result, number, counts, title, severity, rows }: ShownFinding): string {
  const heading = `#### ${number}. ${code(title)} ${finding.known === undefined ? 'fails' : 'is known to fail'} (${severity})`;
  const block = fenced(alignRows(rows));
  return [heading, prose(result.statement), counts ? block : folded('The case', block)].join('\n\n');
}

/** A summary for a pull request. */
export function markdownReport(report: Report): string {
  const mark = { holds: '✅', violation: '❌', incomplete: '⚠️', 'nothing judged': '⚠️' }[verdictOf(report)];
  const omitted = omissions(report).map(({ reason, laws }) => `${code(reason)}: ${code(laws.join('; '))}`);
  const blocks = [
    `### ${mark} riptrm: ${headlineOf(report)}`,
    `${code(report.subject)} (${settingsOf(report)}). ${findingCounts(report)}${countsOf(report)}`,
    ...fitting(shownFindings(report).map(findingBlock), LIMITS.failures),
    groupTable(report),
    list(notesOf(report).map((note) => `Note: ${code(note)}`)),
    list(warningsOf(report).map(([label, text]) => `${label}: ${code(text)}`)),
    omitted.length > 0 && folded(`Not judged, for ${plural(omitted.length, 'reason')}`, list(omitted)),
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
