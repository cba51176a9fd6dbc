import type { CheckedSubject } from '../subject/checked.ts';
import { METHOD_NAMES, SubjectUnavailable, type Description } from '../subject/subject.ts';
import { sealOf, type Counterexample } from './counterexample.ts';
import { retry } from './retry.ts';
import { shrinkFailure, type ShrinkOrder } from './shrink.ts';
import type { Failure, Totals } from './tally.ts';
import { runTask, type Task } from './tasks.ts';
import type { SubjectUnderTest } from './trial.ts';

/** One copy of a subject, given one piece of work at a time. All that passes is plain data, so it may be a thread. */
export interface Job {
  readonly description: Description;
  /** It takes its work from the end of each round. */
  readonly worksBackwards?: boolean;
  /** `cut`: the deadline or an interruption came before the last case. */
  run(task: Task, deadline: number): Promise<{ tallied: Totals; cut: boolean }>;
  /** Undefined if the case cannot be trusted. */
  retry(saved: Counterexample): Promise<Totals | undefined>;
  shrink(order: ShrinkOrder): Promise<Failure>;
}

const CUT = 'the work was cut short';

/** Asks nothing once `stopped`, and drops an answer that comes later: the subject may have been killed meanwhile. */
function stoppable(underTest: SubjectUnderTest, stopped: () => boolean): SubjectUnderTest {
  const check = (): void => {
    if (stopped()) throw new SubjectUnavailable(CUT);
  };
  const methods = METHOD_NAMES.map((method) => {
    const ask = async (params: never): Promise<unknown> => {
      check();
      return underTest.checked[method](params).finally(check);
    };
    return [method, ask];
  });
  return { ...underTest, checked: Object.fromEntries(methods) as CheckedSubject };
}

export function createJob(underTest: SubjectUnderTest, interrupted: () => boolean): Job {
  const untilInterrupted = stoppable(underTest, interrupted);
  return {
    description: underTest.description,
    async run(task, deadline) {
      const tallied = await runTask(
        task,
        stoppable(underTest, () => interrupted() || Date.now() > deadline),
      );
      if (tallied.tallies.every(({ reason }) => reason !== CUT)) return { tallied, cut: false };
      const tallies = tallied.tallies.map((tally) => ({ ...tally, abandoned: undefined, reason: undefined }));
      return { tallied: { ...tallied, tallies }, cut: true };
    },
    async retry(saved) {
      if (saved.seal !== sealOf(saved, underTest.context)) return undefined;
      // Another release may have written a case that this one cannot read.
      return retry(saved, untilInterrupted, 'a saved counterexample').catch(() => undefined);
    },
    shrink: (order) => shrinkFailure(order, untilInterrupted),
  };
}
