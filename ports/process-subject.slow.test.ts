import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { packagePath } from '../properties/package-path.ts';
import { NotImplemented, SubjectBreakdown, SubjectUnavailable } from '../properties/subject/subject.ts';
import { InputError } from '../src/formats/input-error.ts';
import { openPort } from './process-subject.ts';

const UNRULY = `"${process.execPath}" "${packagePath('ports/testing/unruly-port.mjs')}"`;

function open(limits = {}, command = UNRULY) {
  const port = openPort(command, limits);
  onTestFinished(() => port.close());
  return port;
}
const ask = (port, kind, n = 3) => port.dimension({ manifold: { kind, n } });
const failure = (promise) => promise.then(expect.unreachable, (error) => error);

describe('a port that answers', () => {
  test('may start slowly, and is asked overlapping questions in turn', async () => {
    const port = open({ requestSeconds: 2 }, `sleep 2.2; ${UNRULY}`);
    expect(await Promise.all([1, 2, 3].map((n) => ask(port, 'sphere', n)))).toEqual([1, 2, 3]);
    expect(await port.describe()).toMatchObject({ name: 'unruly' });
  });

  test('may print banners, use CRLF, and write a byte at a time', async () => {
    const port = open();
    expect(await ask(port, 'chatty')).toBe(3);
    expect(port.logTail()).toBe('banner\n{"level":"info"}\n{not json');
    expect(await ask(port, 'dribbling')).toBe('é');
    expect(port.logTail()).toBe('');
  });

  test('may flood its standard error, of which the tail is kept', async () => {
    const port = open();
    expect(await ask(port, 'flooding')).toBe(3);
    await expect.poll(() => port.logTail()).toMatch(/^(noise\n){19}last words$/);
  });

  test('has bare NaN and Infinity passed on as numbers', async () => {
    expect(await ask(open(), 'non-finite')).toEqual([NaN, -Infinity, Infinity, Infinity, null, 'NaN']);
  });

  test('has "not implemented" told apart from other errors', async () => {
    const port = open();
    expect(await failure(ask(port, 'unsupported'))).toBeInstanceOf(NotImplemented);
    const error = await failure(ask(port, 'failing'));
    expect([error.constructor, error.message]).toEqual([Error, 'error -32000: singular matrix']);
  });
});

test('a declared time-out holds unless one is given, and is not cut after a restart', async () => {
  const declaring = open({}, `${UNRULY} 0.4`);
  expect((await failure(ask(declaring, 'hanging'))).message).toMatch(/no answer in 0.4 s$/);
  expect((await failure(ask(declaring, 'hanging'))).message).toMatch(/no answer in 0.4 s$/);
  const overruled = open({ requestSeconds: 0.2 }, `${UNRULY} 1000`);
  expect((await failure(ask(overruled, 'hanging'))).message).toMatch(/no answer in 0.2 s$/);
});

test.each([
  ['crashing', /exited with status 3/, /out of luck/],
  ['killed', /killed by SIGKILL/],
  ['hanging', /no answer in 2 s$/],
  ['wrong-id', /answered request 2 with the wrong id, 9/],
  ['empty', /neither "result" nor "error"/],
  ['garbled', /not one line of valid JSON/],
  ['unterminated', /lack a newline/],
  ['glued', /a line of standard output to itself/, /^working/],
  ['endless', /longer than the limit of 300000 bytes/, /^x+…x+$/],
])('a port that breaks down as "%s" is told so, and restarted', async (kind, message, log = /^/) => {
  const silent = ['hanging', 'unterminated', 'glued'].includes(kind);
  const port = open({ requestSeconds: silent ? 2 : 60, lineBytes: 3e5 });
  const error = await failure(ask(port, kind));
  expect(error).toBeInstanceOf(SubjectBreakdown);
  expect(error.message).toMatch(message);
  expect(port.logTail()).toMatch(log);
  expect(await port.inner({ manifold: { kind: 'sphere', n: 3 } })).toBe(3);
});

test('where a port keeps crashing it is no longer asked, and elsewhere it still is', async () => {
  const port = open({ lostSeconds: 10 });
  await ask(port, 'sphere');
  let error;
  do error = await failure(ask(port, 'crashing'));
  while (error instanceof SubjectBreakdown);
  expect(error).toBeInstanceOf(SubjectUnavailable);
  expect(await ask(port, 'sphere')).toBe(3);
});

test.each([
  ['no-such-program-here', /status 127 \(command not found\)[^]*no-such-program-here/],
  ['echo goodbye', /exited with status 0[^]*\n {2}goodbye/],
  ['sleep 100', /no answer in 1 s/],
  ['cat', /no answer in 1 s/],
  [`read line; echo '{"jsonrpc":"2.0","id":1,"error":{"code":-32601,"message":"what?"}}'`, /sent an error: what\?/],
])('"%s" never answers describe, which is bad input', async (command, message) => {
  const error = await failure(open({ startSeconds: message.test('no answer in 1 s') ? 1 : 60 }, command).describe());
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

describe('no process outlives', () => {
  function isRunning(pid) {
    try {
      process.kill(pid, 0);
      // In a container, nothing may be there to reap an orphan.
      return process.platform !== 'linux' || !readFileSync(`/proc/${pid}/stat`, 'utf8').includes(') Z ');
    } catch {
      return false;
    }
  }
  const running = (pids) => pids.filter(isRunning);
  const expectGone = (pids) => expect.poll(() => running(pids), { timeout: 10_000 }).toEqual([]);

  test('close()', async () => {
    const port = open();
    const pids = await ask(port, 'breeding');
    expect(running(pids)).toHaveLength(2);
    await port.close();
    await expectGone(pids);
  });

  test.each(['SIGINT', 'SIGKILL'])('a run that ends by %s', async (signal) => {
    const script = `
      const { openPort } = await import(${JSON.stringify(import.meta.url.replace('.slow.test', ''))});
      const port = openPort(${JSON.stringify(UNRULY)});
      console.log(JSON.stringify(await port.dimension({ manifold: { kind: 'breeding' } })));
      await port.dimension({ manifold: { kind: 'hanging' } });`;
    const run = spawn(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', script]);
    const pids = JSON.parse(await once(run.stdout, 'data'));
    expect(running(pids)).toHaveLength(2);
    run.kill(signal);
    await expectGone(pids);
  });
});
