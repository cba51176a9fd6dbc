// What JUnit, Vitest and pytest print for each test.
import { outcomesOf, type TestOutcome } from '../runner/decision.ts';
import type { Report } from '../runner/report.ts';
import { headingOf, shownFindings, withCommand, type Replay, type ShownFinding } from './finding.ts';
import { inert } from './inert.ts';
import { alignRows } from './values.ts';

export interface ShownTest extends Pick<TestOutcome, 'name' | 'outcome'> {
  /** Its first line says why it did not pass. */
  readonly text: string;
}

/** A finding in full, under the law that stands for it. Its other laws point there. */
function explain(shown: ShownFinding, law: string): string {
  const { result, summary } = shown;
  const remark = result.id === law ? result.statement : `Same cause as ${result.id}, whose test has the case.`;
  const rows = withCommand(result.id === law ? shown : { ...shown, rows: summary });
  return [headingOf(shown), remark, ...alignRows(rows)].join('\n  ');
}

export function testsOf(report: Report, replay: Replay): ShownTest[] {
  const all = shownFindings(report, replay);
  return outcomesOf(report).map(({ name, outcome, reason, findings = [] }) => {
    const texts = all.filter(({ finding }) => findings.includes(finding)).map((shown) => explain(shown, name));
    return { name, outcome, text: inert(reason ?? texts.join('\n\n')) };
  });
}
