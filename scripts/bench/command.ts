import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { JudgedRun } from '../../cli/experiment/table.ts';
import { packagePath } from '../../properties/package-path.ts';

/** Loaded into the measured process, to write its peak memory and CPU time to descriptor 3 as it exits. */
const REPORTER = `data:text/javascript,${encodeURIComponent(`
  import { writeSync } from 'node:fs';
  import { isMainThread } from 'node:worker_threads';
  if (isMainThread) process.on('exit', () => writeSync(3, JSON.stringify(process.resourceUsage())));
`)}`;

export interface Measured<Result> {
  readonly result: Result;
  readonly seconds: number;
  readonly megabytes: number;
}

/** Runs the built command line in a fresh process, and returns its JSON with what it cost. */
export function measure<Result>(...args: string[]): Measured<Result> {
  const out = mkdtempSync(join(tmpdir(), 'riptrm-bench-'));
  const main = packagePath('dist', 'cli', 'main.js');
  const began = performance.now();
  const { status, output } = spawnSync(
    process.execPath,
    ['--import', REPORTER, main, ...args, '--json', '-', '--out', out],
    {
      stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    },
  );
  const seconds = (performance.now() - began) / 1000;
  rmSync(out, { recursive: true });
  const [, json, log, usage] = output.map((text) => text ?? '');
  if (status !== 0) throw new Error(`riptrm ${args.join(' ')} exited with status ${status}:\n${log.slice(-2000)}`);
  const { maxRSS } = JSON.parse(usage) as NodeJS.ResourceUsage;
  return {
    result: JSON.parse(json) as Result,
    seconds,
    megabytes: maxRSS / 1024,
  };
}

/** `riptrm experiment`, on the folder of that name under `data` if there is one. */
export const experiment = (name: string, data: string | undefined, ...flags: string[]) =>
  measure<{ runs: JudgedRun[] }>('experiment', name, ...(data ? ['--data', join(data, name)] : []), ...flags);
