import type { FailedVariant } from '../runner/results.ts';
import { describeCase, formatNumber, formatValue, presentRows, truncated, type Row } from './values.ts';

// A finding should fit on a screen, and its file holds the rest.
const LONGEST_VALUE = 320;
const MOST_LOG_LINES = 8;

type Described = Pick<FailedVariant, 'failure'> & Partial<FailedVariant>;

function errorOf({ failure: { ratio }, largestRatio = 0, failures = 0, cases }: Described): string | undefined {
  const common = failures > 1 ? `${failures} of ${cases} cases fail` : undefined;
  if (ratio === undefined) return common;
  const [own, most] = [ratio, Math.max(ratio, largestRatio)].map((value) => formatNumber(value, 2));
  return `${own} times what is allowed${common ? `; ${common}${most === own ? '' : `, by up to ${most} times`}` : ''}`;
}

/** Everything that a report says about one failure, as labelled lines of plain text. */
export function describeFailure(failed: Described): Row[] {
  const { failure, counterexample, followsFrom, known, outgrown } = failed;
  const { input, what, expected, actual, returned, rightAnswer, passesAtAccuracy, severity, where, log } = failure;
  const values = Object.entries({ returned, 'right answer': rightAnswer, measured: what, expected, actual });
  const whole = [
    ...describeCase(input),
    ...values.flatMap(([label, value]): Row[] => (value === undefined ? [] : [[label, formatValue(value)]])),
  ];
  const isCut = whole.some(([, text]) => text.length > LONGEST_VALUE || text.includes('…'));
  const isExcusable = passesAtAccuracy !== undefined && (severity ?? 'digits') === 'digits';
  const entry = `"severity": "${severity}"`;
  return presentRows([
    ['known', known],
    ['not excused', outgrown && `it is known to fail as "${outgrown}"; an entry for this needs ${entry}`],
    ['follows from', followsFrom && `${followsFrom.join(', ')}, which this case also breaks`],
    ...whole.map(([label, text]): Row => [label, truncated(text, LONGEST_VALUE)]),
    ['cut short', isCut && `the whole case is in ${counterexample ?? "the report's JSON"}`],
    ['error', errorOf(failed)],
    ['where', where],
    ['would pass', isExcusable && `this case, with --accuracy ${passesAtAccuracy.toExponential()}`],
    ['port log', log?.split('\n').slice(-MOST_LOG_LINES).join('\n')],
  ]);
}
