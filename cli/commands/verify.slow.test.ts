import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { shellWord } from '../shell.ts';
import { EXECUTABLE, failingIds, SPHERE, until, workspace } from '../../scripts/testing/cli/executable.ts';

const laws = (...names) => names.flatMap((name) => ['--only', `geometry/${name}`]);
const ON_SPHERE = ['verify', '--module', SPHERE, '--jobs', '1', '--runs', '10'];

test('the built-in solver passes, and gives the same report with any number of jobs', async () => {
  const here = workspace();
  const words = ['verify', ...laws('metric'), '--only', 'step/radius', '--runs', '15', '--seed', '7'];
  const alone = await here.report([...words, '--jobs', '1']);
  expect(alone).toMatchObject({
    status: 0,
    report: { format: 'riptrm-report/1', seed: 7, subject: 'built-in RIPTRM' },
  });
  const together = await here.run([...words, '--jobs', '3', '--verbose', '--json', 'out/report.json'], {
    FORCE_COLOR: '1',
  });
  expect(JSON.parse(here.read('out/report.json'))).toEqual(alone.report);
  expect(together.stdout).toMatch(/geometry\/metric +pass[^]*No violation/);
  expect(together.stdout + together.stderr).not.toContain('\x1b');
  expect(here.list('.')).toEqual(['out']);
});

test('a fault is saved, replayed, tried first, and cleared once it is mended', async () => {
  const here = workspace();
  const words = [...ON_SPHERE, ...laws('dimension', 'projection')];
  const faulty = { FAULTS: 'project,chatty' };
  const { status, report, text } = await here.report([...words, '--junit', 'j.xml', '--markdown', 'm.md'], faulty);
  expect([status, failingIds(report)]).toEqual([1, ['geometry/projection']]);
  const path = report.results[1].counterexample;
  expect(here.list('.riptrm').map((name) => `.riptrm/${name}`)).toEqual([path]);
  for (const written of [text, here.read('j.xml'), here.read('m.md')])
    expect(written).toContain(`riptrm replay ${path} --module`);

  const replayed = await here.report(['replay', path, '--module', SPHERE, '--html', 'page.html'], faulty);
  expect([replayed.status, failingIds(replayed.report)]).toEqual([1, ['geometry/projection']]);
  expect(here.read('page.html')).toContain('<h1>Violations found');
  expect(await here.run(['replay', path])).toMatchObject({ status: 2, stderr: expect.stringContaining('with --port') });

  const saved = JSON.parse(here.read(path));
  here.write('.riptrm/edited.json', { ...saved, case: { ...saved.case, x: [3, 3] } });
  here.write('.riptrm/cut.json', here.read(path).slice(0, 99));
  here.write('.riptrm/other.json', [null]);
  here.write('.riptrm/binary.json', '\0\0\0');
  mkdirSync(here.path('.riptrm/folder.json'));
  const mended = await here.report(words);
  expect([mended.status, mended.report.saved]).toEqual([0, { tried: 1, failing: 0, ignored: 1 }]);
  expect(here.list('.riptrm')).toHaveLength(6);
});

test('known failures keep the status at 0, and stale entries are flagged', async () => {
  const here = workspace();
  const failures = ['projection', 'dimension', 'gone'].map((name) => ({ law: `geometry/${name}`, reason: 'to do' }));
  here.write('known.json', { format: 'riptrm-known-failures/1', failures });
  const words = [...ON_SPHERE, ...laws('dimension', 'projection'), '--known-failures', 'known.json'];
  const { status, report, text } = await here.report(words, { FAULTS: 'project' });
  expect([status, report.results[1].known]).toEqual([0, 'to do']);
  expect(text).toContain('Stale known failure: geometry/dimension: it passes');
  expect(text).toContain('Stale known failure: geometry/gone: there is no such law');
});

test('a module that exits or hangs breaks a law, and the others are still judged', async () => {
  const words = [...ON_SPHERE, ...laws('dimension', 'metric', 'projection'), '--runs', '1', '--max-lost-time', '1000'];
  const { status, report, text } = await workspace().report([...words, '--timeout', '2', '--shard', '1/2'], {
    FAULTS: 'exit,hang',
  });
  expect([status, report.results.map((result) => result.status)]).toEqual([1, ['fail', 'pass', 'fail']]);
  expect(text).toMatch(/exited with status 0[^]*timed out[^]*--timeout gives it more time/);
});

test('a budget ends by itself, and a folder that cannot be written costs only a warning', async () => {
  const here = workspace();
  here.write('file', '');
  const words = [...ON_SPHERE, ...laws('dimension'), '--budget', '3s', '--out', 'file/below'];
  const { status, report, text } = await here.report(words, { FAULTS: 'dimension' });
  expect([status, report.parts[0].budget]).toEqual([1, 3]);
  expect(text).toMatch(/warning: .*cannot write it: not a directory/);
});

