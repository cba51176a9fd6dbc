import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EXECUTABLE } from '../testing/cli/executable.ts';
import { scratchFolder } from '../../ports/testing/programs.ts';
import { builtIn } from '../../properties/subject/built-in.ts';
import { packagePath } from '../../properties/package-path.ts';
import { putUnderTest, tryCase } from '../../properties/runner/trial.ts';
import { linkedProject } from '../package/project.ts';
import { blocksOf } from './blocks.ts';

const NUMBER = /\d[\d.e-]*/g;

/** A line of output as a page shows it: any spacing, and … for anything. */
const pattern = (line) =>
  new RegExp(
    line
      .trim()
      .replace(/[^\w\s…]/g, '\\$&')
      .replace(/\s+/g, '\\s+')
      .replaceAll('…', '.*'),
  );

// A titled block is a file. A command must succeed, or end as its comment says. A text block is output of the last one.
// So is a log block, whose numbers depend on which case the generators happen to find.
test.each([
  'typescript.md',
  'verdicts.md',
  'formats.md',
  'laws.md',
  'experiments.md',
  'comparing.md',
  'testing-a-solver.md',
  'own-manifolds.md',
  'problem-assumptions.md',
  'solver-assumptions.md',
])('the examples in %s do what it says', (page) => {
  const project = linkedProject(scratchFolder(), EXECUTABLE);
  let output;
  for (const { language, title, text } of blocksOf(page)) {
    const lines = text.trim().split('\n');
    if (title) project.write(title, text);
    else if (language === 'text') for (const line of lines) expect(output).toMatch(pattern(line));
    else if (language === 'log') for (const line of lines) expect(output).toMatch(pattern(line.replace(NUMBER, '…')));
    else {
      expect(language, 'a block that is neither a file, commands nor output').toBe('sh');
      for (const command of lines) {
        const run = project.run(command);
        output = run.output;
        expect(run.status, `${command}\n${output}`).toBe(Number(/# exit status (\d)/.exec(command)?.[1] ?? 0));
      }
    }
  }
  expect(output).toBeDefined();
});

test('the law in architecture.md passes the built-in solver, and fails a faulty one', async () => {
  const [{ title, text }] = blocksOf('architecture.md');
  const path = join(scratchFolder(), 'example.ts');
  writeFileSync(
    path,
    text.replace(/from '(\..*)'/g, (_, module) => `from ${JSON.stringify(packagePath(dirname(title), module))}`),
  );
  const { default: law } = await import(path);
  async function outcomes(subject) {
    const underTest = await putUnderTest(subject);
    const cases = fc.sample(law.probe.cases('product', underTest.context), { seed: 1, numRuns: 40 });
    const trials = await Promise.all(cases.map((testCase) => tryCase([law], testCase, underTest)));
    return new Set(trials.map(({ verdicts }) => verdicts[0].outcome));
  }
  expect(await outcomes(builtIn)).toEqual(new Set(['pass']));
  expect(await outcomes({ ...builtIn, project: ({ a }) => a })).toContain('fail');
});

test("the README's property fails with the case that it shows", () => {
  const [project, blocks] = [linkedProject(scratchFolder(), EXECUTABLE), blocksOf('../README.md')];
  const [{ title, text }, command, shown] = blocks.slice(blocks.findIndex((block) => block.title === 'property.ts'));
  project.write(title, text);
  expect(project.run(command.text).output).toBe(shown.text);
});
