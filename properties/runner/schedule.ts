// Which tasks a campaign runs. A task's cases depend on its round and never on who runs it, so that jobs and shards
// only divide the work.
import { DEFAULT_RUNS } from '../law.ts';
import type { Context } from '../subject/context.ts';
import type { Part } from './report.ts';
import { planRound, type Task } from './tasks.ts';

/** With a budget the first round is this small, a thirtieth of a default run, so that even a short one reaches every law. */
const FIRST_RUNS = 16;

/** Names a task's probe and variant, whatever its round. */
export const topicOf = ({ laws, variant }: Task): string => `${laws[0]} ${variant}`;

/** Tasks go to the shards in turn, and each round starts one shard further on. */
const tasksOfShard = (part: Part, context: Context, round: number, runs: number): Task[] =>
  planRound({ ...part, runs }, context, round).filter(
    (_, position) => (position + round) % part.shard.count === part.shard.index - 1,
  );

/** A large `runs` is cut into rounds of the default size, so that it spreads over any number of jobs and shards. */
function* fixedRounds(part: Part, context: Context): Generator<Task[]> {
  for (let round = 0; round * DEFAULT_RUNS < part.runs; round++)
    yield tasksOfShard(part, context, round, Math.min(DEFAULT_RUNS, part.runs - round * DEFAULT_RUNS));
}

/**
 * One pass of rounds or, for a budget, endless ones, which double in size up to `runs`. Each of those has a round for
 * each shard, so that it holds every topic, and once at full size one for each job too, so that none stands idle.
 */
export function* passesOf(
  part: Part,
  context: Context,
  jobs: number,
  isOpen: (task: Task) => boolean,
): Generator<{ rounds: Iterable<Task[]>; isFull: boolean }> {
  if (part.budget === undefined) return yield { rounds: fixedRounds(part, context), isFull: true };
  const largest = Math.min(part.runs, DEFAULT_RUNS);
  let round = 0;
  for (let runs = Math.min(FIRST_RUNS, largest); ; runs = Math.min(2 * runs, largest)) {
    const isFull = runs === largest;
    const length = part.shard.count * (isFull && round > 0 ? jobs : 1);
    yield { rounds: Array.from({ length }, () => tasksOfShard(part, context, round++, runs).filter(isOpen)), isFull };
  }
}

/** One task's share of all the work, where there is no budget. */
export const shareOfWork = (part: Part, context: Context): number =>
  part.shard.count / (planRound(part, context).length * Math.ceil(part.runs / DEFAULT_RUNS));

/** The tasks without which a law has not been tried on every variant. */
export function firstPass(part: Part, context: Context): Task[] {
  const { count } = part.shard;
  const length = part.budget === undefined ? Math.min(count, Math.ceil(part.runs / DEFAULT_RUNS)) : count;
  return Array.from({ length }, (_, round) => tasksOfShard(part, context, round, 1)).flat();
}
