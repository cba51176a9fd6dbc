import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../ports/testing/programs.ts';
import { solutionSchema } from '../../src/formats/certificate.ts';
import { solveCommand } from '../commands/tools.ts';
import { readJsonFile } from '../input/text-file.ts';
import { runCommand } from '../../scripts/testing/cli/in-process.ts';

async function solved(problem, ...flags) {
  const folder = scratchFolder();
  const [path, json] = ['problem', 'solution'].map((name) => join(folder, `${name}.json`));
  writeFileSync(
    path,
    JSON.stringify({ format: 'riptrm-problem/1', manifold: { kind: 'euclidean', n: 1 }, ...problem }),
  );
  const { status } = await runCommand(solveCommand(), [path, '--json', json, ...flags]);
  return { ...solutionSchema.parse(readJsonFile(json)), exit: status };
}

test('a run that converges to the maximum on a short interval fails', async () => {
  const problem = { objective: '-1e8 * x^2', constraints: ['-1e-4 <= x <= 1e-4'], start: { x: [0] } };
  const { exit, x, certificate } = await solved(problem, '--step', 'tcg');
  expect([exit, x, certificate.kkt, certificate.weakSecondOrder]).toEqual([1, [0], true, false]);
});

test('no descent is claimed at the minimum of a root', async () => {
  const { x, certificate } = await solved({ objective: 'sqrt(x)', constraints: ['0 <= x <= 10'] });
  expect(x[0]).toBeLessThan(1e-12);
  expect([certificate.weakSecondOrder, certificate.direction]).toEqual([null, undefined]);
});
