import type { Counterexample } from '../../properties/runner/counterexample.ts';
import { shrinkFailure } from '../../properties/runner/shrink.ts';
import { planRound, runTask, type Task } from '../../properties/runner/tasks.ts';
import { putUnderTest } from '../../properties/runner/trial.ts';
import type { Fault } from './faulty/fault.ts';
import type { MethodName } from '../../properties/subject/subject.ts';
import type { ReportedFault } from './public/witness.ts';
import type { Failure } from '../../properties/runner/tally.ts';
import { LAWS } from '../../properties/laws.ts';
import { DEFAULT_RUNS } from '../../properties/law.ts';

export interface Detection {
  readonly name: string;
  readonly group: string;
  /** The seeds on which no law of the group failed. */
  readonly missed: number[];
  /** On the first seed: the shrunk case of the first task that failed. */
  readonly counterexample?: Counterexample;
  readonly leastSize?: number;
}

const keyOf = ({ laws, variant }: Task): string => `${laws[0]} ${variant}`;

/** A short run first, to learn which task to begin the full ones with. */
const SCOUTING_RUNS = 30;

/**
 * Whether a default `verify` would fail the fault on each seed: in its group or, for one that comes with a witness, by
 * any law that asks that method. Tasks are independent, so it stops at the first that fails.
 */
export async function detect(fault: Fault | ReportedFault, seeds: readonly number[]): Promise<Detection> {
  const { name, group, leastSize } = fault;
  const underTest = await putUnderTest(fault.subject);
  const asking = (method: MethodName) =>
    LAWS.filter(({ probe: { needs } }) => needs.length === 0 || needs.includes(method)).map(({ id }) => id);
  const only = 'witness' in fault ? asking(fault.witness.method) : [`${group}/`];
  const caughtBy: string[] = [];
  const promise = (task: Task): number =>
    caughtBy.lastIndexOf(keyOf(task)) + (name.startsWith(`${task.variant}:`) ? 0.5 : 0);

  async function firstFailure(seed: number, runs: number): Promise<Failure | undefined> {
    for (const task of planRound({ seed, runs, only }, underTest.context).sort((a, b) => promise(b) - promise(a))) {
      const { failure } =
        (await runTask(task, underTest, 'first failure')).tallies.find((tally) => tally.failure) ?? {};
      if (!failure) continue;
      caughtBy.push(keyOf(task));
      return failure;
    }
    return undefined;
  }

  await firstFailure(seeds[0], SCOUTING_RUNS);
  const failures: (Failure | undefined)[] = [];
  for (const seed of seeds) failures.push(await firstFailure(seed, DEFAULT_RUNS));
  const failure = failures.find(Boolean);
  const shrunk = failure && (await shrinkFailure({ failure, end: Infinity }, underTest));
  return {
    name,
    group,
    missed: seeds.filter((_, k) => !failures[k]),
    counterexample: shrunk?.counterexample,
    leastSize,
  };
}
