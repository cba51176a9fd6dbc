// Runs the examples in the pages on users' own problems.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { certify } from '../oracles/index.ts';
import { scratchFolder } from '../ports/testing/programs.ts';
import { packagePath } from '../properties/package-path.ts';
import { FUNCTIONS } from '../src/expressions/functions.ts';
import { grouped, LIMITS } from '../src/formats/limits.ts';
import { defineProblem, solve } from '../src/index.ts';
import { COMMANDS } from './commands/index.ts';
import { readProblemFile } from './input/problem-file.ts';
import { runCommand } from '../scripts/testing/cli/in-process.ts';

const page = (name) => readFileSync(packagePath('docs', `${name}.md`), 'utf8');
const blocks = (name, language) =>
  [...page(name).matchAll(new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``, 'g'))].map(([, text]) => text);
const block = (name, language) => blocks(name, language)[0];

test.each(['own-problems', 'certificates'])('the commands of %s print what the page shows', async (name) => {
  const folder = scratchFolder();
  cpSync(packagePath('examples'), join(folder, 'examples'), { recursive: true });
  writeFileSync(join(folder, 'problem.json'), block('own-problems', 'json'));
  writeFileSync(join(folder, 'point.json'), /`(\{.*\})` in `point.json`/.exec(page('own-problems'))[1]);
  for (const session of blocks(name, 'console').join('').split('$ riptrm ').slice(1)) {
    const [line, ...shown] = session.trimEnd().split('\n');
    const [verb, ...words] = line.split(' ').map((word) => (word.includes('.json') ? join(folder, word) : word));
    const command = COMMANDS.map((create) => create()).find((command) => command.name() === verb);
    const { output, status } = await runCommand(command, [...words, '--out', folder]);
    expect(status).toBe(0);
    expect(output.split('\n')).toEqual(expect.arrayContaining(shown));
  }
});

test('the TypeScript example meets its own assertions', async () => {
  const path = join(scratchFolder(), 'example.ts');
  const local = (folder) => JSON.stringify(packagePath(folder, 'index.ts'));
  writeFileSync(
    path,
    block('own-problems', 'ts').replace("'riptrm'", local('src')).replace("'riptrm/oracles'", local('oracles')),
  );
  await expect(import(path)).resolves.toBeDefined();
});

test('each expression has the value shown, and every function is listed', () => {
  const rows = [...page('expressions').matchAll(/\| `([^`]+)` +\| ([-\d. ]+?) +\|$/gm)];
  expect(rows.length).toBeGreaterThan(20);
  for (const [, text, values] of rows) {
    const manifold = { kind: 'euclidean', n: 3 };
    const problem = defineProblem({
      manifold,
      data: {
        A: [
          [2, 1],
          [0, 4],
        ],
      },
      objective: '0',
      constraints: [text],
    });
    const expected = values.split(' ').map((value) => expect.closeTo(Number(value), 12));
    expect([...problem.evaluate(Float64Array.of(1, 2, 3)).constraints], text).toEqual(expected);
  }
  for (const name of Object.keys(FUNCTIONS)) expect(page('expressions')).toContain(`\`${name}\``);
});

// The least values are known in closed form.
test.each([
  ['max-cut', -2.5 * (1 + Math.cos(Math.PI / 5))],
  ['dominant-subspace', -4 - Math.sqrt(5)],
  ['karcher-mean', 4 * Math.log((3 + Math.sqrt(5)) / 2) ** 2],
  ['synchronisation', 12 * (1 - Math.cos(0.1))],
])('the example %s has the objective shown, and is solved', async (name, least) => {
  const path = packagePath('examples', `${name}.json`);
  expect(page('expressions')).toContain(`\`${JSON.parse(readFileSync(path, 'utf8')).objective}\``);
  const { problem, start } = readProblemFile(path);
  const { status, x } = await solve(problem, { start });
  expect([status, problem.evaluate(Float64Array.from(x)).objective]).toEqual(['converged', expect.closeTo(least, 10)]);
  expect(certify(problem, { x }).weakSecondOrder).toBe(true);
});

test('every limit is stated', () => {
  const { bytes, ...counts } = LIMITS;
  for (const limit of [`${bytes / 2 ** 20} MiB`, ...Object.values(counts).map(grouped)])
    expect(page('files')).toContain(`| ${limit} `);
});
