import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { packagePath } from '../../properties/package-path.ts';
import { PLANTS } from '../../scripts/calibration/assumptions/plants.ts';
import { searchHealthy, searchPlanted } from '../../scripts/calibration/assumptions/index.ts';
import { assumptionCheckSchema } from '../../src/formats/assumption-check.ts';
import { falsifyCommand } from '../commands/tools.ts';
import { replayCommand } from '../commands/checker.ts';
import { runCommand } from '../../scripts/testing/cli/in-process.ts';

const folder = mkdtempSync(join(tmpdir(), 'riptrm-'));
afterAll(() => rmSync(folder, { recursive: true }));

function written(objective, constraints) {
  const path = join(folder, 'problem.json');
  const manifold = { kind: 'euclidean', n: 2 };
  writeFileSync(path, JSON.stringify({ format: 'riptrm-problem/1', manifold, objective, constraints }));
  return path;
}

async function check(path, ...words) {
  const json = join(folder, 'check.json');
  const ran = await runCommand(falsifyCommand(), [...words, '--problem', path, '--out', folder, '--json', json]);
  return { ...ran, ...assumptionCheckSchema.parse(JSON.parse(readFileSync(json, 'utf8'))) };
}

test.each([
  ['licq', () => written('(x[0] - 2)^2 + x[1]^2', ['(1 - x[0])^3 >= x[1]', 'x >= 0'])],
  ['well-defined-on-quotient', () => packagePath('examples', 'rosenbrock.json')],
  ['strict-complementarity', () => packagePath('examples', 'gould-toint.json')],
  ['bounded-objective', () => packagePath('examples', 'gould-toint.json')],
  ['radial-lipschitz-hessian', () => written('sumsq(x) + abs(x[0] - 0.4)^2.5', ['x[1] >= -1'])],
])('a conclusion fails for want of %s, and fails again on replay', async (name, path) => {
  const { results, status } = await check(path(), name);
  const [{ conclusion, counterexample, picture }] = results;
  expect([status, conclusion.fails]).toEqual([undefined, true]);
  expect(readFileSync(picture, 'utf8')).toContain('the conclusion fails');
  expect((await runCommand(replayCommand(), [counterexample])).status).toBe(1);
});

test('two problems of one name keep a counterexample each', async () => {
  const saved = [];
  for (const centre of [2, 3, 2]) {
    const path = written(`(x[0] - ${centre})^2 + x[1]^2`, ['(1 - x[0])^3 >= x[1]', 'x >= 0']);
    saved.push((await check(path, 'licq')).results[0].counterexample);
  }
  expect(saved[2]).toBe(saved[0]);
  expect(saved.map((path) => /x\[0\] - (\d)/.exec(readFileSync(path, 'utf8'))[1])).toEqual(['2', '3', '2']);
});

test('dependent gradients that cost nothing are reported, with no case to replay', async () => {
  const [result] = (await check(written('sumsq(x + 1)', ['x >= 0', 'sum(x) >= 0']), 'licq', '--tries', '3')).results;
  expect(result).toMatchObject({ violated: true, point: [0, 0], conclusion: { fails: false } });
  expect(result.counterexample).toBeUndefined();
});

test('a budget ends the search, which says so and accuses nothing', async () => {
  const { results, incomplete } = await check(written('sumsq(x - 1)', ['x[1] >= x[0]^2 + 1']), '--budget', '0.5');
  expect(incomplete).toMatch(/budget/);
  expect(new Set(results.map(({ violated }) => violated))).toEqual(new Set([false, null]));
});

test('nothing is judged without a feasible point', async () => {
  const { results, status } = await check(written('x[0]', ['sumsq(x) <= -1']), 'licq');
  expect([status, results[0].violated, results[0].reason]).toEqual([2, null, expect.stringMatching(/no feasible/)]);
});

test('it leads with a start that cannot be found', async () => {
  const { output, start } = await check(written('sumsq(x - 1)', ['x >= 0', 'x[0] * x[1] <= 0']), '--tries', '2');
  expect(output).toMatch(/^No strictly feasible point was found, so the method cannot start/);
  expect(start.found).toBe(false);
});

test('it leads with the violations, and gives one line to the rest', async () => {
  const { output, results } = await check(written('sumsq(x + 1)', ['x >= 0', 'sum(x) >= 0']), '--tries', '3');
  const lines = output.split('\n');
  expect(lines[0]).toMatch(/ violates licq\.$/);
  const others = results.filter(({ violated }) => !violated);
  expect(others.filter(({ reason }) => reason)).toHaveLength(10);
  const mentioning = lines.filter((line) => others.some(({ assumption }) => line.includes(assumption)));
  expect(mentioning).toEqual([expect.stringMatching(/^These hold .*completeness.* not established: .*tried 3 starts/)]);
});

test('growth that no ray proves is not called a violation', async () => {
  const { output, status, results } = await check(written('-sum(x.^3)', ['x >= 0']), 'bounded-objective');
  expect([status, results[0].violated, results[0].counterexample]).toEqual([undefined, null, undefined]);
  expect(output).toMatch(/not found to violate bounded-objective\.[^]*bounded-objective: not established/);
});

test.each(['spd', 'positive', 'hyperbolic', 'fixed-rank'])('healthy problems on %s are not accused', (kind) => {
  const searches = [1, 2, 3].map((seed) => searchHealthy(kind, seed, 4));
  expect(searches.map(({ start, findings }) => [start.found, [...findings.keys()]])).toEqual(Array(3).fill([true, []]));
});

test('an assumption about a solver is refused', async () => {
  await expect(check(written('x[0]', []), 'cauchy-decrease')).rejects.toThrow(/is about a solver/);
});

test.each(PLANTS.filter(({ hasNoWitness }) => !hasNoWitness))('$name is found at a random place', (plant) => {
  expect([...searchPlanted(plant, 1, false).findings.keys()]).toEqual([plant.assumption]);
});
