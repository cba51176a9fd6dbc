import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { packagePath } from './package-path.ts';

const TOOLS = /^(src\/(solve|expressions|problems|experiments)|properties\/falsify)\//;

/** `comparisonSubject` loads a rival solver when it is first asked to solve. */
const ON_DEMAND = 'properties/subject/on-demand.ts';

function importsOf(file) {
  const text = readFileSync(packagePath(file), 'utf8').replace(/^(import|export) type \{[^;]*;/gm, '');
  const { importedFiles } = ts.preProcessFile(file === ON_DEMAND ? text.replaceAll('await import(', '(') : text);
  return importedFiles.flatMap(({ fileName }) => (fileName[0] === '.' ? posix.join(file, '..', fileName) : []));
}

/** Each import of a tool that running the entry can come to. */
function toolsLoadedBy(entry) {
  const [files, found] = [new Set([entry]), []];
  for (const file of files)
    for (const imported of importsOf(file))
      if (TOOLS.test(imported)) found.push(`${file} imports ${imported}`);
      else files.add(imported);
  return found;
}

test.each(['properties/vitest.ts', 'properties/index.ts', 'cli/verify/run-verify.ts', 'cli/verify/thread.ts'])(
  '%s loads nothing of solve, the expressions, falsify or the experiments',
  (entry) => expect(toolsLoadedBy(entry)).toEqual([]),
);

test('replay does load the expressions, and that is seen', () => {
  expect(toolsLoadedBy('properties/replay.ts')).not.toEqual([]);
});
