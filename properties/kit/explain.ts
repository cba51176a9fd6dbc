import { describeFailure, type Described } from '../text/failure.ts';
import { inert } from '../text/inert.ts';
import type { Row } from '../text/values.ts';

/** A failure as the message of an error: the law, then the case and what was measured, in aligned lines. */
export function explainFailure(statement: string, failed: Described, more: Row[] = []) {
  const rows = describeFailure(failed, String, more);
  const width = Math.max(...rows.map(([label]) => label.length));
  const indent = `\n${' '.repeat(width + 4)}`;
  const lines = rows.map(([label, text]) => `  ${label.padEnd(width)}  ${text.replaceAll('\n', indent)}`);
  return inert([statement, ...lines].join('\n'));
}
