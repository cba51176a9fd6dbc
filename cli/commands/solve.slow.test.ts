import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { certifyBasis } from '../../oracles/certificate/certify.ts';
import { scratchFolder } from '../../ports/testing/programs.ts';
import { packagePath } from '../../properties/package-path.ts';
import { solutionSchema } from '../../src/formats/certificate.ts';
import { readJsonFile } from '../input/text-file.ts';
import { readProblemFile } from '../input/problem-file.ts';
import { runCommand } from '../../scripts/testing/cli/in-process.ts';
import { auditCommand } from './checker.ts';
import { certifyCommand, solveCommand } from './tools.ts';

function problemFile(problem) {
  const path = join(scratchFolder(), 'problem.json');
  writeFileSync(path, JSON.stringify({ format: 'riptrm-problem/1', ...problem }));
  return path;
}

async function solved(path, ...flags) {
  const folder = scratchFolder();
  const [json, trace] = [join(folder, 'solution.json'), join(folder, 'run.jsonl')];
  const run = await runCommand(solveCommand(), [path, '--json', json, '--trace', trace, ...flags]);
  const audit = async () => (await runCommand(auditCommand(), [trace, '--out', folder])).status;
  return { ...run, json, trace, audit, solution: solutionSchema.parse(readJsonFile(json)) };
}

test('a run on a level set is neither traced nor audited, and both say why', async () => {
  const path = packagePath('examples', 'balanced-cut.json');
  await expect(solved(path)).rejects.toThrow(/"X \* ones\(6\) == 0", entry \[0\] is an equality: .*leave out --trace/);
  const trace = join(scratchFolder(), 'run.jsonl');
  writeFileSync(trace, JSON.stringify({ format: 'riptrm-trace/1', problem: readJsonFile(path) }));
  await expect(runCommand(auditCommand(), [trace])).rejects.toThrow('which has only inequalities');
});

test.each([
  ['nonnegative-pca', [2, 3], true],
  ['polynomial', [0], true],
  ['stable-system', [1], true],
  ['gould-toint', [0, 1, 2, 3], false],
])('the example %s is solved, audited and certified again', async (name, active, secondOrder) => {
  const path = packagePath('examples', `${name}.json`);
  const { status, solution, json, audit } = await solved(path);
  expect(solution.certificate).toMatchObject({ weakSecondOrder: true, secondOrder, active });
  expect([status, await audit(), (await runCommand(certifyCommand(), [path, json])).status]).toEqual([0, 0, 0]);
});

test('a coordinate is printed however small it is beside the others', async () => {
  const objective = 'sumsq(x ./ [1e9, 1e-9] - 2)';
  const { output } = await solved(problemFile({ manifold: { kind: 'euclidean', n: 2 }, objective }));
  expect(output).toContain('x = (2000000000, 2e-9)');
});

test('the Rosenbrock example is solved and audited, but refused, because it depends on the basis', async () => {
  const { status, output, solution, audit } = await solved(packagePath('examples', 'rosenbrock.json'));
  expect([solution.status, await audit(), status]).toEqual(['converged', 0, 1]);
  expect(output).toContain('Not a function of the subspace');
});

test("the Rosenbrock example starts at the paper's values", () => {
  const { problem, start } = readProblemFile(packagePath('examples', 'rosenbrock.json'));
  const { objective, residual, minCurvature } = certifyBasis(problem, { x: start.x, y: Array(15).fill(1) });
  expect([objective, residual, minCurvature / 1e7]).toEqual([
    50000011,
    expect.closeTo(20000003.000001, 6),
    expect.closeTo(-2, 3),
  ]);
});

test('converging to a saddle is exit status 1', async () => {
  const path = problemFile({
    manifold: { kind: 'euclidean', n: 2 },
    objective: 'x[0] - x[1]^2',
    constraints: ['x[0] >= 0', 'x[1]^2 + x[0]^2 / 4 <= 1'],
    start: { x: [1, 0] },
  });
  const { status, solution } = await solved(path, '--step', 'tcg');
  expect([status, solution.status, solution.certificate.directionKind]).toEqual([1, 'converged', 'curvature']);
  expect((await solved(path)).solution.objective).toBeCloseTo(-1, 7);
});

