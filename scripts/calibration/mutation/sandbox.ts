import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { serialize } from 'node:v8';
import { Instrumenter } from '@stryker-mutator/instrumenter';
import ts from 'typescript';
import { packagePath } from '../../../properties/package-path.ts';

export interface Mutant {
  readonly id: string;
  readonly file: string;
  readonly line: number;
  readonly original: string;
  readonly replacement: string;
}

const METHOD = /^src\/riptrm\//;
const ORACLES = /^oracles\/(?!.*\.test\.ts)/;
/** The unit tests that are about the oracles, and the replays of the gallery. */
const UNIT_TESTS =
  /^(oracles\/|properties\/(falsify|findings)\/|src\/solve\/trace)([^.]*|replay-case\.slow)\.test\.ts$/;
const STAND_IN = 'scripts/calibration/mutation/unit-tests.js';

const sourcesIn = (folder: string): string[] =>
  readdirSync(packagePath(folder), { recursive: true, encoding: 'utf8' })
    .map((name) => `${folder}/${name}`)
    .filter((file) => (file.endsWith('.test.ts') ? UNIT_TESTS.test(file) : file.endsWith('.ts')))
    .sort();

type Logger = ConstructorParameters<typeof Instrumenter>[0];
const SILENT = new Proxy({}, { get: () => () => false }) as Logger;

const oneLine = (code: string): string => code.replace(/\s+/g, ' ').trim();

/** Builds a copy of the suite in which StrykerJS has put every mutant behind a switch. */
export async function buildSandbox(caught?: readonly unknown[]): Promise<{ worker: string; mutants: Mutant[] }> {
  const root = packagePath('.stryker-tmp');
  const sources = new Map(
    [
      'src',
      'oracles',
      'properties',
      'ports',
      'cli',
      'scripts/calibration',
      'scripts/testing',
      'scripts/counterexamples',
    ]
      .flatMap(sourcesIn)
      .map((file) => [file, readFileSync(packagePath(file), 'utf8')]),
  );
  const chosen = [...sources]
    .filter(([name]) => (caught ? ORACLES : METHOD).test(name))
    .map(([name, content]) => ({ name, content, mutate: true }));
  const instrumented = await new Instrumenter(SILENT).instrument(chosen, {
    plugins: null,
    excludedMutations: [],
    ignorers: [],
  });
  const mutants = instrumented.mutants.map(({ id, fileName, location: { start, end }, replacement }): Mutant => {
    const lines = (sources.get(fileName) ?? '').split('\n').slice(start.line, end.line + 1);
    lines[lines.length - 1] = lines[lines.length - 1].slice(0, end.column);
    return {
      id,
      file: fileName,
      line: start.line + 1,
      original: oneLine(lines.join(' ').slice(start.column)),
      replacement: oneLine(replacement),
    };
  });

  rmSync(root, { recursive: true, force: true });
  for (const name of ['package.json', 'fixtures', 'examples', 'docs'])
    cpSync(packagePath(name), join(root, name), { recursive: true });
  const unitTests = [...sources.keys()].filter((file) => UNIT_TESTS.test(file));
  const mutated = chosen.map(({ name }) => name);
  if (caught) writeFileSync(join(root, 'oracle-tests.bin'), serialize({ caught, mutated, unitTests }));
  for (const { name, content } of instrumented.files) sources.set(name, content);
  const compilerOptions = {
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.ESNext,
    rewriteRelativeImportExtensions: true,
  };
  for (const [file, content] of sources) {
    const path = join(root, file.replace(/\.ts$/, '.js'));
    mkdirSync(dirname(path), { recursive: true });
    const standIn = `from '${pathToFileURL(join(root, STAND_IN))}'`;
    const source = UNIT_TESTS.test(file) ? content.replace("from 'vitest'", standIn) : content;
    writeFileSync(path, ts.transpileModule(source, { compilerOptions }).outputText);
  }
  return { worker: join(root, 'scripts/calibration/mutation/worker.js'), mutants };
}
