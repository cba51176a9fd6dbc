import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { shellWord } from '../cli/shell.ts';
import { packagePath } from '../properties/package-path.ts';
import { EXECUTABLE, riptrm } from '../scripts/testing/cli/executable.ts';
import { portFile, python, pythonWith, scratchFolder } from './testing/programs.ts';
import { verify } from './testing/verify.ts';

const minimize = (flags) => `${python()} ${portFile('python/scipy_minimize_port.py')} --method ${flags}`;
const only = (...laws) => laws.flatMap((law) => ['--only', `solver/${law}`]);

test('SLSQP solves convex problems, and keeps within the bounds', () => {
  const run = verify(minimize('SLSQP'), ...only('solves-convex', 'within-bounds', 'value'), '--runs', '100');
  expect(run.ids('pass'), run.text).toHaveLength(3);
  expect(run.text).toMatch(/gave up on \d+ of \d+ problems. By .*no feasible point/);
});

test("a constant loosens L-BFGS-B's test, and certify refuses the point", () => {
  const run = verify(minimize('L-BFGS-B'), ...only('added-constant'));
  const [{ path, saved }] = run.counterexamples;
  expect(saved.severity).toBe('digits');
  expect(riptrm(['replay', path, '--port', minimize('L-BFGS-B')]).status).toBe(1);
  expect(riptrm(['certify', path, path]).status).not.toBe(0);
});

test('pytest shows the laws of a solver', () => {
  const folder = scratchFolder();
  const settings = `${JSON.stringify(minimize('L-BFGS-B'))}, only=["solver/added-constant", "solver/order"]`;
  writeFileSync(join(folder, 'test_laws.py'), `from riptrm_pytest import laws\ntest_laws = laws(${settings})\n`);
  const env = { ...process.env, PYTHONPATH: packagePath('ports/python'), RIPTRM: EXECUTABLE.map(shellWord).join(' ') };
  const { stdout } = spawnSync(pythonWith('pytest'), ['-m', 'pytest', '-q'], { cwd: folder, env, encoding: 'utf8' });
  expect(stdout).toMatch(/right without the constant[^]*1 failed, 1 passed/);
});

const withIpopt = process.env.IPOPT_PYTHON ?? pythonWith('cyipopt');

test.skipIf(!withIpopt)('Ipopt makes no false claim', () => {
  const laws = only('converged', 'infeasible', 'multipliers', 'solves-convex');
  const run = verify(`${withIpopt} ${portFile('python/ipopt_port.py')}`, ...laws, '--runs', '80');
  expect(run.ids('pass'), run.text).toHaveLength(4);
});
