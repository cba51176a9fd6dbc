import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { scratchFolder } from '../ports/testing/programs.ts';
import { emit } from './output.ts';

test('a report is added to the summary of a GitHub step, and replaces any other file', () => {
  const folder = scratchFolder();
  vi.stubEnv('GITHUB_STEP_SUMMARY', `${folder}/./summary`);
  onTestFinished(vi.unstubAllEnvs);
  const texts = ['summary', 'report.md'].map((name) => {
    const path = join(folder, name);
    writeFileSync(path, 'Built');
    emit(path, '### One\n');
    emit(path, '### Two\n');
    return readFileSync(path, 'utf8');
  });
  expect(texts).toEqual(['Built\n\n### One\n\n\n### Two\n', '### Two\n']);
});
