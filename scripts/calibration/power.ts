import type { Counterexample } from '../../properties/runner/counterexample.ts';
import { shrinkFailure, shrinkOrders } from '../../properties/runner/shrink.ts';
import type { Totals } from '../../properties/runner/tally.ts';
import { DEFAULT_RUNS, planRound, runTask, type Task } from '../../properties/runner/tasks.ts';
import { putUnderTest } from '../../properties/runner/trial.ts';
import type { Fault } from './faulty/fault.ts';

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

/**
 * Whether a default `verify` would fail the fault in its group, on each seed. Tasks are independent, so it stops
 * at the first that fails, and starts from those that the fault's name or an earlier seed suggest.
 */
export async function detect({ name, group, subject, leastSize }: Fault, seeds: readonly number[]): Promise<Detection> {
  const underTest = await putUnderTest(subject);
  const caughtBy: string[] = [];
  const promise = (task: Task): number =>
    caughtBy.lastIndexOf(keyOf(task)) + (name.startsWith(`${task.variant}:`) ? 0.5 : 0);
  const missed: number[] = [];
  let counterexample: Counterexample | undefined;
  for (const seed of seeds) {
    const tasks = planRound({ seed, runs: DEFAULT_RUNS, only: [`${group}/`] }, underTest.context);
    let caught: Totals | undefined;
    for (const task of tasks.sort((a, b) => promise(b) - promise(a))) {
      const tallied = await runTask(task, underTest, 'first failure');
      if (!tallied.tallies.some(({ failure }) => failure)) continue;
      caught = { ...tallied, tallies: tallied.tallies.filter(({ failure }) => failure).slice(0, 1) };
      caughtBy.push(keyOf(task));
      break;
    }
    if (!caught) missed.push(seed);
    else if (!counterexample) {
      const [order] = shrinkOrders(caught);
      counterexample = (order ? await shrinkFailure(order, underTest) : caught.tallies[0].failure)?.counterexample;
    }
  }
  return { name, group, missed, counterexample, leastSize };
}
