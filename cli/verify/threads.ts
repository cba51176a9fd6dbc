import { availableParallelism, totalmem } from 'node:os';
import { setFlagsFromString } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { createBirpc } from 'birpc';
import { packagePath } from '../../properties/package-path.ts';
import type { Job } from '../../properties/runner/job.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { MEBIBYTE } from '../../src/formats/limits.ts';
import { SharedState } from './shared-state.ts';
import type { JobFlags, ThreadData, ThreadFunctions } from './thread.ts';

/** What a thread and its copy of a port may be expected to take: `npm run bench -- verify` shows the thread's half. */
const MEMORY_PER_JOB = 250 * MEBIBYTE;

/** All cores, unless a container allows too little memory for that. */
export function defaultJobs(): number {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return Math.max(1, Math.min(availableParallelism(), Math.floor(memory / MEMORY_PER_JOB)));
}

/**
 * Each thread compiles the code for itself, and with V8's defaults that takes nearly as long as a default run's work.
 * So inline less, and leave alone what is only lukewarm. The second flag is gone after Node 20.
 */
function spareTheCompiler(): void {
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=100');
  if (process.versions.v8.startsWith('11.3.')) setFlagsFromString('--interrupt-budget=400000');
}

function startThread(workerData: ThreadData) {
  const worker = new Worker(packagePath('dist/cli/verify/thread.js'), { workerData });
  const rpc = createBirpc<ThreadFunctions>(
    {},
    {
      post: (message) => worker.postMessage(message),
      on: (listener) => void worker.on('message', listener),
      timeout: -1,
      onRequest: (_, send) =>
        send().catch((error: Error) => {
          throw error.cause === InputError.name ? Object.setPrototypeOf(error, InputError.prototype) : error;
        }),
    },
  );
  worker.on('error', rpc.$close);
  return { worker, rpc, closePort: () => rpc.close().catch(() => undefined) };
}

/** Lends `use` some jobs, each in a thread with its own copy of the subject, and then ends them all. */
export async function withJobs<Result>(
  count: number,
  flags: JobFlags,
  interruption: AbortSignal,
  use: (jobs: Promise<Job>[]) => Promise<Result>,
): Promise<Result> {
  spareTheCompiler();
  const state = new SharedState();
  const threads = Array.from({ length: count }, (_, k) => startThread({ flags, index: k + 1, buffer: state.buffer }));
  interruption.addEventListener('abort', () => {
    state.interrupt();
    for (const thread of threads) void thread.closePort();
  });
  const jobs = threads.map(async ({ rpc: { start, run, retry, shrink } }, k): Promise<Job> => {
    // Threads that work from opposite ends compile less of the same code. But if a port uses up its limit on lost time,
    // that should be on the basic laws, which come first.
    const worksBackwards = () => k % 2 === 1 && state.lostSeconds === 0;
    return { description: await start(), run, retry, shrink, worksBackwards };
  });
  // `use` may load other things before it looks at them.
  for (const job of jobs) job.catch(() => undefined);
  try {
    return await use(jobs);
  } finally {
    state.interrupt();
    await Promise.all(threads.map(({ worker, closePort }) => closePort().then(() => worker.terminate())));
  }
}
