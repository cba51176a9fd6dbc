// The command, merge, JUnit, pytest and Vitest, each in its own process, on the same runs.
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { shellWord } from '../cli/shell.ts';
import { arbitraryMix, LAWS } from '../scripts/testing/cli/agreement.ts';
import { EXECUTABLE } from '../scripts/testing/cli/executable.ts';
import { packagePath } from '../properties/package-path.ts';
import { linkedProject } from '../scripts/package/project.ts';
import { pythonWith, scratchFolder } from './testing/programs.ts';

const MIXES = fc.sample(arbitraryMix, { seed: 1, numRuns: 14 });
const MODULE = packagePath('scripts/testing/cli/mortal-subject.ts');
const SERVE = [process.execPath, join(dirname(EXECUTABLE[1]), 'serve-module.js'), MODULE].map(shellWord).join(' ');

const matches = (text, pattern) => [...new Set([...text.matchAll(pattern)].map(([, part]) => part))].sort();
const findingsIn = (text) => matches(text, /(?:Finding \d+:|\d+\. FAIL) (geometry\S+ on \w+ \(\w+)/g);
const replaysIn = (text) => matches(text, /riptrm replay (\S+ --port)/g);

test('all show the same verdict, findings, severities and replay lines', () => {
  const folder = scratchFolder();
  const project = linkedProject(folder, EXECUTABLE);
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  /** Forgets a port's death, and the cases that were saved. */
  const reset = () =>
    ['grave', '.riptrm'].forEach((name) => rmSync(join(folder, name), { recursive: true, force: true }));
  const statuses = new Set();

  const shown = MIXES.map((mix) => {
    const { faults, diesAt, filter, budget, shards, failOn, knownFailures } = mix;
    const port = `FAULTS=${faults} DIES_AT=${diesAt} GRAVE=grave ${SERVE}`;
    const flags = ['--jobs', '1', '--shard', `1/${shards}`];
    if (budget) flags.push('--budget', String(budget));
    if (failOn) flags.push('--fail-on', failOn);
    project.write('known.json', JSON.stringify({ format: 'riptrm-known-failures/1', failures: knownFailures }));
    const words = ['--port', port, '--runs', '10', '--known-failures', 'known.json', ...flags];
    const line = [...words, ...filter.flatMap((law) => ['--only', law])].map(shellWord).join(' ');
    reset();
    const { status, stdout } = project.run(`riptrm verify ${line} --json report.json --junit junit.xml`);
    const findings = findingsIn(stdout);
    const replays = replaysIn(stdout.replace(/^\d+\. (known|fail) [^]*?\n\n/gm, ''));
    const expected = { isGreen: status === 0, findings, replays };
    const seen = (isGreen, text) => ({ isGreen, findings: findingsIn(text), replays: replaysIn(text) });
    statuses.add(status);

    const xml = read('junit.xml');
    expect(seen(/<testsuites [^>]*failures="0" errors="0"/.test(xml), xml), line).toEqual(expected);
    const merged = project.run('riptrm merge report.json');
    expect([merged.status, findingsIn(merged.stdout)], line).toEqual([shards > 1 ? status || 2 : status, findings]);

    const settings = `only=${JSON.stringify(LAWS)}, runs=10, known_failures="known.json", flags=${JSON.stringify(flags)}`;
    project.write(
      'test_port.py',
      `from riptrm_pytest import laws\ntest_laws = laws(${JSON.stringify(port)}, ${settings})`,
    );
    reset();
    const env = { ...process.env, PYTHONPATH: packagePath('ports/python'), RIPTRM: 'node_modules/.bin/riptrm' };
    const chosen = filter.map((law) => `test_port.py::test_laws[${law}]`);
    const pytest = spawnSync(pythonWith('pytest'), ['-B', '-m', 'pytest', '--color=no', ...chosen], {
      cwd: folder,
      env,
      encoding: 'utf8',
    });
    expect(seen(pytest.status === 0, pytest.stdout), line).toEqual(expected);
    return { isGreen: status === 0, findings };
  });
  expect(statuses).toEqual(new Set([0, 1, 2]));

  const suites = MIXES.map(({ faults, diesAt, budget, shards: count, failOn, knownFailures }, k) => {
    const options = { only: LAWS, runs: 10, budget, shard: { index: 1, count }, failOn, knownFailures };
    return `describe('mix ${k}', () => void testLaws(mortalSubject(${JSON.stringify(faults)}, ${diesAt}), ${JSON.stringify(options)}));`;
  });
  const imports = `import { testLaws } from 'riptrm/vitest'; import { describe } from 'vitest';
    import { mortalSubject } from ${JSON.stringify(packagePath('scripts/testing/cli/mortal-subject.ts'))};`;
  project.write('port.test.js', [imports, ...suites].join('\n'));
  const pattern = MIXES.flatMap(({ filter }, k) => filter.map((law) => `mix ${k} laws ${law}$`)).join('|');
  project.run(`vitest run --reporter=json --outputFile=out.json -t ${shellWord(pattern)}`);
  const [{ assertionResults }] = JSON.parse(read('out.json')).testResults;
  const inVitest = MIXES.map((_, k) => {
    const own = assertionResults.filter(({ ancestorTitles }) => ancestorTitles[0] === `mix ${k}`);
    const messages = own.flatMap(({ failureMessages }) => failureMessages);
    return { isGreen: own.every(({ status }) => status !== 'failed'), findings: findingsIn(messages.join('\n')) };
  });
  expect(inVitest).toEqual(shown);
});
