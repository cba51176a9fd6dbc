// The real executable, for end-to-end tests. Vitest bundles it before they start.
import { spawn, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { writeWhole } from '../../../cli/draft.ts';
import { scratchFolder } from '../../../ports/testing/programs.ts';
import { packagePath } from '../../../properties/package-path.ts';

/** The words that start it. Every test that starts it does so by these. */
export const EXECUTABLE = [process.execPath, packagePath('dist/cli/main.js')];

export const riptrm = (words: string[]) => spawnSync(EXECUTABLE[0], [EXECUTABLE[1], ...words], { encoding: 'utf8' });

export const SPHERE = packagePath('scripts/testing/cli/sphere-subject.ts');

/** An empty folder in which to run the executable. */
export function workspace() {
  const cwd = scratchFolder();
  const path = (name: string): string => join(cwd, name);

  function start(words: readonly string[], env: Record<string, string> = {}) {
    const child = spawn(EXECUTABLE[0], [EXECUTABLE[1], ...words], { cwd, env: { ...process.env, ...env } });
    onTestFinished(() => void child.kill('SIGKILL'));
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'] as const)
      child[name].setEncoding('utf8').on('data', (text: string) => (output[name] += text));
    const ended = new Promise<typeof output & { status: number | null }>((resolve) =>
      child.on('close', (status) => resolve({ status, ...output })),
    );
    return { child, ended };
  }

  const run = (words: readonly string[], env?: Record<string, string>) => start(words, env).ended;
  return {
    path,
    start,
    run,
    /** With `--json -`. Parsing fails if standard output holds anything else. */
    async report(words: readonly string[], env?: Record<string, string>) {
      const { status, stdout, stderr } = await run([...words, '--json', '-'], env);
      if (stdout === '') throw new Error(stderr);
      return { status, text: stderr, report: JSON.parse(stdout) };
    },
    read: (name: string): string => readFileSync(path(name), 'utf8'),
    write: (name: string, content: unknown): void =>
      writeWhole(path(name), typeof content === 'string' ? content : JSON.stringify(content)),
    list: (folder: string): string[] => (existsSync(path(folder)) ? readdirSync(path(folder)).sort() : []),
  };
}

export async function until(condition: () => boolean): Promise<void> {
  while (!condition()) await sleep(20);
}

export const failingIds = ({ results }: { results: { id: string; status: string }[] }): string[] =>
  results.filter(({ status }) => status === 'fail').map(({ id }) => id);
