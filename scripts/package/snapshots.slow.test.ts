import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packagePath } from '../../properties/package-path.ts';
import { entryPoints } from './project.ts';
import { snapshotPath, SNAPSHOTS } from './snapshots.ts';

const ADVICE =
  'Run npm run snapshots. If the change breaks what the manual shows, give the upgrade step in CHANGELOG.md';

test.each(Object.keys(SNAPSHOTS))('the public surface is as %s records it', (name) => {
  expect(SNAPSHOTS[name](), ADVICE).toBe(readFileSync(snapshotPath(name), 'utf8'));
});

test.each(Object.entries(entryPoints()))('every value that %s exports is in the manual', async (_, file) => {
  const pages = readdirSync(packagePath('docs')).filter((name) => name.endsWith('.md') && name !== 'architecture.md');
  const manual = pages.map((name) => readFileSync(packagePath('docs', name), 'utf8')).join('\n');
  const names = Object.keys(await import(packagePath(file)));
  expect(names.length).toBeGreaterThan(0);
  expect(names.filter((name) => !new RegExp(`\\b${name}\\b`).test(manual))).toEqual([]);
});
