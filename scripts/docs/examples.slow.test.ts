import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EXECUTABLE } from '../testing/cli/executable.ts';
import { scratchFolder } from '../../ports/testing/programs.ts';
import { builtIn } from '../../properties/subject/built-in.ts';
import { packagePath } from '../../properties/package-path.ts';
import { putUnderTest, tryCase } from '../../properties/runner/trial.ts';
import { linkedProject } from '../package/project.ts';
import { blocksOf, pattern } from './blocks.ts';

const NUMBER = /\d[\d.e-]*/g;

/** Their examples run in ports/docs.ports.test.ts, in cli/own-problems-docs.test.ts, or below. */
const ELSEWHERE = ['protocol.md', 'validating-a-port.md', 'own-problems.md', 'certificates.md', 'architecture.md'];
const PAGES = ['../README.md', ...readdirSync(packagePath('docs'))].filter(
  (name) =>
    name.endsWith('.md') && !ELSEWHERE.includes(name) && blocksOf(name).some(({ language }) => language === 'sh'),
);

// A titled block is a file. A command must succeed, or end as its comment says. A text block is output of the last one.
// So is a log block, whose numbers depend on which case the generators happen to find.
test.each(PAGES)('the examples in %s do what it says', (page) => {
  const project = linkedProject(scratchFolder(), EXECUTABLE);
  let output;
  for (const { language, title, text } of blocksOf(page)) {
    const lines = text.trim().split('\n');
    if (title) project.write(title, text);
    else if (language === 'text') for (const line of lines) expect(output).toMatch(pattern(line));
    else if (language === 'log') for (const line of lines) expect(output).toMatch(pattern(line.replace(NUMBER, '…')));
    // The README's session with SciPy runs with the ports' tests, and its npm commands in test:package and .ci/run.
    else if (!(page === '../README.md' && language === 'console')) {
      expect(language, 'a block that is neither a file, commands nor output').toBe('sh');
      for (const command of lines.filter((line) => !line.startsWith('npm '))) {
        const run = project.run(command.replace(/^npx /, ''));
        output = run.output;
        expect(run.status, `${command}\n${output}`).toBe(Number(/# exit status (\d)/.exec(command)?.[1] ?? 0));
      }
    }
  }
  expect(output).toBeDefined();
});

test('the workflow in ci.md verifies a subject, and adds to the summary', () => {
  const [folder, [workflow]] = [scratchFolder(), blocksOf('ci.md')];
  const project = linkedProject(folder, EXECUTABLE);
  project.write('subject.ts', blocksOf('typescript.md')[0].text);
  project.write('summary.md', 'An earlier step.\n');
  const [, command] = /run: npx (.*)/.exec(workflow.text);
  const { status, output } = project.run(`export GITHUB_RUN_NUMBER=7 GITHUB_STEP_SUMMARY=summary.md; ${command}`);
  expect(status, output).toBe(0);
  expect(readFileSync(join(folder, 'summary.md'), 'utf8')).toMatch(/^An earlier step[^]*flat space/);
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
