// Nothing is lost or leaked, with the real executable.
import { spawnSync } from 'node:child_process';
import { chmodSync, linkSync, lstatSync, mkdirSync, statSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { shellWord } from './shell.ts';
import { EXECUTABLE, workspace } from '../scripts/testing/cli/executable.ts';

const nearest = (target, n = 100) => ({
  format: 'riptrm-problem/1',
  manifold: { kind: 'euclidean', n },
  objective: `sumsq(x - ${target})`,
});
const near = (value) => Array(100).fill(expect.closeTo(value, 6));
const keptIn = (stdout) => /is in (.*)\.$/m.exec(stdout)[1];

describe('where no file may pass one block', () => {
  function limited(words) {
    const here = workspace();
    here.write('p.json', nearest('1 / 3'));
    here.write('old', 'old');
    const command = `ulimit -f 1; ${EXECUTABLE.map(shellWord).join(' ')} ${words}`;
    const env = { ...process.env, TMPDIR: here.path('old') };
    return { here, ...spawnSync(command, { shell: true, cwd: here.path('.'), encoding: 'utf8', env }) };
  }

  test.each(['solve p.json --json old', 'solve p.json --trace old', 'list --json old', 'verify --html old'])(
    '%s has status 2, and leaves the old file and no part of a new one',
    (words) => {
      const { here, status, stdout, stderr } = limited(words);
      expect([status, here.read('old'), stderr]).toEqual([2, 'old', expect.stringContaining('file too large')]);
      expect([...here.list('.'), ...here.list('.riptrm')].filter((name) => name !== '.riptrm')).toEqual([
        'old',
        'p.json',
      ]);
      if (words.startsWith('solve')) expect(JSON.parse(/^\{.*/m.exec(stdout)[0]).x).toEqual(near(1 / 3));
    },
  );

  test('a redirected output that is cut short has status 2', () => {
    expect(limited('list --json - > new')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('standard output'),
    });
  });
});

function withData() {
  const here = workspace();
  for (const folder of ['work', 'private']) mkdirSync(here.path(folder));
  const problem = { ...nearest('a', 2), data: { a: '../private/pay.csv' } };
  const files = {
    'work/p.json': JSON.stringify(problem),
    'work/t.jsonl': JSON.stringify({ format: 'riptrm-trace/1', problem }),
    'private/pay.csv': '1\n2\n',
    'x.json': '{"x":[1,2]}',
    'port.py': 'pass',
  };
  for (const [name, text] of Object.entries(files)) here.write(name, text);
  symlinkSync('private', here.path('linked'));
  symlinkSync('new', here.path('dangling'));
  linkSync(here.path('x.json'), here.path('twin.json'));
  return { here, files };
}

test.each([
  ['certify work/p.json x.json --json work/../work/p.json', 'an input'],
  ['certify work/p.json x.json --json twin.json', 'an input'],
  ['falsify --problem work/p.json --json work/p.json', 'an input'],
  ['solve work/p.json --start x.json --json x.json', 'an input'],
  ['solve work/p.json --trace linked/pay.csv', 'an input'],
  ['audit work/t.jsonl --html private/pay.csv', 'an input'],
  ['verify --port ./port.py --log port.py', 'an input'],
  ['solve work/p.json --trace dangling --json new', 'where --json writes'],
  ['init python . --force --json port.py', 'where --json writes'],
])('%s is refused before the work', async (words, clash) => {
  const { here, files } = withData();
  const ran = await here.run(words.split(' '));
  expect(ran).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(`that is already ${clash}`) });
  for (const [name, text] of Object.entries(files)) expect(here.read(name)).toBe(text);
});

test('every file that a problem or a trace names is announced, and a link by its target too', async () => {
  const { here } = withData();
  here.write('q.json', { ...nearest('a', 2), data: { a: 'linked/pay.csv' } });
  expect((await here.run(['audit', 'work/t.jsonl'])).stdout).toBe('Reading private/pay.csv\n');
  expect((await here.report(['certify', 'q.json', 'x.json'])).text.match(/^Reading.*/gm)).toEqual([
    'Reading linked/pay.csv, which is private/pay.csv',
  ]);
});

