import type { Examinee } from '../examinee.ts';
import { METHOD_NAMES, SubjectUnavailable, type Description } from '../subject.ts';
import { sealOf, type Counterexample } from './counterexample.ts';
import { retry } from './replay.ts';
import { shrinkFailure, type ShrinkOrder } from './shrink.ts';
import type { Failure, Findings } from './tally.ts';
import { runTask, type Task } from './tasks.ts';
import type { Examination } from './trial.ts';

/** One copy of a subject, given one piece of work at a time. All that passes is plain data, so it may be a thread. */
export interface Job {
  readonly description: Description;
  /** It takes its work from the end of each round. */
  readonly worksBackwards?: boolean;
  /** `cut`: the deadline or an interruption came before the last case. */
  run(task: Task, deadline: number): Promise<{ findings: Findings; cut: boolean }>;
  /** Undefined if the case cannot be trusted. */
  retry(saved: Counterexample): Promise<Findings | undefined>;
  shrink(order: ShrinkOrder): Promise<Failure>;
}

const CUT = 'the work was cut short';

/** Asks nothing once `stopped`, and drops an answer that comes later: the subject may have been killed meanwhile. */
function stoppable(examination: Examination, stopped: () => boolean): Examination {
  const check = (): void => {
    if (stopped()) throw new SubjectUnavailable(CUT);
  };
  const methods = METHOD_NAMES.map((method) => {
    const ask = async (params: never): Promise<unknown> => {
      check();
      return examination.examinee[method](params).finally(check);
    };
    return [method, ask];
  });
  return { ...examination, examinee: Object.fromEntries(methods) as Examinee };
}

export function createJob(examination: Examination, interrupted: () => boolean): Job {
  const untilInterrupted = stoppable(examination, interrupted);
  return {
    description: examination.description,
    async run(task, deadline) {
      const findings = await runTask(
        task,
        stoppable(examination, () => interrupted() || Date.now() > deadline),
      );
      if (findings.tallies[0].reason !== CUT) return { findings, cut: false };
      const tallies = findings.tallies.map((tally) => ({ ...tally, abandoned: undefined, reason: undefined }));
      return { findings: { ...findings, tallies }, cut: true };
    },
    async retry(saved) {
      if (saved.seal !== sealOf(saved, examination.context)) return undefined;
      // Another release may have written a case that this one cannot read.
      return retry(saved, untilInterrupted, 'a saved counterexample').catch(() => undefined);
    },
    shrink: (order) => shrinkFailure(order, untilInterrupted),
  };
}
