import { availableParallelism, totalmem } from 'node:os';
import { setFlagsFromString } from 'node:v8';
import { Worker } from 'node:worker_threads';
import type { Job } from '../../properties/runner/job.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { entryPoint, FROM_SOURCES } from '../entry-point.ts';
import { MEBIBYTE } from '../subject-flags.ts';
import type { VerifyFlags } from './flags.ts';
import { SharedState } from './shared-state.ts';

export interface ThreadData {
  readonly flags: VerifyFlags;
  /** Counted from 1. */
  readonly index: number;
  readonly buffer: SharedArrayBuffer;
}

export interface Call {
  readonly id: number;
  readonly method: 'start' | 'run' | 'retry' | 'shrink' | 'close';
  readonly args: unknown[];
}

export interface Reply {
  readonly id: number;
  readonly result?: unknown;
  readonly error?: unknown;
  /** An error loses its class on the way between threads. */
  readonly isInputError?: boolean;
}

/** What a thread and its copy of a port may be expected to take. */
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

function startWorker(workerData: ThreadData): Worker {
  const url = entryPoint('verify/thread');
  if (!FROM_SOURCES) return new Worker(url, { workerData });
  // A thread does not inherit the loader that reads TypeScript.
  const [tsx, thread] = [import.meta.resolve('tsx/esm/api'), url.href].map((href) => JSON.stringify(href));
  const code = `import(${tsx}).then(({ register }) => (register(), import(${thread})))`;
  return new Worker(code, { eval: true, execArgv: [], workerData });
}

function asError({ error, isInputError }: Reply): unknown {
  return isInputError ? Object.assign(new InputError('', ''), { message: (error as Error).message }) : error;
}

class Thread {
  readonly #worker: Worker;
  readonly #waiting = new Map<number, (reply: Reply) => void>();
  #calls = 0;
  #death?: unknown;

  constructor(workerData: ThreadData) {
    this.#worker = startWorker(workerData);
    this.#worker.on('message', (reply: Reply) => this.#waiting.get(reply.id)?.(reply));
    this.#worker.on('error', (error) => {
      this.#death = error;
      for (const [id, settle] of this.#waiting) settle({ id, error });
    });
  }

  async start(worksBackwards: boolean): Promise<Job> {
    return {
      worksBackwards,
      description: await this.call('start'),
      run: (...args) => this.call('run', ...args),
      retry: (...args) => this.call('retry', ...args),
      shrink: (...args) => this.call('shrink', ...args),
    };
  }

  async call<Result>(method: Call['method'], ...args: unknown[]): Promise<Result> {
    if (this.#death) throw this.#death;
    const id = this.#calls++;
    const reply = await new Promise<Reply>((resolve) => {
      this.#waiting.set(id, resolve);
      this.#worker.postMessage({ id, method, args } satisfies Call);
    });
    this.#waiting.delete(id);
    if ('error' in reply) throw asError(reply);
    return reply.result as Result;
  }

  /** Ends the thread's port, and with it any request that is waiting. */
  async closePort(): Promise<void> {
    await this.call('close').catch(() => undefined);
  }

  async end(): Promise<void> {
    await this.closePort();
    await this.#worker.terminate();
  }
}

/** Lends `use` some jobs, each in a thread with its own copy of the subject, and then ends them all. */
export async function withJobs<Result>(
  count: number,
  flags: VerifyFlags,
  interruption: AbortSignal,
  use: (jobs: Promise<Job>[]) => Promise<Result>,
): Promise<Result> {
  spareTheCompiler();
  const state = new SharedState();
  const threads = Array.from({ length: count }, (_, k) => new Thread({ flags, index: k + 1, buffer: state.buffer }));
  interruption.addEventListener('abort', () => {
    state.interrupt();
    for (const thread of threads) void thread.closePort();
  });
  // Threads that work from opposite ends compile less of the same code. A port, though, may use up its lost time, and
  // should do so on the basic laws, which come first.
  const isBuiltIn = flags.port === undefined && flags.module === undefined;
  const jobs = threads.map((thread, k) => thread.start(isBuiltIn && k % 2 === 1));
  // `use` may load other things before it looks at them.
  for (const job of jobs) job.catch(() => undefined);
  try {
    return await use(jobs);
  } finally {
    state.interrupt();
    await Promise.all(threads.map((thread) => thread.end()));
  }
}
