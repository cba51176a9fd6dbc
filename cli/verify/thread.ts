// One job of `verify`: a thread with its own copy of the subject.
import { setTimeout as sleep } from 'node:timers/promises';
import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { createBirpc } from 'birpc';
import { DEFAULT_PORT_LIMITS } from '../../ports/limits.ts';
import type { Counterexample } from '../../properties/runner/counterexample.ts';
import { createJob, type Job } from '../../properties/runner/job.ts';
import type { ShrinkOrder } from '../../properties/runner/shrink.ts';
import type { Task } from '../../properties/runner/tasks.ts';
import { putUnderTest } from '../../properties/runner/trial.ts';
import type { Description } from '../../properties/subject/description.ts';
import { builtInSolver } from '../../properties/subject/on-demand.ts';
import { everyMethod, SubjectBreakdown, SubjectUnavailable, type Subject } from '../../properties/subject/subject.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { loadDefinitions } from '../input/definitions.ts';
import { STOP_SIGNALS } from '../interruption.ts';
import { openSubject, type SubjectFlags } from '../open-subject.ts';
import { openLog } from './log.ts';
import { SharedState } from './shared-state.ts';

export type JobFlags = SubjectFlags & { readonly log?: string };

export interface ThreadData {
  readonly flags: JobFlags;
  /** Counted from 1. */
  readonly index: number;
  readonly buffer: SharedArrayBuffer;
}

/** A batch system signals every process of a job. A port that dies of it has not crashed, so wait for our own signal. */
const SIGNAL_DELAY_MS = 500;

const { flags, index, buffer } = workerData as ThreadData;
const log = flags.log === undefined ? undefined : openLog(flags.log, index);
const state = new SharedState(buffer);

/** Each copy of a port has its own limit on lost time. This holds them to it together, where they lose time in turn. */
function sharingLostTime(port: Subject): Subject {
  const limit = flags.maxLostTime ?? DEFAULT_PORT_LIMITS.lostSeconds;
  const methods = everyMethod(async (method, params) => {
    if (state.lostSeconds >= limit)
      throw new SubjectUnavailable(`not asked: ${limit} s have been lost to crashes and time-outs`);
    const asked = Date.now();
    try {
      return await port[method]?.(params as never);
    } catch (error) {
      if (!(error instanceof SubjectBreakdown)) throw error;
      if (STOP_SIGNALS.some((signal) => signal === error.signal)) await sleep(SIGNAL_DELAY_MS);
      state.lose(asked);
      throw error;
    }
  });
  return { ...port, ...methods };
}

let port: Subject | undefined;
let job: Job;

const functions = {
  async start(): Promise<Description> {
    if (flags.define !== undefined) await loadDefinitions(flags.define);
    port = openSubject(flags, log?.transcript);
    const underTest = await putUnderTest(port ? sharingLostTime(port) : builtInSolver, flags.accuracy);
    job = createJob(underTest, () => state.interrupted);
    return job.description;
  },
  run: (task: Task, deadline: number) => job.run(task, deadline),
  retry: (saved: Counterexample) => job.retry(saved),
  shrink: (order: ShrinkOrder) => job.shrink(order),
  /** Ends the port, and with it any request that is waiting. */
  close: async () => port?.close?.(),
};

export type ThreadFunctions = typeof functions;

const parent = parentPort as MessagePort;
createBirpc(functions, {
  post: (message) => parent.postMessage(message),
  on: (listener) => void parent.on('message', listener),
  resolver:
    (_, call) =>
    (...args) =>
      Promise.resolve(call(...args)).finally(log?.check),
  // An error loses its class on the way between threads, and keeps its cause.
  onFunctionError: (error) => void (error instanceof InputError && (error.cause = InputError.name)),
});
