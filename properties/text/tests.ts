// What JUnit, Vitest and pytest print for each test.
import type { Finding } from '../findings/group.ts';
import { outcomesOf, type TestOutcome } from '../runner/decision.ts';
import type { Report } from '../runner/report.ts';
import type { FailedVariant } from '../runner/results.ts';
import { describeFailure } from './failure.ts';
import { failuresOf, findingRows, SEVERITY_PHRASES, titleOf } from './finding.ts';
import { inert } from './inert.ts';
import { alignRows } from './values.ts';

export interface ShownTest extends Pick<TestOutcome, 'name' | 'outcome'> {
  /** Its first line says why it did not pass. */
  readonly text: string;
}

/** The command that runs a law's failing case again, if there is one. */
type Replay = (failed: FailedVariant, law: string) => string | undefined;

export function headingOf(finding: Finding, report: Report): string {
  const [{ result, failed }] = failuresOf(report, finding);
  const number = (report.findings ?? []).indexOf(finding) + 1;
  return `Finding ${number}: ${titleOf(result, failed)} (${SEVERITY_PHRASES[finding.severity]})`;
}

/** A finding in full, under the law that stands for it. Its other laws point there. */
function explain(finding: Finding, law: string, report: Report, replay: Replay): string {
  const [{ result, failed }] = failuresOf(report, finding);
  const [isShown, command] = [result.id === law, replay(failed, result.id)];
  const rows = isShown ? describeFailure(failed, () => '', findingRows(finding)) : findingRows(finding);
  if (command !== undefined) rows.push(['replay', command]);
  const remark = isShown ? result.statement : `One cause with ${result.id}, whose test has the case.`;
  return [headingOf(finding, report), remark, ...alignRows(rows)].join('\n  ');
}

export const testsOf = (report: Report, replay: Replay): ShownTest[] =>
  outcomesOf(report).map(({ name, outcome, reason = '', findings }) => ({
    name,
    outcome,
    text: inert(findings?.map((finding) => explain(finding, name, report, replay)).join('\n\n') ?? reason),
  }));