test.each([
  ['unbounded', { kind: 'euclidean', n: 1 }, '-x', 'x >= 0'],
  ['unbounded', { kind: 'spd', n: 2 }, '-trace(X)', '1'],
  ['infeasible', { kind: 'sphere', n: 3 }, 'x[0]', 'x >= 0.7'],
])('an %s problem is named, with exit status 1', async (ending, manifold, objective, constraint) => {
  const { status, output, solution, trace } = await solved(
    problemFile({ manifold, objective, constraints: [constraint] }),
  );
  expect([status, solution.status, existsSync(trace)]).toEqual([1, ending, ending !== 'infeasible']);
  expect(solution.certificate.weakSecondOrder).not.toBe(true);
  expect(output).toContain(`Stopped (${ending})`);
});

test('equal bounds fix a variable, in a run that has no trace', async () => {
  const manifold = { kind: 'euclidean', n: 2 };
  const { status, output, solution, trace } = await solved(
    problemFile({ manifold, objective: 'sumsq(x - [3, 1])', constraints: ['[1, -5] <= x <= [1, 5]'] }),
  );
  expect([status, solution.x, existsSync(trace)]).toEqual([0, [1, expect.closeTo(1, 6)], false]);
  expect(output).toContain('No trace is written');
});

test.each(['SIGINT', 'SIGHUP'])('%s keeps the best point and a trace', async (signal) => {
  // Steepest descent needs far longer for this valley than the test waits.
  const path = problemFile({
    manifold: { kind: 'euclidean', n: 2 },
    objective: '1e8 * (x[1] - x[0]^2)^2 + (1 - x[0])^2',
    start: { x: [-1, 2] },
  });
  const folder = scratchFolder();
  const flags = [
    '--step',
    'cauchy',
    '--max-iterations',
    '1000000000',
    '--out',
    folder,
    '--trace',
    join(folder, 'run.jsonl'),
  ];
  const child = spawn(process.execPath, ['--import', 'tsx', 'cli/main.ts', 'solve', path, ...flags], {
    cwd: packagePath(),
    stdio: 'ignore',
  });
  const closed = once(child, 'close');
  try {
    await vi.waitUntil(() => readdirSync(folder).length > 0, { timeout: 120_000 });
  } finally {
    child.kill(signal);
  }
  expect(await closed).toEqual([1, null]);
  expect(readdirSync(folder).sort()).toEqual([
    expect.stringMatching(/^problem-solution-/),
    'run.jsonl',
    'solution.json',
  ]);
  const { status, objective } = readJsonFile(join(folder, 'solution.json'));
  expect([status, objective < 1e8]).toEqual(['interrupted', true]);
});

test('nonnegative PCA from files reaches its known optimum', async () => {
  // For Z = v·vᵀ it is the positive part of v, and the bounds at its seven negative entries are active.
  const v = Array.from({ length: 50 }, (_, i) => (i % 8 === 0 ? -0.1 : 0.1 + i / 100));
  const [Z, start] = ['Z.csv', 'start.csv'].map((name) => join(scratchFolder(), name));
  writeFileSync(Z, v.map((a) => v.map((b) => a * b).join(' ')).join('\n'));
  writeFileSync(start, v.map(() => Math.sqrt(1 / 50)).join('\n'));
  const path = problemFile({
    manifold: { kind: 'sphere', n: 50 },
    data: { Z },
    objective: "-x' * Z * x",
    constraints: ['x >= 0'],
    start: { x: start },
  });
  const { objective, certificate } = (await solved(path, '--polish')).solution;
  const least = -v.reduce((total, entry) => total + Math.max(0, entry) ** 2, 0);
  expect([objective, certificate.active.length, certificate.secondOrder]).toEqual([expect.closeTo(least, 11), 7, true]);
});
