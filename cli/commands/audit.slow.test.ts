import { existsSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { packagePath } from '../../properties/package-path.ts';
import { audit as auditRun } from '../../properties/runner/audit.ts';
import { openTrace } from '../input/trace-file.ts';
import { failingIds, workspace } from '../testing/executable.ts';
import { traceText } from '../testing/runs.ts';

test('a correct run passes', async () => {
  const here = workspace();
  here.write('run.jsonl', traceText());
  const { status, report } = await here.report(['audit', 'run.jsonl']);
  expect([status, failingIds(report), report.cases]).toEqual([0, [], traceText().trim().split('\n').length - 2]);
});

test('a broken rule is shown at its line, and replays without the trace', async () => {
  const here = workspace();
  here.write('run.jsonl', traceText(5));
  const { status, report, text } = await here.report(['audit', 'run.jsonl', '--markdown', 'summary.md']);
  const result = report.results.find(({ id }) => id === 'iteration/positive-multipliers');
  expect([status, result.status, result.variants[0].failure.record]).toEqual([1, 'fail', 5]);
  for (const written of [text, here.read('summary.md')]) expect(written).toContain('record 5 (line 7)');
  here.write('run.jsonl', '');
  const replayed = await here.report(['replay', result.counterexample]);
  expect([replayed.status, failingIds(replayed.report)]).toEqual([1, [result.id]]);
});

test('an interrupted audit reports on the records that it has seen', async () => {
  const here = workspace();
  here.write('run.jsonl', traceText(2));
  const interruption = new AbortController();
  const observe = (_, __, index) => index >= 4 && interruption.abort();
  const run = { name: 'run', ...(await openTrace(here.path('run.jsonl'))) };
  const report = await auditRun(run, { observe, signal: interruption.signal });
  expect(report.incomplete).toBe('the audit was interrupted after 6 records');
  expect(failingIds(report)).toContain('iteration/positive-multipliers');
});

const withLine = (line, change) =>
  traceText()
    .split('\n')
    .map((text, k) => (k + 1 === line ? change(text) : text))
    .join('\n');

test.each([
  ['an empty file', '', 'the file is empty'],
  ['no records', traceText().split('\n')[0], 'the trace has no records'],
  ['a line cut short', withLine(4, (text) => text.slice(0, 30)), 'run.jsonl, line 4'],
  ['a missing field', withLine(3, (text) => text.replace('"radius"', '"delta"')), 'line 3: field "radius"'],
  ['a point of the wrong length', withLine(2, (text) => text.replace('"x":[', '"x":[0,')), 'line 2: field "x"'],
])('%s gets an error with its place', async (_, trace, message) => {
  const here = workspace();
  here.write('run.jsonl', trace);
  const { status, stdout, stderr } = await here.run(['audit', 'run.jsonl', '--json', '-']);
  expect([status, stdout, stderr.trim().split('\n')]).toEqual([2, '', [expect.stringContaining(message)]]);
});

test('replay refuses a file that is no counterexample', async () => {
  const here = workspace();
  here.write('case.json', { format: 'riptrm-counterexample/1' });
  expect(await here.run(['replay', 'case.json'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('case.json: field "law"'),
  });
});

const TRACES = packagePath('../shared/data/traces');

describe.skipIf(!existsSync(TRACES))('runs of the solver of the paper’s authors', () => {
  const audit = (name) => workspace().report(['audit', `${TRACES}/${name}.jsonl`]);

  test.each(['sphere-tcg', 'spd-tcg'])('%s passes', async (name) => {
    const { status, report } = await audit(name);
    expect([status, failingIds(report)]).toEqual([0, []]);
  });

  test('its exact step falls short, and nothing else', async () => {
    const { status, report } = await audit('grassmann-exact');
    expect([status, new Set(failingIds(report).map((id) => id.split('/')[0]))]).toEqual([1, new Set(['step'])]);
  });

  test('its dual clipping is wrong from the first record, and nothing else', async () => {
    const { status, report } = await audit('euclidean-small-clip');
    expect([status, failingIds(report)]).toEqual([1, ['iteration/dual-clipping']]);
    const { record, expected } = report.results.find((result) => result.status === 'fail').variants[0].failure;
    expect([record, expected]).toEqual([0, [1.765, 0.198, 1.25].map((value) => expect.closeTo(value, 3))]);
  });
});
