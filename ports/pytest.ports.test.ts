import { spawnSync } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { shellWord } from '../cli/shell.ts';
import { EXECUTABLE, riptrm } from '../scripts/testing/cli/executable.ts';
import { packagePath } from '../properties/package-path.ts';
import { pythonWith, scratchFolder } from './testing/programs.ts';

const PYTHON = spawnSync(pythonWith('pytest, numpy') ?? 'python3', ['-c', 'import sys; print(sys.executable)'], {
  encoding: 'utf8',
}).stdout.trim();

/** A line whose metric is right, whose projection is wrong, and which has nothing else. */
const PORT = `from riptrm_kit import serve
serve("a port", manifolds={"euclidean": lambda n, p: {"inner": lambda x, u, v: (u * v).sum(), "project": lambda x, a: 2 * a}})`;
const LAWS = 'only=["geometry/metric", "geometry/projection", "geometry/exp"], runs=5, seed=1';

function pytest(settings, flags = [], environment = (_) => ({}), port = PORT, before = '') {
  const folder = join(scratchFolder(), 'my port');
  riptrm(['init', 'python', folder]);
  writeFileSync(join(folder, 'port.py'), port);
  writeFileSync(
    join(folder, 'test_port.py'),
    `from riptrm_pytest import laws\n${before}test_laws = laws("port.py", ${settings})`,
  );
  const env = { ...process.env, RIPTRM: EXECUTABLE.map(shellWord).join(' '), ...environment(folder) };
  const words = ['-m', 'pytest', '-rA', '--color=no', folder, ...flags];
  return spawnSync(PYTHON, words, { cwd: join(folder, '..'), env, encoding: 'utf8' });
}

test('each law is a test, and a failure shows its case', () => {
  const { status, stdout } = pytest(LAWS);
  expect(status).toBe(1);
  expect(stdout).toContain('1 failed, 1 passed, 1 skipped');
  expect(stdout).toMatch(
    /test_laws\[geometry\/projection\][^]*on euclidean[^]*expected +.*\n +actual +[^]*replay +npx riptrm replay/,
  );
});

test('a known failure is an expected one, and one that no longer fails is named', () => {
  const { status, stdout } = pytest(
    `${LAWS}, known_failures={"geometry/projection": "doubled", "geometry/metric": "old"}`,
  );
  expect(status, stdout).toBe(0);
  expect(stdout).toMatch(/XFAIL.*geometry\/projection[^]*doubled/);
  expect(stdout).toContain('Stale known failure: geometry/metric');
});

test("pytest's filter chooses the laws, and a required law may not be skipped", () => {
  expect(pytest(LAWS, ['-k', 'metric']).stdout).toContain('1 passed, 2 deselected');
  expect(pytest(`${LAWS}, require="geometry/exp"`, ['-k', 'exp']).stdout).toContain('Required, but skipped');
});

test('a port that does not start, or has nothing to judge, fails', () => {
  expect(pytest(LAWS, [], undefined, 'import nothing_like_it').stdout).toMatch(/nothing_like_it[^]*3 failed/);
  expect(pytest(LAWS, [], undefined, 'from riptrm_kit import serve\nserve("empty")').stdout).toContain(
    'No law was judged',
  );
});

test('a filter that leaves only what the port lacks is not green', () => {
  expect(pytest(LAWS, ['-k', 'exp']).stdout).toMatch(/No law was judged[^]*1 failed/);
});

test.each([
  [['--import-mode=importlib'], ''],
  [[], 'class TestPort:\n    '],
])('the laws are collected with %j, and after %j', (flags, before) => {
  expect(pytest(LAWS, flags, undefined, PORT, before).stdout).toContain('1 failed, 1 passed, 1 skipped');
});

test('a missing Node or riptrm is one failure, which says what to install', () => {
  const withoutNode = pytest(LAWS, [], () => ({ RIPTRM: '', PATH: '' }));
  expect(withoutNode.stdout).toMatch(/riptrm needs Node.js 20[^]*1 failed/);
  const withNodeAlone = pytest(LAWS, [], (folder) => {
    mkdirSync(join(folder, 'bin'));
    symlinkSync(process.execPath, join(folder, 'bin/node'));
    return { RIPTRM: '', PATH: join(folder, 'bin') };
  });
  expect(withNodeAlone.stdout).toMatch(/riptrm is not on the PATH[^]*1 failed/);
});

test('on Windows, imitated, commands are quoted for cmd.exe and keep their backslashes', () => {
  const script = String.raw`import json, sys, riptrm_pytest as kit
sys.platform = "win32"
print(json.dumps([kit._join([r"C:\Program Files\python.exe", r"C:\R&D\%x\port.py"]), kit._split(r'node "C:\a b\main.js"')]))`;
  const { stdout } = spawnSync(pythonWith('pytest'), ['-B', '-c', script], { cwd: packagePath('ports/python') });
  expect(JSON.parse(String(stdout))).toEqual([
    String.raw`"C:\Program Files\python.exe" "C:\R&D\\"^%"x\port.py"`,
    ['node', String.raw`C:\a b\main.js`],
  ]);
});

test('the test file that init writes passes on the starter, and one that is there already is kept', () => {
  const folder = scratchFolder();
  riptrm(['init', 'python', folder]);
  const env = { ...process.env, RIPTRM: EXECUTABLE.map(shellWord).join(' ') };
  const run = () => spawnSync(PYTHON, ['-m', 'pytest', '-k', 'cauchy-point'], { cwd: folder, env, encoding: 'utf8' });
  expect(run().stdout).toContain('1 passed');
  writeFileSync(join(folder, 'test_port.py'), '');
  riptrm(['init', 'python', folder, '--force']);
  expect(run().stdout).toContain('no tests ran');
});