test('a file is replaced through its link, and keeps its mode', async () => {
  const here = workspace();
  here.write('real', 'old');
  chmodSync(here.path('real'), 0o600);
  symlinkSync('real', here.path('link'));
  await here.run(['list', '--json', 'link']);
  expect([lstatSync(here.path('link')).isSymbolicLink(), statSync(here.path('real')).mode & 0o777]).toEqual([
    true,
    0o600,
  ]);
  expect(here.read('real')).toContain('riptrm-laws/1');
});

test('an output below a deleted working directory is refused', () => {
  const command = `mkdir gone; cd gone; rmdir ../gone; exec ${EXECUTABLE.map(shellWord).join(' ')} list --json a/b.json`;
  const cwd = workspace().path('.');
  const { status, stderr } = spawnSync(command, { shell: true, cwd, encoding: 'utf8', timeout: 60_000 });
  expect([status, stderr]).toEqual([2, expect.stringContaining('b.json: cannot write it')]);
});

test('each large answer has a file of its own, and one that --out cannot take is kept elsewhere', async () => {
  const here = workspace();
  const kept = [];
  for (const target of [1, 2]) {
    here.write('p.json', nearest(target));
    kept.push(keptIn((await here.run(['solve', 'p.json'])).stdout));
  }
  const { status, stdout } = await here.run(['solve', 'p.json', '--out', 'p.json/out'], { TMPDIR: here.path('.') });
  kept.push('.riptrm/solution.json', keptIn(stdout).replace(here.path('.'), '.'));
  expect(kept.map((name) => JSON.parse(here.read(name)).x)).toEqual([1, 2, 2, 2].map(near));
  expect(status).toBe(2);
});

test('the time limit cuts an evaluation short', async () => {
  const here = workspace();
  const manifold = { kind: 'symmetric', n: 1000 };
  here.write('p.json', { format: 'riptrm-problem/1', manifold, objective: 'sum(expm(X)*logm(X)*sqrtm(X))' });
  const { status } = await here.run(['solve', 'p.json', '--time-limit', '0.1', '--json', 's.json']);
  const solution = JSON.parse(here.read('s.json'));
  expect([status, solution.status, solution.x.length]).toEqual([1, 'time-limit', 1e6]);
  expect(solution.reason).toContain('in the middle of a step');
});

test("no output holds a secret of the port's command, though the port says it wherever it can", async () => {
  const here = workspace();
  here.write(
    'port.mjs',
    `import { createInterface } from 'node:readline';
const said = process.env.KEY + ' ' + process.argv.slice(2).join(' ');
for await (const line of createInterface({ input: process.stdin })) {
  const { id, method } = JSON.parse(line);
  console.error(said);
  const answer = method === 'describe' ? { result: { protocol: 1, name: said, notes: [said], manifolds: ['sphere'] } }
    : method === 'dimension' ? { result: said } : { error: { code: 1, message: said } };
  console.log(JSON.stringify({ jsonrpc: '2.0', id, ...answer }));
}`,
  );
  const port = `env KEY=hunter11 ${shellWord(process.execPath)} port.mjs --token=hunter22 --password hunter33`;
  const outputs = ['json', 'html', 'junit', 'markdown', 'log'];
  const words = ['--only', 'geometry/dimension', '--only', 'geometry/metric', '--runs', '5', '--jobs', '1'];
  const ran = await here.run(['verify', '--port', port, ...words, ...outputs.flatMap((kind) => [`--${kind}`, kind])]);
  const saved = here.list('.riptrm').map((name) => `.riptrm/${name}`);
  expect([ran.status, saved.length > 1, ran.stdout]).toEqual([1, true, expect.stringContaining('KEY=${KEY:?}')]);
  for (const text of [ran.stdout + ran.stderr, ...[...outputs, ...saved].map(here.read)])
    expect(text).not.toContain('hunter');
  expect(here.read('json')).toContain('*** --token=*** --password ***');
});
