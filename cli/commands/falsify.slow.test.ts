import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { ASSUMPTION_NAMES } from '../../oracles/assumptions/index.ts';
import { scratchFolder } from '../../ports/testing/programs.ts';
import { packagePath } from '../../properties/package-path.ts';
import { assumptionCheckSchema } from '../../src/formats/assumption-check.ts';
import { auditCommand } from './checker.ts';
import { falsifyCommand } from './tools.ts';
import { replayCommand } from './checker.ts';

afterEach(() => {
  vi.restoreAllMocks();
  process.exitCode = undefined;
});

async function run(create, ...words) {
  const written = { stdout: '', stderr: '' };
  for (const stream of Object.keys(written))
    vi.spyOn(process[stream], 'write').mockImplementation((text) => Boolean((written[stream] += text)));
  process.exitCode = 0;
  await create()
    .exitOverride()
    .parseAsync([...words, '--json', '-', '--out', scratchFolder()], { from: 'user' });
  return { json: JSON.parse(written.stdout), text: written.stderr.replace(/\s+/g, ' '), status: process.exitCode };
}

test('a counterexample is explained, drawn, saved and replayed', async () => {
  const { json, text, status } = await run(falsifyCommand, 'licq', '--seed', '3');
  expect(json).toMatchObject({ format: 'riptrm-falsification/1', assumption: 'licq', found: true, seed: 3 });
  expect(status).toBe(0);
  for (const part of ['minimise', 'evidence', 'what fails', 'control', 'not a proof']) expect(text).toContain(part);
  expect(readFileSync(json.picture, 'utf8')).toMatch(
    /^<svg.*Case: the conclusion fails.*Control: the conclusion holds/s,
  );

  const replayed = await run(replayCommand, json.counterexample);
  expect(replayed.status).toBe(1);
  expect(replayed.json).toMatchObject({
    format: 'riptrm-report/1',
    results: [{ id: 'convergence/kkt', status: 'fail', counterexample: json.counterexample }],
  });
});

test('a search that finds nothing says how much it tried, and names no counterexample', async () => {
  const { json, text, status } = await run(falsifyCommand, 'lipschitz-hessian', '--tries', '4');
  expect([json.found, json.counterexample, json.tried, status]).toEqual([false, undefined, 4, 0]);
  expect(text).toMatch(/no conclusion was seen to fail.*4 cases/);
  expect((await run(replayCommand, json.example)).status).toBe(0);
});

test('--all reports on every assumption, and each picture has only finite coordinates', async () => {
  const { json } = await run(falsifyCommand, '--all', '--tries', '5');
  expect(json.results.map(({ assumption }) => assumption)).toEqual(ASSUMPTION_NAMES);
  for (const { picture } of json.results) expect(readFileSync(picture, 'utf8')).not.toMatch(/NaN|Infinity|undefined/);
});

test('--list names the 18 assumptions, and the gallery shows each', async () => {
  const { json } = await run(falsifyCommand, '--list');
  expect(json.assumptions).toHaveLength(18);
  const gallery = readFileSync(packagePath('docs', 'counterexamples.md'), 'utf8');
  for (const { name } of json.assumptions) {
    expect(gallery).toContain(`(counterexamples/${name}.svg)`);
    expect(existsSync(packagePath('docs', 'counterexamples', `${name}.svg`))).toBe(true);
  }
});

test.each([
  [['licz'], /did you mean "licq"/],
  [['retraction'], /expected one of .*second-order-retraction, .*retraction-distance,/],
  [['Cauchy_Decrease'], /did you mean "cauchy-decrease"/],
  [['assu:radialLCone'], /expected one of .*radial-lipschitz-gradient,/],
  [[], /give one of these/],
  [['licq', '--all'], /give one of these/],
])('%j is bad usage', async (words, message) => {
  await expect(run(falsifyCommand, ...words)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
  });
});

test('--module reports on a subject that hangs, errs and has markup for a name', async () => {
  const path = join(scratchFolder(), 'subject.mjs');
  writeFileSync(
    path,
    `export default {
      describe: () => ({ protocol: 1, name: '../<b>', manifolds: ['positive'], steps: ['exact'] }),
      retract: ({ x, v }) => x.map((xi, i) => xi + v[i]),
      step() { for (;;); },
      clip() { throw new Error('no clipping today'); },
    };`,
  );
  const { json, status } = await run(falsifyCommand, '--module', path, '--timeout', '3');
  const results = Object.fromEntries(assumptionCheckSchema.parse(json).results.map((each) => [each.assumption, each]));
  expect(status).toBe(0);
  expect(results).toMatchObject({
    'cauchy-decrease': { violated: null, reason: expect.stringMatching(/timed out/) },
    'bounded-duals': { violated: null, reason: expect.stringMatching(/no clipping today/) },
    'second-order-retraction': { violated: true, declared: false, where: ['positive'] },
  });
  const { picture, counterexample } = results['second-order-retraction'];
  expect(readFileSync(picture, 'utf8')).toMatch(/the retraction of \.\.\/(&lt;|&#60;)b/);
  expect(basename(counterexample)).toBe('second-order-retraction--b--seed-1.json');
});

test('a saved case of another version is refused', async () => {
  const path = join(scratchFolder(), 'later.json');
  writeFileSync(
    path,
    readFileSync(packagePath('fixtures', 'counterexamples', 'licq.json'), 'utf8').replace('case/1', 'case/2'),
  );
  await expect(run(replayCommand, path)).rejects.toThrow(/"format".*riptrm-assumption-case\/1/);
});

test('audit --assumptions gives its evidence, and does not blame a solver that kept the rules', async () => {
  const problem = {
    format: 'riptrm-problem/1',
    manifold: { kind: 'euclidean', n: 1 },
    objective: { polynomial: [[-1, 0]] },
    constraints: [],
  };
  const header = { format: 'riptrm-trace/1', problem, options: { step: 'tcg', maxRadius: 1 } };
  const records = Array.from({ length: 40 }, (_, k) => ({ mu: 0.1, radius: 1, x: [k], y: [], d: [1], trial: [k + 1] }));
  const path = join(scratchFolder(), 'run.jsonl');
  writeFileSync(path, [header, ...records].map((line) => JSON.stringify(line)).join('\n'));
  const { json, text, status } = await run(auditCommand, '--assumptions', path);
  expect(json.assumptions).toMatchObject([
    { assumption: 'bounded-objective', evidence: 'f goes from 0 to -39 in 40 iterations.' },
  ]);
  expect(text).toContain('appears to violate bounded-objective');
  expect(status).toBe(0);
  expect((await run(auditCommand, path)).json.assumptions).toBeUndefined();
});
