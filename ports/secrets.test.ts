import { execSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import { expect, onTestFinished, test, vi } from 'vitest';
import { maskFor, withoutSecrets } from './secrets.ts';

test.each([
  ['KEY=hunter22 python3 port.py', 'KEY=${KEY:?} python3 port.py'],
  ['N=2 login="hunter22" ./port', 'N=2 login=${login:?} ./port'],
  ["env -i ANY='hunter22' ./port", 'env -i ANY=${ANY:?} ./port'],
  ['export wls=hunter22; ./port', 'export wls=${wls:?}; ./port'],
  ['set "ID=hunter22" && python "a b.py"', 'set "ID=${ID:?}" && python "a b.py"'],
  ['sh -c "ID=hunter22 ./port"', 'sh -c "ID=${ID:?} ./port"'],
  ['docker run -i -e id=hunter22 image', 'docker run -i -e id=${id:?} image'],
  ['./port --token=hunter22 --step=tcg', './port --token=${TOKEN:?} --step=tcg'],
  ['./port --api-key hunter22 --passes 3', './port --api-key ${API_KEY:?} --passes 3'],
  ['./port https://me:hunter22@host/a', './port https://${LOGIN:?}@host/a'],
  ['./port -H "Authorization: Bearer hunter22"', './port -H "Authorization: Bearer ${LOGIN:?}"'],
])('%s', (command, shown) => {
  expect([withoutSecrets(command), withoutSecrets(shown)]).toEqual([shown, shown]);
  expect(maskFor(command)('it is hunter22.')).toBe('it is ***.');
});

test.each([
  `OMP_NUM_THREADS=4 TOL=1e-8 FAST=true PYTHONPATH='${tmpdir()}':$PYTHONPATH python3 port.py --retraction=polar`,
  'TOKEN=$(cat token) python3 -c "n=3 * k; A=eye(n); serve(A)"',
])('%s is shown as it is', (command) => expect(withoutSecrets(command)).toBe(command));

test('a secret is hidden whole, however short, spaced or quoted', () => {
  for (const command of ['KEY=12 p', 'K="one two" p', 'K=one\\ two p', 'env "K=one two" p', "p '--token=one two'"])
    expect(withoutSecrets(command)).not.toMatch(/12|one|two/);
  expect(withoutSecrets('set KEY=one&& p', 'win32')).toBe('set KEY=%KEY%&& p');
});

test('the command that is shown runs where the variable is set, still masks it, and elsewhere refuses to run', () => {
  const shown = withoutSecrets('MY_KEY="one two" printenv MY_KEY');
  expect(() => execSync(shown, { stdio: 'pipe' })).toThrow('MY_KEY');
  vi.stubEnv('MY_KEY', 'one two');
  onTestFinished(vi.unstubAllEnvs);
  expect(maskFor(shown)(String(execSync(shown)))).toBe('***\n');
});
