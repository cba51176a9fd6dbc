import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../properties/package-path.ts';
import { JULIA, OCTAVE, portFile, python, scratchFolder } from './testing/programs.ts';
import { verify } from './testing/verify.ts';

function compiled() {
  const [source, program] = [packagePath('ports/cpp/example_solver.cpp'), join(scratchFolder(), 'solver')];
  execFileSync('g++', ['-std=c++17', '-isystem', '/usr/include/eigen3', source, '-o', program]);
  return program;
}

test.each([
  ['Python', () => `${python()} ${portFile('python/example_solver.py')}`],
  ['Julia', () => `${JULIA} ${portFile('julia/example_solver.jl')}`],
  ['Octave', () => `${OCTAVE} --path ${portFile('octave')} --eval example_solver`],
  ['C++', compiled],
])('the example solver in %s is judged on its claims, and passes', (_, command) => {
  const laws = ['converged', 'multipliers', 'solves-convex', 'value'].map((name) => `solver/${name}`);
  const { status, text, ids } = verify(
    command(),
    ...laws.flatMap((law) => ['--only', law]),
    '--runs',
    '15',
    '--jobs',
    '1',
  );
  expect(status, text).toBe(0);
  expect(ids('pass').sort()).toEqual(laws);
});
