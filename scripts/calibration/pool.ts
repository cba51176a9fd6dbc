import { fork, type ChildProcess } from 'node:child_process';
import { availableParallelism } from 'node:os';

export interface PoolOptions<Job, Result> {
  /** What stands for a job whose process died or ran out of time. Without it, that is an error. */
  readonly lost?: (job: Job) => Result;
  /** The time that a job has, from its start or from when it last reported progress. */
  readonly seconds?: number;
  /** Jobs for which this returns variables get a process of their own, with those in its environment. */
  readonly environment?: (job: Job) => Record<string, string> | undefined;
}

const PROGRESS = 'progress';

export const reportProgress = (): void => void process.send?.(PROGRESS);

function ask<Result>(child: ChildProcess, job: unknown, seconds = 3600): Promise<Result | undefined> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => child.kill('SIGKILL'), 1000 * seconds);
    const finish = (result?: Result): void => {
      clearTimeout(timer);
      child.removeAllListeners();
      resolve(result);
    };
    child.on('message', (message) => (message === PROGRESS ? timer.refresh() : finish(message as Result)));
    child.once('exit', () => finish());
    child.send({ job }, (error) => error && finish());
  });
}

/** Runs the jobs on all cores, in processes of the script at `worker`, which calls `serve`. */
export async function runJobs<Job, Result>(
  worker: string,
  jobs: readonly Job[],
  options: PoolOptions<Job, Result> = {},
): Promise<Result[]> {
  const results: Result[] = [];
  const start = (env = {}): ChildProcess =>
    fork(worker, { env: { ...process.env, ...env }, serialization: 'advanced' });
  let next = 0;
  async function drain(): Promise<void> {
    let shared: ChildProcess | undefined;
    while (next < jobs.length) {
      const index = next++;
      const env = options.environment?.(jobs[index]);
      const child = env ? start(env) : (shared ??= start());
      const result = await ask<Result>(child, jobs[index], options.seconds);
      if (env) child.kill();
      else if (result === undefined) shared = undefined;
      if (result === undefined && !options.lost) throw new Error(`the worker died on ${JSON.stringify(jobs[index])}`);
      results[index] = result ?? (options.lost?.(jobs[index]) as Result);
      if (process.stderr.isTTY) process.stderr.write(`\r${index + 1}/${jobs.length}\r`);
    }
    shared?.kill();
  }
  await Promise.all(Array.from({ length: availableParallelism() }, drain));
  return results;
}

/** The worker's side of `runJobs`. */
export function serve<Job>(work: (job: Job) => Promise<unknown>): void {
  process.on('message', async ({ job }: { job: Job }) => process.send?.(await work(job)));
  process.on('disconnect', () => process.exit());
}
