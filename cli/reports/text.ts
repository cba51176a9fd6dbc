import { ONLY_VARIANT } from '../../properties/law.ts';
import {
  failedVariants,
  leadingFailure,
  verdictOf,
  type LawResult,
  type Report,
} from '../../properties/runner/report.ts';
import { colours, inert, table } from '../terminal.ts';
import { describeFailure, type ReplayCommand } from '../../properties/text/failure.ts';
import { formatNumber } from '../../properties/text/values.ts';

const WIDTH = 110;

const variantNames = (variants: readonly { variant: string }[]): string =>
  variants
    .map(({ variant }) => variant)
    .filter((variant) => variant !== ONLY_VARIANT)
    .join(', ');

function statusCell({ status, known }: LawResult): string {
  if (status === 'fail') return known === undefined ? colours.red('FAIL') : colours.yellow('known');
  return { pass: colours.green, skip: colours.dim, inconclusive: colours.yellow }[status](status);
}

function remark(result: LawResult): string {
  if (result.status === 'fail') {
    const where = variantNames(failedVariants(result));
    return [where && `on ${where}`, result.followsFrom && `follows from ${result.followsFrom[0]}`]
      .filter(Boolean)
      .join('; ');
  }
  const skipped = variantNames(result.variants.filter(({ status }) => status === 'skip'));
  return result.reason ?? (skipped && `not judged on ${skipped}`);
}

function lawTable({ results }: Report): string {
  const rows = results.map((result) => {
    const { id, cases, inconclusive, worstRatio } = result;
    const numbers =
      cases === 0
        ? ['', '', '']
        : [String(cases), inconclusive ? String(inconclusive) : '', formatNumber(worstRatio, 1)];
    return [id, statusCell(result), ...numbers, colours.dim(inert(remark(result)))];
  });
  return table(
    [['law', 'verdict', 'cases', 'undecided', 'worst ratio', ''].map((title) => colours.bold(title)), ...rows],
    [2, 3, 4],
  );
}

function failureSection(result: LawResult, replayCommand: ReplayCommand): string[] {
  const leading = leadingFailure(result);
  if (!leading) return [];
  const rows = describeFailure(leading, replayCommand);
  const width = Math.max(...rows.map(([label]) => label.length));
  const lines = rows.map(
    ([label, text]) =>
      `  ${colours.dim(inert(label).padEnd(width))}  ${inert(text).replaceAll('\n', `\n${' '.repeat(width + 4)}`)}`,
  );
  const where = variantNames([leading]);
  return [
    [
      `${statusCell(result)} ${colours.bold(result.id)}${where && ` on ${inert(where)}`}`,
      `  ${inert(result.statement)}`,
      ...lines,
    ].join('\n'),
  ];
}

function reachSection({ reach }: Report): string[] {
  const lines = ['Reached:'];
  for (const entry of Object.entries(reach).map(([name, hits]) => `${inert(name)} ×${hits};`)) {
    if (lines[lines.length - 1].length + entry.length < WIDTH) lines[lines.length - 1] += ` ${entry}`;
    else lines.push(`  ${entry}`);
  }
  return Object.values(reach).some((hits) => hits > 0) ? [colours.dim(lines.join('\n').replace(/;$/, '.'))] : [];
}

/** The verdict in one line. */
export function summaryOf(report: Report): string {
  const number = (test: (result: LawResult) => boolean): number => report.results.filter(test).length;
  const counts = {
    passed: number(({ status }) => status === 'pass'),
    failed: number(({ status, known }) => status === 'fail' && known === undefined),
    'known to fail': number(({ known }) => known !== undefined),
    inconclusive: number(({ status }) => status === 'inconclusive'),
    skipped: number(({ status }) => status === 'skip'),
  };
  const verdict = { holds: 'No violation', violation: 'Violations found', 'nothing judged': 'Nothing could be judged' }[
    verdictOf(report)
  ];
  const tally = Object.entries(counts)
    .filter(([, laws]) => laws > 0)
    .map(([name, laws]) => `${laws} ${name}`);
  return `${verdict}. Laws: ${tally.join(', ')}. Cases: ${report.cases}.`;
}

/** The report for a terminal. Failures that follow from others come first, so that their causes stay on the screen. */
export function textReport(report: Report, replayCommand: ReplayCommand): string {
  const { subject, seed, accuracy, results, notes, stale = [] } = report;
  const weight = ({ known, followsFrom }: LawResult): number => (known !== undefined ? 0 : followsFrom ? 1 : 2);
  const paint = { holds: colours.green, violation: colours.red, 'nothing judged': colours.yellow }[verdictOf(report)];
  return [
    `${colours.bold(inert(subject))} (${seed === 0 ? '' : `seed ${seed}, `}accuracy ${formatNumber(accuracy)})`,
    lawTable(report),
    ...reachSection(report),
    ...(notes.length > 0 ? [notes.map((note) => `Note: ${inert(note)}`).join('\n')] : []),
    ...results.toSorted((a, b) => weight(a) - weight(b)).flatMap((result) => failureSection(result, replayCommand)),
    ...(stale.length > 0
      ? [stale.map((entry) => colours.yellow(`Stale known failure: ${inert(entry)}`)).join('\n')]
      : []),
    paint(summaryOf(report)),
  ].join('\n\n');
}
