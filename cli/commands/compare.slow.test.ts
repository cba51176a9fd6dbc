import { expect, test } from 'vitest';
import { packagePath } from '../../properties/package-path.ts';
import { workspace } from '../../scripts/testing/cli/executable.ts';

const problem = (fields) => ({ format: 'riptrm-problem/1', manifold: { kind: 'euclidean', n: 2 }, ...fields });
const BOWL = { objective: 'exp(x[0]) + (x[1] - 2)^2', constraints: ['x >= 0'], start: { x: [1, 1] } };
const ALL = { manifolds: ['euclidean'], accepts: ['equalities', 'bounds', 'anyStart', 'callbacks'] };

/** The source of a port with no kit, whose `solve` has this body. */
const portOf = (description, body) => `
  import { createInterface } from 'node:readline';
  for await (const line of createInterface({ input: process.stdin })) {
    const { id, method, params } = JSON.parse(line);
    const result = method === 'describe' ? ${JSON.stringify({ protocol: 1, ...description })} : (() => { ${body} })();
    if (result) console.log(JSON.stringify({ jsonrpc: '2.0', id, result }));
  }`;

const sound = (name) => `
  import { SOUND_SOLVERS } from ${JSON.stringify(packagePath('scripts/calibration/solvers/sound/index.ts'))};
  export default SOUND_SOLVERS.find(({ name }) => name === '${name}').subject;`;

const summary = ({ runs }) => runs.map(({ solver, status, kkt }) => `${solver}: ${status}, ${kkt}`);

test('each solver gets the problems that it can take, through callbacks and bounds', async () => {
  const here = workspace();
  here.write('bowl.json', problem(BOWL));
  here.write('circle.json', problem({ objective: 'sum(x)', constraints: ['sumsq(x) == 2'], start: { x: [2, 0] } }));
  here.write('interior.ts', sound('interior point'));
  here.write('bfgs.ts', sound('projected BFGS'));
  const solvers = '--solver riptrm-hybrid --solver rsqo --module interior.ts --module bfgs.ts';
  const { status, report, text } = await here.report(`compare bowl.json circle.json ${solvers}`.split(' '));
  expect([status, ...summary(report)]).toEqual([
    0,
    ...['riptrm-hybrid', 'rsqo', 'interior point', 'projected BFGS'].map((name) => `${name}: converged, true`),
    'riptrm-hybrid: converged, true',
    'rsqo: declined, null',
    'interior point: converged, true',
    'projected BFGS: declined, null',
  ]);
  const optima = { 'bowl.json': 1, 'circle.json': -2 };
  for (const run of report.runs.filter(({ kkt }) => kkt)) expect(run.objective).toBeCloseTo(optima[run.problem], 6);
  expect(report.runs[4].order).toBeGreaterThan(1.5);
  expect(text).toContain('rsqo: It does not take equalities.');
  expect(text).toMatch(/projected BFGS +1 converged, 1 declined +1 yes/);
  expect(here.read(report.csv).trim().split('\r\n')).toHaveLength(9);
  expect(here.read(report.profiles)).toContain('projected BFGS');
});

test('a port that lies, dies, hangs or talks nonsense gets a row, and its secrets stay out', async () => {
  const here = workspace();
  here.write('bowl.json', problem(BOWL));
  const bodies = {
    '=liar <b>': `return { status: 'converged', x: params.x, value: -9 };`,
    mortal: `console.error('key ' + process.env.TOKEN); process.exit(3);`,
    silent: '',
    garbled: `return { status: 'converged', x: [1] };`,
    lost: `return { status: 'failed', x: [null, null] };`,
  };
  const ports = Object.entries(bodies).flatMap(([name, body], k) => {
    here.write(`${k}.mjs`, portOf({ ...ALL, name }, body));
    return ['--port', `TOKEN=hunter2hunter2 node ${k}.mjs`];
  });
  const { status, report, text } = await here.report(['compare', 'bowl.json', '--seconds', '2', ...ports]);
  expect([status, ...summary(report)]).toEqual([
    0,
    '=liar <b>: converged, false',
    'mortal: error, null',
    'silent: timed-out, null',
    'garbled: error, null',
    'lost: failed, null',
  ]);
  expect(report.runs[0].objective).toBeCloseTo(Math.E + 1, 12);
  expect(report.runs[1].note).toMatch(/exited with status 3.*key \*\*\*/);
  const [csv, svg] = [here.read(report.csv), here.read(report.profiles)];
  expect(csv).toContain(`"'=liar <b>"`);
  expect(svg).not.toContain('<b>');

  const absent = await here.report([
    'compare',
    'bowl.json',
    '--solver',
    'rsqo',
    '--port',
    'TOKEN=hunter2hunter2 nowhere',
  ]);
  expect([absent.status, absent.report.runs[1].status]).toEqual([2, 'error']);
  expect(JSON.stringify([text, report, csv, svg, absent, here.read(report.csv)])).not.toContain('hunter2');
});

test('a port of RIPTRM follows its original on generated problems, which the seed fixes', async () => {
  const here = workspace();
  const source = JSON.stringify(packagePath('properties/subject/built-in.ts'));
  here.write('port.ts', `export { builtIn as default } from ${source};`);
  const words = 'compare --problems 3 --solver rsqo --solver riptrm-exact --module port.ts --module port.ts'.split(' ');
  const { runs } = (await here.report(words)).report;
  const ported = runs.filter(({ solver }) => solver.startsWith('built-in'));
  expect(new Set(ported.map(({ solver }) => solver)).size).toBe(2);
  expect(ported.map(({ status, kkt, partsAt }) => [status, kkt, partsAt])).toEqual(
    Array(6).fill(['converged', true, null]),
  );
  expect(ported.map(({ follows }) => follows)).toContain('riptrm-exact');
  const saved = here.read(runs[0].problem);
  await here.run(['compare', '--problems', '3', '--solver', 'rsqo']);
  expect(here.read(runs[0].problem)).toBe(saved);
  expect((await here.run(['solve', runs[0].problem])).status).toBe(0);
});

test.each([
  ['missing.json', 'missing.json: cannot read it'],
  ['bowl.json --json bowl.json', 'already an input'],
  ['bowl.json --port true --port ./p.mjs --json p.mjs', 'already an input'],
  ['--solver newton', 'Expected one of'],
  ['--module absent.ts', 'absent.ts: no such file'],
])('it refuses %s', async (line, message) => {
  const here = workspace();
  here.write('bowl.json', problem(BOWL));
  here.write('p.mjs', '');
  const refusal = { status: 2, stdout: '', stderr: expect.stringContaining(message) };
  expect(await here.run(['compare', ...line.split(' ')])).toEqual(refusal);
});
