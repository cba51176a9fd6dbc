import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { riptrm } from '../scripts/testing/cli/executable.ts';
import { packagePath } from '../properties/package-path.ts';
import { OCTAVE, portFile, python, scratchFolder } from './testing/programs.ts';
import { verify } from './testing/verify.ts';

const groupsOf = (ids) => [...new Set(ids.map((id) => id.split('/')[0]))].sort();

test('the NumPy example passes every law of all five groups', () => {
  const { status, text, ids } = verify(`${python()} ${portFile('python/example_port.py')}`);
  expect(status, text).toBe(0);
  const unused = /^derivative|^solver|preconditioned|inverse-retraction|vector-transport/;
  expect([...ids('skip').filter((id) => !unused.test(id)), ...ids('inconclusive')]).toEqual([]);
  expect(groupsOf(ids('pass'))).toEqual(['barrier', 'convergence', 'geometry', 'iteration', 'step']);
});

test('a solver on the Octave kit has its iterations judged', () => {
  const folder = scratchFolder();
  riptrm(['init', 'octave', folder]);
  copyFileSync(packagePath('ports/testing/my_riptrm.m'), join(folder, 'my_riptrm.m'));
  writeFileSync(join(folder, 'solving.m'), "riptrm.serve(setfield(my_solver(), 'solve', @my_riptrm));");
  const command = `${OCTAVE} --path '${folder}' '${folder}/solving.m'`;
  const { status, text, ids } = verify(command, '--only', 'iteration/', '--runs', '10');
  expect(status, text).toBe(0);
  expect(ids('pass')).toEqual(expect.arrayContaining(['iteration/radius-update', 'iteration/dual-clipping']));
});
