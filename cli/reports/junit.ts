import type { Report } from '../../properties/runner/report.ts';
import type { ShownTest } from '../../properties/text/tests.ts';
import { element, escapeXml } from '../plots/svg.ts';
import { inert, oneLine } from '../terminal.ts';
import { contentOf, groupBy, groupOf } from './content.ts';

const TAGS = { pass: undefined, skip: 'skipped', known: 'skipped', failure: 'failure', error: 'error' } as const;

function counts(tests: readonly ShownTest[]) {
  const having = (tag: string): number => tests.filter(({ outcome }) => TAGS[outcome] === tag).length;
  return { tests: tests.length, failures: having('failure'), errors: having('error'), skipped: having('skipped') };
}

const content = (text: string): string => escapeXml(inert(text));

function testCase({ name, outcome, text }: ShownTest): string {
  const tag = TAGS[outcome];
  // Jenkins shows the message, and GitLab the content.
  const body = tag ? element(tag, { message: text.split('\n')[0] }, content(text)) : '';
  return element('testcase', { classname: `riptrm.${groupOf(name)}`, name, time: 0 }, body);
}

/** JUnit XML: a suite for each group, and a test for each law. */
export function junitReport(report: Report): string {
  const { headline, settings, notes, warnings, ...shown } = contentOf(report);
  const heading = [`${report.subject} (${settings})`, `${headline}. ${shown.counts}`];
  const preamble = [...heading, ...notes, ...warnings.map((row) => row.join(': '))].join('\n');
  const suites = groupBy(shown.tests, ({ name }) => groupOf(name)).map(([name, own], k) => {
    const output = k === 0 ? [element('system-out', {}, content(preamble))] : [];
    return element('testsuite', { name, ...counts(own), time: 0 }, ...own.map(testCase), ...output);
  });
  // Jenkins's junit-10.xsd allows `skipped` on each suite, but not on the root.
  const root = { name: `riptrm: ${oneLine(report.subject)}`, ...counts(shown.tests), skipped: undefined };
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element('testsuites', root, ...suites)}\n`;
}
