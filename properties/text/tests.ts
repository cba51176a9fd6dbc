// What JUnit, Vitest and pytest show. Some test is a `failure` or an `error` exactly if the verdict is not `holds`.
import { verdictOf } from '../runner/decision.ts';
import type { Report } from '../runner/report.ts';
import type { LawResult } from '../runner/results.ts';
import { headingOf, shownFindings, withCommand, type Replay, type ShownFinding } from './finding.ts';
import { inert } from './inert.ts';
import { alignRows } from './values.ts';

/** The test that stands for the run as a whole. */
export const RUN_TEST = 'run/complete';

export interface ShownTest {
  readonly name: string;
  readonly outcome: 'pass' | 'skip' | 'known' | 'failure' | 'error';
  /** Its first line says why it did not pass. */
  readonly text: string;
}

const shownTest = (name: string, outcome: ShownTest['outcome'], text = '') => ({ name, outcome, text: inert(text) });

/** A finding in full, under the law that stands for it. Its other laws point there. */
function explain(shown: ShownFinding, law: string): string {
  const { result, summary } = shown;
  const remark = result.id === law ? result.statement : `Same cause as ${result.id}, whose test has the case.`;
  const rows = withCommand(result.id === law ? shown : { ...shown, rows: summary });
  return [headingOf(shown), remark, ...alignRows(rows)].join('\n  ');
}

function testOf({ id, status, reason, known }: LawResult, report: Report, violations: ShownFinding[]): ShownTest {
  const texts = violations.filter(({ finding }) => finding.laws.includes(id)).map((shown) => explain(shown, id));
  const unmet = report.unmet?.find(({ law }) => law === id);
  if (texts.length > 0 && known === undefined) return shownTest(id, 'failure', texts.join('\n\n'));
  if (unmet) return shownTest(id, 'failure', `Required, but ${unmet.reason}`);
  if (status === 'pass') return shownTest(id, 'pass');
  if (known !== undefined) return shownTest(id, 'known', `known failure: ${known}`);
  if (status === 'fail') return shownTest(id, 'skip', `it fails, but less seriously than "${report.failOn}"`);
  return shownTest(id, 'skip', `${status === 'inconclusive' ? 'inconclusive: ' : ''}${reason}`);
}

const NOTHING_JUDGED = 'No law was judged. Does the subject list the manifolds and steps that it has?';

/** One for each law, and one more for a run that is incomplete or judged nothing. */
export function testsOf(report: Report, replay?: Replay): ShownTest[] {
  const violations = shownFindings(report, replay).filter(({ counts }) => counts);
  const laws = report.results.map((result) => testOf(result, report, violations));
  if (report.incomplete === undefined && verdictOf(report) !== 'nothing judged') return laws;
  const reason = report.incomplete === undefined ? NOTHING_JUDGED : `The run is incomplete: ${report.incomplete}`;
  return [...laws, shownTest(RUN_TEST, 'error', reason)];
}
