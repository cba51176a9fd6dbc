// Foreign text only ever stands in code spans and fences, where it cannot become a link, a mention or markup.
import type { Report } from '../../properties/runner/report.ts';
import { withCommand, type ShownFinding } from '../../properties/text/finding.ts';
import { alignRows, truncated } from '../../properties/text/values.ts';
import { plural } from '../../src/formats/spelling.ts';
import { inert, oneLine } from '../terminal.ts';
import { contentOf } from './content.ts';
import { groupCounts } from './text.ts';

/** In characters. Together they stay under the 65,536 that GitHub allows a comment. */
const LIMITS = { span: 500, line: 1000, failures: 36_000, list: 6000 };

/** More backticks than the text has in a row. */
const ticks = (text: string, least: number): string =>
  '`'.repeat(Math.max(least, ...(text.match(/`+/g) ?? []).map((run) => run.length + 1)));

function code(text: string): string {
  const line = truncated(oneLine(text), LIMITS.span).trim() || '…';
  const padding = /^`|`$/.test(line) ? ' ' : '';
  return `${ticks(line, 1)}${padding}${line}${padding}${ticks(line, 1)}`;
}

function fenced(lines: readonly string[]): string {
  const text = lines.map((line) => truncated(inert(line), LIMITS.line)).join('\n');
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

const list = (items: readonly string[]): string => fitting(items.map(bullet), LIMITS.list).join('\n');
const bullet = (item: string): string => `- ${item}`;

const folded = (summary: string, body: string): string =>
  `<details><summary>${summary}</summary>\n\n${body}\n\n</details>`;

function findingBlock({ finding, result, number, counts, title, severity, ...shown }: ShownFinding): string {
  const heading = `#### ${number}. ${code(title)} ${finding.known === undefined ? 'fails' : 'is known to fail'} (${severity})`;
  const block = fenced(alignRows(withCommand(shown)));
  return [heading, prose(result.statement), counts ? block : folded('The case', block)].join('\n\n');
}

/** A summary for a pull request. */
export function markdownReport(report: Report): string {
  const { verdict, headline, settings, counts, findings, groups, omissions, notes, warnings } = contentOf(report);
  const mark = verdict === 'holds' ? '✅' : verdict === 'violation' ? '❌' : '⚠️';
  const omitted = omissions.map(([reason, laws]) => `${code(reason)}: ${code(laws)}`);
  const blocks = [
    `### ${mark} riptrm: ${headline}`,
    `${code(report.subject)} (${settings}). ${counts}`,
    ...fitting(findings.map(findingBlock), LIMITS.failures),
    ['| laws | verdicts | cases |', '|-|-|-|', ...groups.map((each) => `| ${groupCounts(each).join(' | ')} |`)].join(
      '\n',
    ),
    list(notes.map((note) => `Note: ${code(note)}`)),
    list(warnings.map(([label, text]) => `${label}: ${code(text)}`)),
    omitted.length > 0 && folded(`Not judged, for ${plural(omitted.length, 'reason')}`, list(omitted)),
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
