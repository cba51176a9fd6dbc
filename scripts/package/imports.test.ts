import { readFileSync } from 'node:fs';
import { dirname, join, normalize } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { packagePath } from '../../properties/package-path.ts';
import { entryPoints } from './project.ts';

/** Everything that a module can come to load, whether at once, on demand or for types. */
function reachedFrom(entry) {
  const files = new Set([normalize(entry)]);
  const packages = new Set();
  for (const file of files) {
    for (const { fileName } of ts.preProcessFile(readFileSync(packagePath(file), 'utf8')).importedFiles) {
      if (fileName.startsWith('.')) files.add(join(dirname(file), fileName));
      else packages.add(/^(@[^/]+\/)?[^/:]+/.exec(fileName)[0]);
    }
  }
  return {
    folders: [...new Set([...files].map((file) => file.split(/[/\\]/)[0]))].sort(),
    packages: [...packages].sort(),
  };
}

const entries = entryPoints();

test('importing the solver loads no command-line, plotting or testing code, and nothing of Node', () => {
  expect(reachedFrom(entries['.'])).toEqual({
    folders: ['src'],
    packages: ['fastest-levenshtein', 'ml-matrix', 'pure-rand', 'zod'],
  });
});

test('the oracles load no generator and nothing of Node', () => {
  const { folders, packages } = reachedFrom(entries['./oracles']);
  expect(folders).toEqual(['oracles', 'src']);
  expect(reachedFrom(entries['.']).packages).toEqual(expect.arrayContaining(packages));
});

test.each([...Object.values(entries), 'cli/main.ts'])('%s loads only what an installation has', (entry) => {
  const manifest = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
  // npm installs a peer too, unless it is optional.
  const peers = Object.entries(manifest.peerDependencies).filter(
    ([name]) => !manifest.peerDependenciesMeta[name]?.optional,
  );
  const dependencies = { ...manifest.dependencies, ...Object.fromEntries(peers) };
  const undeclared = reachedFrom(entry).packages.filter((name) => name !== 'node' && !(name in dependencies));
  expect(undeclared).toEqual(entry === entries['./vitest'] ? ['vitest'] : []);
});
