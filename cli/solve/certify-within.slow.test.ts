import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { scratchFolder } from '../../ports/testing/programs.ts';
import { packagePath } from '../../properties/package-path.ts';
import { solutionSchema } from '../../src/formats/certificate.ts';
import { certifyCommand } from '../commands/tools.ts';
import { readJsonFile } from '../input/text-file.ts';
import { runCommand } from '../../scripts/testing/cli/in-process.ts';

/** It starts at its minimum, where 30,000 curvatures crowd towards zero: nothing to solve, and long to certify. */
function slowToCertify() {
  const folder = scratchFolder();
  const [problem, point, json] = ['problem', 'point', 'out'].map((name) => join(folder, `${name}.json`));
  const start = { x: Array(30_000).fill(0) };
  const manifold = { kind: 'euclidean', n: start.x.length };
  const objective = '1e6 * sumsq(diff(diff(x)))';
  writeFileSync(problem, JSON.stringify({ format: 'riptrm-problem/1', manifold, objective, start }));
  writeFileSync(point, JSON.stringify(start));
  return { problem, point, json };
}

test('certify stops at its time limit, and claims nothing of the curvature', async () => {
  const { problem, point, json } = slowToCertify();
  const { status } = await runCommand(certifyCommand(), [problem, point, '--time-limit', '0.5', '--json', json]);
  expect(status).toBe(2);
  expect(readJsonFile(json)).toMatchObject({ weakSecondOrder: null, reason: expect.stringContaining('has run out') });
});

test.each([
  ['SIGINT', [0, null], 'the certificate was interrupted'],
  ['SIGKILL', [null, 'SIGKILL'], 'before the certificate was made'],
])('%s during the certificate leaves the answer whole', async (signal, ending, reason) => {
  const { problem, json } = slowToCertify();
  const args = ['--import', 'tsx', 'cli/main.ts', 'solve', problem, '--step', 'tcg', '--json', json];
  const child = spawn(process.execPath, args, { cwd: packagePath(), stdio: 'ignore' });
  const closed = once(child, 'close');
  try {
    await vi.waitUntil(() => existsSync(json), { timeout: 120_000 });
    await new Promise((resume) => setTimeout(resume, 1000));
  } finally {
    child.kill(signal);
  }
  expect(await closed).toEqual(ending);
  const { status, x, certificate } = solutionSchema.parse(readJsonFile(json));
  expect([status, x.length, certificate.weakSecondOrder]).toEqual(['converged', 30_000, null]);
  expect(certificate.reason).toContain(reason);
});
