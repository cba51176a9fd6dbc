import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { scratchFolder } from '../../ports/testing/programs.ts';
import { initCommand } from './init.ts';

afterEach(() => vi.restoreAllMocks());

function init(...words) {
  let output = '';
  vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  vi.spyOn(process.stdout, 'write').mockImplementation((text) => Boolean((output += text)));
  initCommand()
    .exitOverride()
    .parse([...words, '--json', '-'], { from: 'user' });
  return JSON.parse(output);
}

test.each([
  ['python', ['port.py', 'riptrm_kit.py', 'test_port.py', 'example_solver.py']],
  ['julia', ['Riptrm/Riptrm.jl', 'port.jl', 'test_port.jl']],
  ['julia --own', ['Riptrm/manifolds.jl', 'port.jl']],
  ['octave', ['+riptrm/serve.m', 'my_solver.m', 'port.m']],
  ['cpp', ['CMakeLists.txt', 'port.cpp', 'riptrm.hpp']],
  ['typescript', ['subject.ts']],
  ['python --own', ['port.py', 'riptrm_kit.py', 'riptrm_own.py', 'riptrm_geoopt.py']],
  ['octave --own', ['+riptrm/own.m', 'port.m']],
  ['typescript --own', ['subject.ts']],
])('init %s writes the starter with its kit', (language, files) => {
  const folder = join(scratchFolder(), 'new');
  init(...language.split(' '), folder);
  expect(readdirSync(folder, { recursive: true })).toEqual(expect.arrayContaining(files));
});

test('nothing is written over a file of the user, unless forced', () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'riptrm_kit.py'), 'mine');
  expect(() => init('python', folder)).toThrow(/riptrm_kit.py: it exists already/);
  expect(readdirSync(folder)).toEqual(['riptrm_kit.py']);
  init('python', folder, '--force');
  expect(readFileSync(join(folder, 'riptrm_kit.py'), 'utf8')).toContain('def serve');
});

test('an unknown language, or a file in place of the folder, is refused', () => {
  const file = join(scratchFolder(), 'file');
  writeFileSync(file, '');
  expect(() => init('cobol')).toThrow(/python, julia, octave, typescript, cpp/);
  expect(() => init('python', file)).toThrow(/not a directory/);
});

test.each(['two words', `it's "$HOME"`])('the printed command survives both shells in a folder named %s', (name) => {
  const folder = join(scratchFolder(), name);
  const lastWord = (command) => execFileSync('sh', ['-c', `for word in ${command}; do :; done; printf %s "$word"`]);
  expect(String(lastWord(lastWord(init('python', folder).verify)))).toBe(join(folder, 'port.py'));
});
