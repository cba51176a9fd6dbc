import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { riptrm } from '../scripts/testing/cli/executable.ts';
import { packagePath } from '../properties/package-path.ts';
import { OCTAVE, portFile, python, pythonWith, scratchFolder, succeeds } from './testing/programs.ts';
import { verify } from './testing/verify.ts';

const RUNS = ['iteration/', 'convergence/', 'step/run-'].flatMap((prefix) => ['--only', prefix]);
const JUDGED = ['step/run-decrease', 'iteration/acceptance', 'iteration/rejection-shrinks', 'convergence/kkt'];

describe('SciPy', () => {
  const adapter = (method) => `${python()} ${portFile('python/scipy_solver_port.py')} --method ${method}`;

  test("trust-ncg follows RIPTRM's rules, but keeps its radius after a NaN", () => {
    const run = verify(adapter('trust-ncg'), ...RUNS, '--runs', '100');
    expect(run.ids('fail'), run.text).toEqual(['iteration/non-finite-trial']);
    expect(run.ids('pass')).toEqual(expect.arrayContaining([...JUDGED, 'iteration/radius-update']));
  });

  test('dogleg passes as the step "other" in whole runs', () => {
    const run = verify(adapter('dogleg'), ...RUNS, '--runs', '200');
    expect(run.status, run.text).toBe(0);
    expect(run.ids('pass')).toEqual(expect.arrayContaining(JUDGED));
  });
});

const withPymanopt = pythonWith('pymanopt');

test.skipIf(!withPymanopt)("Pymanopt's TrustRegions meets NaN steps, and converges where it does not", () => {
  const adapter = `${withPymanopt} ${portFile('python/pymanopt_solver_port.py')}`;
  expect(verify(adapter, '--only', 'iteration/well-formed', '--runs', '50').text).toMatch(/FAIL[^]*NaN/);
  expect(verify(`${adapter} --skip-nan`, ...RUNS, '--runs', '100').ids('pass')).toEqual(expect.arrayContaining(JUDGED));
});

const manopt = `${OCTAVE} ${portFile('octave/manopt_solver_port.m')}`;

test.skipIf(!succeeds(manopt))("Manopt's trustregions passes", () => {
  const run = verify(manopt, ...RUNS, '--runs', '60');
  expect(run.status, run.text).toBe(0);
  expect(run.ids('pass')).toEqual(expect.arrayContaining(JUDGED));
});

// On min x² from 4 the radius is tripled, which only the declaration allows.
const SQUARE = JSON.stringify({
  format: 'riptrm-problem/1',
  manifold: { kind: 'euclidean', n: 1 },
  objective: { polynomial: [[1, 0, 0]] },
  constraints: [],
});

test.each([
  [
    'run.py',
    python,
    `from riptrm_kit import Trace
trace = Trace("run.jsonl", ${SQUARE}, {"step": "other"}, own_rules=["radius"])
trace.record(radius=1, x=[4], d=[-1], trial=[3])
trace.record(None, 3, [3], None, [-3], [0])`,
  ],
  [
    'write_run.m',
    () => OCTAVE,
    `trace = riptrm.trace('run.jsonl', '${SQUARE}', struct('step', 'other'), {'radius'});
trace.record([], 1, 4, [], -1, 3);
trace.record([], 3, 3, [], -3, 0);`,
  ],
])('%s writes a trace with a declared rule and no μ', (name, interpreter, script) => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, name), script);
  const env = { ...process.env, PYTHONPATH: packagePath('ports/python'), OCTAVE_PATH: packagePath('ports/octave') };
  expect(spawnSync(`${interpreter()} ${name}`, { shell: true, cwd, env }).status).toBe(0);
  const { status, stdout } = riptrm(['audit', join(cwd, 'run.jsonl'), '--verbose']);
  expect(status, stdout).toBe(0);
  expect(stdout).toMatch(/iteration\/radius-holds +pass/);
});
