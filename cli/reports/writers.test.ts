import { expect, test } from 'vitest';
import { verify } from '../../properties/runner/verify.ts';
import { sphereSubject } from '../../scripts/testing/cli/sphere-subject.ts';
import { htmlReport } from './html/page.ts';
import { subproblemPanel } from './html/subproblem-panel.ts';
import { junitReport } from './junit.ts';
import { markdownReport } from './markdown.ts';
import { textReport } from './text.ts';

const only = ['geometry/dimension', 'geometry/metric', 'geometry/projection', 'geometry/exp'];
const knownFailures = [{ law: 'geometry/metric', reason: 'scaled on purpose' }];
const mixed = await verify(sphereSubject('inner', 'project'), { only, runs: 10, knownFailures });
const hostile = await verify(sphereSubject('hostile'), { only, runs: 2 });

test('JUnit has a test for each law; a known failure is skipped with its reason', () => {
  const xml = junitReport(mixed);
  expect(xml).toContain('<testsuites name="riptrm: small sphere" tests="4" failures="1" errors="0">');
  expect(xml).toContain('<testsuite name="geometry" tests="4" failures="1" errors="0" skipped="2" time="0">');
  expect(xml).toMatch(
    /name="geometry\/projection"[^>]*><failure message="Finding 1: [^"]* on sphere \(wrong[^"]*">[^<]*expected +\[0, 0\]/,
  );
  expect(xml).toContain('<skipped message="known failure: scaled on purpose">');
});

test('JUnit gives each reason as content too, which is all that GitLab shows', () => {
  const xml = junitReport({ ...mixed, incomplete: 'it was interrupted' });
  expect(xml).toContain('>known failure: scaled on purpose</skipped>');
  expect(xml).toContain('>exp is not implemented</skipped>');
  expect(xml).toContain('>The run is incomplete: it was interrupted</error>');
});

test('JUnit has only the elements and attributes that Jenkins’s junit-10.xsd allows', () => {
  const allowed = {
    testsuites: 'name time tests failures errors',
    testsuite: 'name tests failures errors group time skipped timestamp hostname id package file log url',
    testcase: 'name time classname group',
    failure: 'type message',
    error: 'type message',
    skipped: 'type message',
    'system-out': '',
  };
  const tags = [...junitReport({ ...mixed, incomplete: 'interrupted' }).matchAll(/<([\w-]+)([^>]*)>/g)];
  expect(new Set(tags.map(([, tag]) => tag))).toEqual(new Set(Object.keys(allowed)));
  for (const [, tag, attributes] of tags)
    for (const [, key] of attributes.matchAll(/(\S+)="[^"]*"/g)) expect(allowed[tag].split(' ')).toContain(key);
});

test('JUnit is not green for a run that was interrupted or judged nothing', async () => {
  for (const options of [{ only, signal: AbortSignal.abort() }, { only: ['step/radius'] }])
    expect(junitReport(await verify(sphereSubject(), options))).toMatch(/<testsuites [^>]*errors="1"/);
});

test('Markdown has the verdict, the counts, the case and what was skipped', () => {
  const text = markdownReport(mixed);
  expect(text).toMatch(/^### ❌ riptrm: Violations found/);
  expect(text).toMatch(/\| geometry \| 1 passed, 1 failed, 1 known to fail, 1 skipped \| \d+ cases/);
  expect(text).toMatch(/`geometry\/projection on sphere` fails[^#]*manifold +sphere\(2\)/);
  expect(text).toContain('`exp is not implemented`: `geometry/exp`');
});

test('Markdown fits a comment however much fails', () => {
  const findings = Array(2000).fill(mixed.findings[0]);
  const text = markdownReport({ ...mixed, findings, notes: Array(500).fill('n'.repeat(9000)) });
  expect(text.length).toBeLessThan(65_536);
  expect(text).toMatch(/and \d+ more/);
});

test('in Markdown a port’s text stands only inside code', () => {
  const text = markdownReport(hostile);
  const outside = text.replace(/^(`{3,})text\n[^]*?^\1$/gm, '').replace(/(?<!`)(`+)(?!`).*?(?<!`)\1(?!`)/g, '');
  expect(text).toContain('@all');
  expect(outside).not.toMatch(/<img|@all|\]\(b\)|forged|`/);
});

test.each([textReport, markdownReport, junitReport, htmlReport].map((write) => [write.name, write]))(
  '%s lets no control character through',
  (_, write) => {
    const text = write(hostile);
    expect(text).toContain('\\u001b[2J\\u0000');
    expect([...text].filter((character) => character < ' ' && character !== '\n')).toEqual([]);
  },
);

test('a port cannot begin a line of the terminal', () => {
  expect(textReport(hostile)).not.toMatch(/^# forged/m);
});

test('every report gives the findings in one order, and the terminal has the laws only if asked', () => {
  for (const write of [textReport, markdownReport, htmlReport])
    expect(write(mixed)).toMatch(/1\. .*geometry\/projection on sphere[^]*2\. .*geometry\/metric on/);
  expect(textReport(mixed)).toMatch(
    /^geometry +1 passed, 1 failed, 1 known to fail, 1 skipped .*exp is not implemented/m,
  );
  expect(textReport(mixed)).not.toContain('geometry/dimension');
  expect(textReport(mixed, true)).toMatch(/geometry\/dimension +pass/);
});

test('a subproblem is drawn with both steps, and their values', () => {
  const input = {
    H: [
      [-1, 0],
      [0, 1],
    ],
    c: [0, 1],
    radius: 1,
  };
  const { marks } = subproblemPanel({ input, returned: [0, -1], rightAnswer: [Math.sqrt(0.75), -0.5] });
  expect(marks.flatMap(({ legend }) => legend?.label ?? [])).toEqual([
    '‖d‖ ≤ Δ',
    'a right step: m = -0.75',
    "the subject's: m = -0.5",
  ]);
});
