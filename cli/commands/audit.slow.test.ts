import { describe, expect, test } from 'vitest';
import { audit as auditRun } from '../../properties/runner/audit.ts';
import { clipDuals } from '../../src/riptrm/barrier.ts';
import { STEPS } from '../../src/large/steps.ts';
import { openTrace } from '../input/trace-file.ts';
import { failingIds, workspace } from '../../scripts/testing/cli/executable.ts';
import { curvedTraceText, traceText } from '../../scripts/testing/cli/runs.ts';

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

describe('runs on curved manifolds', () => {
  function audit(...run) {
    const here = workspace();
    here.write('run.jsonl', curvedTraceText(...run));
    return here.report(['audit', 'run.jsonl']);
  }

  test.each(['sphere', 'spd', 'grassmann'])('pass on %s', async (kind) => {
    const { status, report } = await audit(kind, { step: 'tcg' });
    expect([status, failingIds(report), report.cases > 5]).toEqual([0, [], true]);
  });

  test('fail on the step alone if the exact step falls short', async () => {
    const { status, report } = await audit('grassmann', { step: 'exact' }, { steps: { exact: STEPS.cauchy } });
    expect([status, failingIds(report)]).toEqual([1, ['step/run-decrease']]);
  });

  test('fail on the clipping alone if the upper bound is lost', async () => {
    const dualRule = (y, dy, g, mu, options) => clipDuals(y, dy, g, mu, { ...options, clipUpper: Infinity });
    const { status, report } = await audit('sphere', { step: 'tcg', clipUpper: 1e-3 }, { dualRule });
    expect([status, failingIds(report)]).toEqual([1, ['iteration/dual-clipping']]);
  });
});
