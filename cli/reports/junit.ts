import {
  failedVariants,
  isShard,
  isViolation,
  leadingFailure,
  verdictOf,
  type LawResult,
  type Report,
} from '../../properties/runner/report.ts';
import { titleOf } from '../../properties/text/finding.ts';
import { element, escapeXml } from '../plots/svg.ts';
import { inert, oneLine } from '../terminal.ts';
import {
  alignRows,
  failureRows,
  groupOf,
  headlineOf,
  notesOf,
  remarkOn,
  settingsOf,
  standingOf,
  summaryOf,
  warningsOf,
} from './wording.ts';

interface TestCase {
  readonly group: string;
  readonly name: string;
  readonly outcome?: 'failure' | 'error' | 'skipped';
  readonly message?: string;
  readonly details?: string;
}

function caseOf(result: LawResult, report: Report): TestCase {
  const named = { group: groupOf(result), name: result.id };
  const leading = leadingFailure(result);
  const unmet = report.unmet?.find(({ law }) => law === result.id);
  if (unmet && !leading) return { ...named, outcome: 'failure', message: `Required, but ${unmet.reason}` };
  if (result.status === 'pass') return named;
  if (!leading) {
    const message = `${result.status === 'inconclusive' ? 'inconclusive: ' : ''}${result.reason}`;
    return { ...named, outcome: 'skipped', message };
  }
  if (standingOf(result) === 'known')
    return { ...named, outcome: 'skipped', message: `known failure: ${result.known}` };
  const findings = report.findings?.filter(({ laws }) => laws.includes(result.id)) ?? [];
  if (report.failOn && !findings.some((finding) => isViolation(finding, report)))
    return { ...named, outcome: 'skipped', message: `it fails, but less seriously than "${report.failOn}"` };
  const failed = [leading, ...failedVariants(result).filter((other) => other !== leading)];
  const sections = failed.map((each) => [titleOf(result, each), ...alignRows(failureRows(report, each))].join('\n  '));
  const message = `${result.statement} Fails ${remarkOn(result)}`.replace(/ Fails $/, '');
  return { ...named, outcome: 'failure', message, details: sections.join('\n\n') };
}

/** A run that judged nothing, or stopped short, must not look green. */
function runCases(report: Report): TestCase[] {
  const idle = verdictOf(report) === 'nothing judged' && !isShard(report);
  const message = report.incomplete ?? (idle ? headlineOf(report) : undefined);
  return message === undefined ? [] : [{ group: 'run', name: 'run/complete', outcome: 'error', message }];
}

function counts(cases: readonly TestCase[]) {
  const having = (wanted: TestCase['outcome']): number => cases.filter(({ outcome }) => outcome === wanted).length;
  return { tests: cases.length, failures: having('failure'), errors: having('error'), skipped: having('skipped') };
}

const content = (text: string): string => escapeXml(inert(text));

function testCase({ group, name, outcome, message = '', details = '' }: TestCase): string {
  const body = outcome ? element(outcome, { message: oneLine(message) }, content(details)) : '';
  return element('testcase', { classname: `riptrm.${group}`, name, time: 0 }, body);
}

/** JUnit XML: a suite for each group, and a test for each law. */
export function junitReport(report: Report): string {
  const cases = [...report.results.map((result) => caseOf(result, report)), ...runCases(report)];
  const warnings = warningsOf(report).map((row) => row.join(': '));
  const preamble = [`${report.subject} (${settingsOf(report)})`, summaryOf(report), ...notesOf(report), ...warnings];
  const suites = [...new Set(cases.map(({ group }) => group))].map((name, k) => {
    const own = cases.filter(({ group }) => group === name);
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
