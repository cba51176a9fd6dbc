import { Stopped } from '../subject/subject.ts';
import { sealOf, type Counterexample } from './counterexample.ts';
import { retry } from './retry.ts';
import { shrinkFailure, type ShrinkOrder } from './shrink.ts';
import { runTask, type Task } from './tasks.ts';
import { intercepted, type SubjectUnderTest } from './trial.ts';

/** One copy of a subject, given one piece of work at a time. All that passes is plain data, so it may be a thread. */
export interface Job extends ReturnType<typeof createJob> {
  /** Whether it takes its next work from the end of a batch. */
  worksBackwards?(): boolean;
}

export function createJob(underTest: SubjectUnderTest, interrupted: () => boolean) {
  /** Asks nothing after the deadline, and drops an answer that comes later: the subject may have been killed. */
  function until(deadline: number): SubjectUnderTest {
    function check(): void {
      if (interrupted() || Date.now() > deadline) throw new Stopped('the work was cut short');
    }
    return intercepted(underTest, async (_, params, ask) => {
      check();
      return ask(params).finally(check);
    });
  }
  return {
    description: underTest.description,
    run: (task: Task, deadline: number) => runTask(task, until(deadline)),
    /** Undefined if the case cannot be trusted. */
    async retry(saved: Counterexample) {
      if (saved.seal !== sealOf(saved, underTest.context)) return undefined;
      // Another release may have written a case that this one cannot read.
      return retry(saved, until(Infinity), 'a saved counterexample').catch(() => undefined);
    },
    shrink: (order: ShrinkOrder) => shrinkFailure(order, until(Infinity)),
  };
}

/** Has the jobs work through the batches until `stopped`. Each joins in once it has started, so none is waited for. */
export async function share<Item extends object>(
  jobs: readonly Promise<Job>[],
  batches: Iterable<readonly Item[]>,
  stopped: () => boolean,
  work: (job: Job, item: Item) => Promise<void>,
): Promise<void> {
  const [rest, batch, working] = [batches[Symbol.iterator](), [] as Item[], [] as Promise<void>[]];
  let isClosed = false;
  async function drain(job: Job): Promise<void> {
    while (!isClosed && !stopped()) {
      const item = job.worksBackwards?.() ? batch.pop() : batch.shift();
      if (item) await work(job, item);
      else {
        const next = rest.next();
        if (next.done) return;
        batch.push(...next.value);
      }
    }
  }
  // The first job to end has found no more work, or has met an error.
  await Promise.any(
    jobs.map(async (starting) => {
      const own = drain(await starting);
      working.push(own);
      await own.catch(() => undefined);
      isClosed = true;
    }),
  );
  await Promise.all(working);
}