describe.skipIf(process.platform === 'win32')('an interrupted run', () => {
  function isAlive(pid) {
    try {
      return process.kill(pid, 0);
    } catch {
      return false;
    }
  }

  test.each(['SIGINT', 'SIGTERM', 'SIGKILL'])('keeps what it found and leaves no process: %s', async (signal) => {
    const here = workspace();
    const words = [...ON_SPHERE, ...laws('dimension', 'projection'), '--jobs', '2', '--timeout', '900'];
    here.write('report.json', { verdict: 'holds' });
    const { child, ended } = here.start([...words, '--json', 'report.json'], {
      FAULTS: 'dimension,hang',
      PID_FILE: 'pids',
    });
    const pids = () => (here.list('.').includes('pids') ? here.read('pids').trim().split('\n').map(Number) : []);
    const saved = () => here.list('.riptrm').filter((name) => name.endsWith('.json'));
    await until(() => saved().length > 0 && pids().length === 2);
    child.kill(signal);
    const { status } = await ended;
    await until(() => !pids().some(isAlive));
    expect(JSON.parse(here.read(`.riptrm/${saved()[0]}`)).law).toBe('geometry/dimension');
    const report = JSON.parse(here.read('report.json'));
    if (signal === 'SIGKILL') return expect(report.verdict).toBe('incomplete');
    expect([status, report.incomplete]).toEqual([1, 'the run was interrupted']);
    expect(report.results.map((result) => result.status)).toEqual(['fail', 'inconclusive']);
  });
});

test.each([
  [['--only', 'geometri'], 'did you mean "geometry"?'],
  [['--shard', '0/2'], 'Expected i/n'],
  [['--port', 'exit 3'], 'never answered describe: it exited with status 3'],
  [['--module', 'absent.ts'], 'absent.ts: no such file'],
  [['--module', 'empty.ts'], /^riptrm: empty\.ts: .*is not a Subject/],
  [['--known-failures', 'known.json'], 'known.json: field "failures[0].reason"'],
  [['--html', '.'], 'cannot write it: it is a folder'],
  [['--markdown', '-'], 'that is already where --json writes'],
])('verify %j judges nothing', async (words, message) => {
  const here = workspace();
  here.write('empty.ts', 'export default 1;');
  here.write('known.json', { format: 'riptrm-known-failures/1', failures: [{ law: 'step/radius' }] });
  const { status, stdout, stderr } = await here.run(['verify', '--jobs', '1', '--json', '-', ...words]);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test("a port that cannot start replaces the last run's reports by incomplete ones", async () => {
  const here = workspace();
  const reports = [
    ...laws('dimension'),
    '--json',
    'r.json',
    '--junit',
    'r.xml',
    '--html',
    'r.html',
    '--markdown',
    'r.md',
  ];
  expect((await here.run([...ON_SPHERE, ...reports])).status).toBe(0);
  expect((await here.run(['verify', '--port', 'KEY=secret; exit 3', '--jobs', '1', ...reports])).status).toBe(2);
  for (const name of ['r.json', 'r.xml', 'r.html', 'r.md']) {
    expect(here.read(name)).toMatch(/incomplete[^]*never answered describe/i);
    expect(here.read(name)).not.toContain('secret');
  }
  expect((await here.run(['merge', 'r.json'])).status).toBe(2);
});

test('--log has every request, response and printed line of each job, and no secret of the command', async () => {
  const here = workspace();
  here.write('port.log', 'an earlier run');
  const serve = [EXECUTABLE[0], join(dirname(EXECUTABLE[1]), 'serve-module.js'), SPHERE].map(shellWord).join(' ');
  const port = `export KEY=hunter22; echo "my key is $KEY" >&2; echo hello; FAULTS=chatty ${serve}`;
  const words = ['verify', '--port', port, ...laws('dimension'), '--jobs', '2', '--log', 'port.log'];
  const { status, report } = await here.report(words);
  const log = here.read('port.log');
  const sent = (arrow) =>
    [...log.matchAll(new RegExp(`^[12] ${arrow} (.*)$`, 'gm'))].map(([, line]) => JSON.parse(line));
  expect([status, sent('-->').filter(({ method }) => method === 'dimension').length]).toEqual([0, report.cases]);
  expect(sent('<--').filter(({ result }) => typeof result === 'number')).toHaveLength(report.cases);
  for (const line of ['log my key is ***', 'log hello', 'log no newline']) expect(log).toContain(line);
  expect(log).not.toMatch(/hunter22|an earlier run/);
  expect((await here.run([...words, '--json', 'port.log'])).stderr).toContain('already where --json writes');
});

test('a port that lists no functions lacks those that it declines, and the run is complete', async () => {
  const here = workspace();
  here.write(
    'port.mjs',
    `import { createInterface } from 'node:readline';
    for await (const line of createInterface({ input: process.stdin })) {
      const { id, method, params } = JSON.parse(line);
      const result = { describe: { protocol: 1, manifolds: ['sphere'] }, dimension: params.manifold?.n - 1 }[method];
      console.log(JSON.stringify({ jsonrpc: '2.0', id, ...(result === undefined ? { error: { code: -32601 } } : { result }) }));
    }`,
  );
  const port = `${shellWord(process.execPath)} port.mjs`;
  expect((await here.run(['verify', '--port', port, '--jobs', '1', ...laws('dimension', 'exp')])).status).toBe(0);
});

test('with every check skipped the status is 2', async () => {
  const { status, text } = await workspace().report([...ON_SPHERE, '--only', 'step/radius']);
  expect([status, text]).toEqual([2, expect.stringContaining('Nothing could be judged')]);
});

test('--require fails a run that skips a law, and refuses laws that are not run', async () => {
  const here = workspace();
  const words = [...ON_SPHERE, ...laws('dimension', 'exp')];
  expect((await here.run([...words, '--require', 'geometry/dimension'])).status).toBe(0);
  const { status, stdout } = await here.run([...words, '--require', 'geometry/']);
  expect([status, stdout]).toEqual([
    1,
    expect.stringMatching(/Required: geometry\/exp: skipped[^]*Judged 1 of 2 laws/),
  ]);
  expect((await here.run([...words, '--require', 'step/'])).status).toBe(2);
});
