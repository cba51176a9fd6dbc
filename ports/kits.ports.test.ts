import { execSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { verify } from '../properties/runner/verify.ts';
import { NotImplemented } from '../properties/subject/subject.ts';
import { completeOptions } from '../src/riptrm/options.ts';
import { openPort } from './process-subject.ts';
import { JULIA, OCTAVE, portFile, python, scratchFolder } from './testing/programs.ts';

const MATRIX = { kind: 'euclidean', n: 2, p: 3 };
const NESTED = { kind: 'product', factors: [{ kind: 'product', factors: [{ kind: 'euclidean', n: 1 }] }, MATRIX] };
const problemOn = (manifold, objective, ...constraints) => ({
  format: 'riptrm-problem/1',
  name: '@@ "x[1]": 2',
  manifold,
  objective: { polynomial: objective },
  constraints: constraints.map((polynomial) => ({ polynomial })),
});

const KITS = [
  ['Python', `PYTHONPATH=${portFile('python')} ${python()} ${portFile('testing/mirror_port.py')}`],
  ['Octave', `${OCTAVE} --path ${portFile('octave')} ${portFile('testing/mirror_port.m')}`],
  ['Julia', `${JULIA} ${portFile('testing/mirror_port.jl')}`],
];
const MODULE_SERVER = `npx tsx ${portFile('../cli/serve-module.ts')} ${portFile('../scripts/testing/cli/sphere-subject.ts')}`;

test.each([...KITS, ['TypeScript', MODULE_SERVER]])('%s answers what is no request as JSON-RPC says', (_, command) => {
  const describing = '{"jsonrpc":"2.0","id":"a","method":"describe"}';
  const unreadable = [
    'hello',
    '{"id":1,',
    '{"id":1-2,"method":"describe"}',
    '{"id":1,"method":"step","params":[1,,2]}',
  ];
  const invalid = ['7', 'null', '[]', '{}', '"text"', '{"id":1,"method":2}', `[${describing}]`];
  const input = `${[...unreadable, ...invalid, describing].join('\n')}\n`;
  const responses = execSync(command, { input, encoding: 'utf8', stdio: 'pipe' })
    .match(/^{.*/gm)
    .map((line) => JSON.parse(line));
  expect(responses.map(({ id, error }) => [id, error?.code])).toEqual([
    ...unreadable.map(() => [null, -32700]),
    ...invalid.map(() => [null, -32600]),
    ['a', undefined],
  ]);
});

describe.each(KITS)('the %s kit', (_, command) => {
  const port = openPort(command);
  afterAll(() => port.close());
  const x = [1, 2, 3, 4, 5, 6];

  test('describes what it was given', async () => {
    const { manifolds, steps } = await port.describe();
    expect([...manifolds, ...steps.toSorted()]).toEqual(['euclidean', 'product', 'exact', 'tcg']);
  });

  test('keeps every bit of a double, while the port prints', async () => {
    const anyDouble = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
    const ordinary = fc.integer().map((k) => Math.sin(k));
    const a = fc.sample(fc.oneof(anyDouble, ordinary), { seed: 1, numRuns: 5000 });
    expect(await port.project({ manifold: { kind: 'euclidean', n: 100, p: 50 }, x: a, a })).toEqual(a);
  });

  test('reads matrices row by row, also in products', async () => {
    expect(await port.inner({ manifold: MATRIX, x, u: x, v: x })).toBe(2);
    const manifold = { kind: 'product', factors: [MATRIX, { ...MATRIX, n: 3, p: 2 }] };
    const both = [...x, ...x.map((value) => 10 * value)];
    expect(await port.inner({ manifold, x: both, u: both, v: both })).toBe(22);
    expect(await port.project({ manifold: NESTED, x: [0, ...x], a: [7, ...x] })).toEqual([7, ...x]);
  });

  test('passes on numbers that are not finite, and refuses complex ones', async () => {
    const manifold = { kind: 'euclidean', n: 3 };
    expect(await port.exp({ manifold, x: [0, 1, -1], v: [0, 0, 0] })).toEqual([NaN, Infinity, -Infinity]);
    await expect(port.log({ manifold: MATRIX, x, z: x })).rejects.toThrow(/expected real numbers/);
  });

  test('tells what is missing from what fails', async () => {
    const subproblem = { H: [[1]], c: [1], radius: 1 };
    await expect(port.retract({ manifold: NESTED, x: [0, ...x], v: [0, ...x] })).rejects.toThrow(NotImplemented);
    await expect(port.dimension({ manifold: { kind: 'fixed-rank', n: 2, p: 2, rank: 1 } })).rejects.toThrow(
      NotImplemented,
    );
    await expect(port.step({ solver: 'exact', ...subproblem })).rejects.toThrow(NotImplemented);
    await expect(port.step({ solver: 'tcg', ...subproblem })).rejects.toThrow(/-32000: .*a "quoted" cause/);
    await expect.poll(() => port.logTail()).toMatch(/in tcg/);
  });

  test('differentiates polynomials', async () => {
    // 2·x1²·x3 − x0 + 5, along d = e1 + e3.
    const problem = problemOn(MATRIX, [[2, 1, 3, 1], [-1, 0], [5]], [], [[3]], [[1, 5]]);
    expect(await port.barrier({ problem, x, y: [1, 1, 1], mu: 1, d: [0, 1, 0, 1, 0, 0] })).toEqual({
      merit: 36,
      c: [-1, 32, 0, 8, 0, 0],
      Hd: [0, 24, 0, 8, 0, 0],
      dy: [0, 3, 6],
    });
  });

  test.each([0, 1, 2])('returns a trace of %i records, each as it was when recorded', async (maxIterations) => {
    const options = completeOptions({ maxIterations }, 1);
    const { trace, ...result } = await port.solve({ problem: problemOn(MATRIX, []), x, y: [], options });
    const after = (steps) => x.map((value) => value + steps);
    const record = (_, k) => ({ mu: 0.1, radius: 1e20, x: after(k), y: [], d: after(k), trial: after(k) });
    expect(result).toEqual({ x: after(maxIterations), y: [], status: 'limit' });
    expect(trace).toEqual(maxIterations ? Array.from({ length: maxIterations }, record) : undefined);
  });
});

test.each([
  [
    'Python',
    'port.py',
    `from riptrm_kit import serve
serve("kit", {"sphere": lambda n: {"dimension": lambda: n - 1, "dist": abs}}, precision="single", instances=[{"kind": "sphere", "n": 3}])`,
    (path) => `PYTHONPATH=${portFile('python')} ${python()} ${path}`,
  ],
  [
    'Octave',
    'port.m',
    `port = struct('name', 'kit', 'precision', 'single');
port.manifolds.sphere = @(n) struct('dimension', @() n - 1, 'dist', @abs);
port.instances = {struct('kind', 'sphere', 'n', 3)};
riptrm.serve(port);`,
    (path) => `${OCTAVE} --path ${portFile('octave')} ${path}`,
  ],
])(
  'the %s kit declares its precision and instances, and a misspelt function is named',
  async (_, name, text, command) => {
    const path = join(scratchFolder(), name);
    writeFileSync(path, text);
    const port = openPort(command(path));
    onTestFinished(() => port.close());
    expect(await port.describe()).toMatchObject({ precision: 'single', instances: [{ kind: 'sphere', n: 3 }] });
    const { warnings, accuracy } = await verify(port, { only: ['geometry/dimension'], runs: 2 });
    expect([accuracy, warnings]).toEqual([1e-6, [expect.stringMatching(/"dist".*sphere.*"distance"/)]]);
  },
);
