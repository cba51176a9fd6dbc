import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { shellWord } from '../cli/shell.ts';
import { packagePath } from '../properties/package-path.ts';
import { METHOD_NAMES } from '../properties/subject/subject.ts';
import { MANIFOLD_KINDS } from '../src/manifolds/index.ts';
import { DEFAULT_OPTIONS } from '../src/riptrm/options.ts';
import { blocksOf, pattern } from '../scripts/docs/blocks.ts';
import { JULIA, portFile, python, scratchFolder } from './testing/programs.ts';
import { EXECUTABLE } from '../scripts/testing/cli/executable.ts';

const page = (name) => readFileSync(packagePath('docs', name), 'utf8');

function save(folder, path, text) {
  mkdirSync(dirname(join(folder, path)), { recursive: true });
  writeFileSync(join(folder, path), text, { mode: 0o755 });
}

test.each(['protocol.md', 'validating-a-port.md'])('every command in %s succeeds', (name) => {
  const folder = scratchFolder();
  for (const { title, text } of [...blocksOf('protocol.md'), ...blocksOf(name)]) if (title) save(folder, title, text);
  const interpreter = spawnSync(python(), ['-c', 'import sys; print(sys.executable)'], { encoding: 'utf8' }).stdout;
  save(folder, 'bin/python3', `#!/bin/sh\nexec ${shellWord(interpreter.trim())} "$@"\n`);
  save(folder, 'bin/julia', `#!/bin/sh\nPATH=${shellWord(process.env.PATH)} exec ${JULIA} "$@"\n`);
  // Fewer cases than by default, to keep the test short.
  const fewer = '[ "$1" = verify ] && set -- "$@" --runs 50';
  save(folder, 'bin/riptrm', `#!/bin/sh\n${fewer}\nexec ${EXECUTABLE.map(shellWord).join(' ')} "$@"\n`);
  const env = {
    ...process.env,
    PATH: `${join(folder, 'bin')}:${process.env.PATH}`,
    PYTHONPATH: packagePath('ports/python'),
    OCTAVE_PATH: packagePath('ports/testing'),
  };
  const commands = blocksOf(name).flatMap(({ language, text }) => (language === 'sh' ? text.trim().split('\n') : []));
  expect(commands.length).toBeGreaterThan(1);
  for (const command of commands) {
    const { status, stdout, stderr } = spawnSync(command, { shell: true, cwd: folder, env, encoding: 'utf8' });
    expect(status, `${command}\n${stdout}${stderr}`).toBe(0);
  }
});

test("the README's session with SciPy prints what it shows", () => {
  const { text } = blocksOf('../README.md').find(({ language }) => language === 'console');
  const [typed, ...shown] = text.trim().split('\n');
  const command = typed.replace('$ npx riptrm', EXECUTABLE.map(shellWord).join(' ')).replace('python3', python());
  const options = { shell: true, cwd: packagePath(), encoding: 'utf8' } as const;
  const { stdout } = spawnSync(`${command} --out ${shellWord(scratchFolder())}`, options);
  for (const line of shown) expect(stdout).toMatch(pattern(line));
});

test('the example port gives the responses that protocol.md shows', () => {
  const { text } = blocksOf('protocol.md').find(({ title }) => title === 'exchange');
  const lines = (arrow) => text.split('\n').flatMap((line) => (line.startsWith(arrow) ? line.slice(arrow.length) : []));
  const command = `${python()} ${portFile('python/example_port.py')}`;
  const { stdout } = spawnSync(command, { shell: true, input: lines('-->').join('\n'), encoding: 'utf8' });
  const parse = (line) => JSON.parse(line, (_, value) => (value === 0 ? 0 : value));
  expect(stdout.trim().split(/\n+/).map(parse)).toEqual(lines('<--').map(parse));
});

test('protocol.md has every method, manifold and option, with its default', () => {
  const rows = new Map(
    [...page('protocol.md').matchAll(/^\| `([\w-]+)` +\| (.*?) +\|/gm)].map(([, name, cell]) => [name, cell]),
  );
  expect([...rows.keys()]).toEqual(
    expect.arrayContaining([...METHOD_NAMES, ...MANIFOLD_KINDS, ...Object.keys(DEFAULT_OPTIONS)]),
  );
  const numeric = Object.entries(DEFAULT_OPTIONS).filter(([, value]) => typeof value === 'number');
  expect(numeric.map(([name]) => [name, Number(rows.get(name))])).toEqual(numeric);
});
