import type { FailedVariant } from '../runner/report.ts';
import { describeCase, formatNumber, formatValue, type Row } from './values.ts';

/** Makes the command that replays a saved counterexample. */
export type ReplayCommand = (path: string) => string;

/** Everything that a report says about one failure, as labelled lines of plain text. */
export function describeFailure(
  {
    failure,
    counterexample,
    followsFrom,
    known,
  }: Pick<FailedVariant, 'failure' | 'counterexample' | 'followsFrom' | 'known'>,
  replayCommand: ReplayCommand,
): Row[] {
  const { input, what, expected, actual, ratio, passesAtAccuracy, log } = failure;
  const rows: [string, string | false | undefined][] = [
    ['known', known],
    ['follows from', followsFrom && `${followsFrom.join(', ')}; mend that first`],
    ...describeCase(input),
    ['measured', what],
    ['expected', expected !== undefined && formatValue(expected)],
    ['actual', actual !== undefined && formatValue(actual)],
    ['error', ratio !== undefined && `${formatNumber(ratio, 2)} times what is allowed`],
    ['would pass', passesAtAccuracy !== undefined && `with --accuracy ${passesAtAccuracy.toExponential()}`],
    ['port log', log],
    ['replay', counterexample && replayCommand(counterexample)],
  ];
  return rows.filter((row): row is Row => Boolean(row[1]));
}
