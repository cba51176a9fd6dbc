import { describeFailure, type Described } from '../text/failure.ts';
import { inert } from '../text/inert.ts';
import { alignRows } from '../text/values.ts';

/** A failure as the message of an error: the law, then the case and what was measured, in aligned lines. */
export const explainFailure = (statement: string, failed: Described): string =>
  inert([statement, ...alignRows(describeFailure(failed, String))].join('\n  '));
