import type { Report } from '../../properties/runner/report.ts';
import type { ShownTest } from '../../properties/text/tests.ts';
import { element, escapeXml } from '../plots/svg.ts';
import { inert, oneLine } from '../terminal.ts';
import { notesOf, settingsOf, shownTests, summaryOf, warningsOf } from './wording.ts';

const TAGS = { pass: undefined, skip: 'skipped', known: 'skipped', failure: 'failure', error: 'error' } as const;

const groupOf = ({ name }: ShownTest): string => name.split('/')[0];

function counts(tests: readonly ShownTest[]) {
  const having = (tag: string): number => tests.filter(({ outcome }) => TAGS[outcome] === tag).length;
  return { tests: tests.length, failures: having('failure'), errors: having('error'), skipped: having('skipped') };
}

const content = (text: string): string => escapeXml(inert(text));

function testCase(test: ShownTest): string {
  const { name, outcome, text } = test;
  const tag = TAGS[outcome];
  // Jenkins shows the message, and GitLab the content.
  const body = tag ? element(tag, { message: text.split('\n')[0] }, content(text)) : '';
  return element('testcase', { classname: `riptrm.${groupOf(test)}`, name, time: 0 }, body);
}

/** JUnit XML: a suite for each group, and a test for each law. */
export function junitReport(report: Report): string {
  const cases = shownTests(report);
  const warnings = warningsOf(report).map((row) => row.join(': '));
  const preamble = [`${report.subject} (${settingsOf(report)})`, summaryOf(report), ...notesOf(report), ...warnings];
  const suites = [...new Set(cases.map(groupOf))].map((name, k) => {
    const own = cases.filter((test) => groupOf(test) === name);
    const output = k === 0 ? [element('system-out', {}, content(preamble.join('\n')))] : [];
    return element('testsuite', { name, ...counts(own), time: 0 }, ...own.map(testCase), ...output);
  });
  // Jenkins's junit-10.xsd allows `skipped` on each suite, but not on the root.
  const { tests, failures, errors } = counts(cases);
  const root = element(
    'testsuites',
    { name: `riptrm: ${oneLine(report.subject)}`, tests, failures, errors },
    ...suites,
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root}\n`;
}
