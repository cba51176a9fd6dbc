// A whole `verify`: saved counterexamples first, then waves of generated cases, each followed by shrinking.
import type { Severity } from '../findings/severity.ts';
import { contextOf, type Context } from '../subject/context.ts';
import type { Counterexample } from './counterexample.ts';
import { JobPool } from './job-pool.ts';
import type { Job } from './job.ts';
import { conclude, INTERRUPTED } from './decision.ts';
import type { KnownFailure } from './known-failures.ts';
import { buildReport, remarksOn, type Part, type Report } from './report.ts';
import { retrySaved, withHistory, withRecurring } from './saved.ts';
import { firstPass, shareOfWork, topicOf, waves } from './schedule.ts';
import { replaceFailure, shrinkOrders } from './shrink.ts';
import { abandonedTally, isWrong, mergeTotals, NO_TOTALS, type Totals } from './tally.ts';
import { DEFAULT_RUNS, selectLaws, type Plan, type Task } from './tasks.ts';
import { errorOf } from '../../oracles/measure/tolerance.ts';

export const DEFAULT_SEED = 1;
/** How long shrinking may go on after a budget is spent. */
const OVERTIME_SECONDS = 10;

export interface Progress {
  /** The share of the work that is done, from 0 to 1. */
  readonly done: number;
  readonly cases: number;
  readonly failingLaws: number;
  readonly activity: string;
}

export interface VerifyOptions extends Partial<Plan> {
  /** Default: the one that the subject declares, or 1e-10. */
  readonly accuracy?: number;
  /** Seconds for which to go on generating cases. */
  readonly budget?: number;
  /** Runs one share of the work. The index counts from 1. */
  readonly shard?: Part['shard'];
  /** Failures that are reported and do not count against the subject. */
  readonly knownFailures?: readonly KnownFailure[];
  /** Prefixes of the laws that must be judged. One that is skipped, inconclusive or mostly declined is a violation. */
  readonly require?: readonly string[];
  /** Only findings at least this serious are violations. Default: all. */
  readonly failOn?: Severity;
  /** Counterexamples of earlier runs. Those found on a subject of the same name are tried first. */
  readonly saved?: readonly Counterexample[];
  /** Ends the run early, with a report of what it has found. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** Told at once of a law's first failure on a variant, and of each that takes its place. */
  readonly onFailure?: (counterexample: Counterexample) => void;
}

interface Campaign extends Pick<VerifyOptions, 'onFailure'> {
  readonly pool: JobPool;
  readonly part: Part;
  readonly context: Context;
  readonly deadline: number;
  isInterrupted(): boolean;
  isOver(): boolean;
  tell(totals: Totals, activity: string, task?: Task): void;
}

/** Runs one wave's tasks, and gives the totals so far with the topics of which a task ran to its end. */
async function runWave(campaign: Campaign, rounds: Iterable<Task[]>, before: Totals) {
  let totals = before;
  const finished: string[] = [];
  await campaign.pool.share(rounds, campaign.isOver, async (job, task) => {
    campaign.tell(totals, `${task.laws[0]} on ${task.variant}`, task);
    const { tallied, cut } = await job.run(task, campaign.deadline);
    if (!cut) finished.push(topicOf(task));
    totals = mergeTotals(totals, tallied);
    for (const { failure } of tallied.tallies)
      if (failure && totals.tallies.some((tally) => tally.failure === failure))
        campaign.onFailure?.(failure.counterexample);
  });
  return { totals, finished };
}

async function shrinkAll(campaign: Campaign, before: Totals): Promise<Totals> {
  let totals = before;
  const inOrder = shrinkOrders(totals, campaign.deadline + 1000 * OVERTIME_SECONDS).map((order) => [order]);
  await campaign.pool.share(inOrder, campaign.isInterrupted, async (job, order) => {
    campaign.tell(totals, `shrinking ${order.failure.counterexample.law}`);
    const shrunk = await job.shrink(order);
    totals = replaceFailure(totals, order.failure, shrunk);
    campaign.onFailure?.(shrunk.counterexample);
  });
  return totals;
}

/** Whether more cases could tell anything new: some law of the task has neither been found wrong nor given up. */
const isOpen = ({ laws, variant }: Task, { tallies }: Totals): boolean =>
  !laws.every((law) =>
    tallies.some((tally) => tally.law === law && tally.variant === variant && (isWrong(tally) || tally.abandoned)),
  );

async function generate(campaign: Campaign): Promise<Totals> {
  const { part, context, pool } = campaign;
  const tried = new Set<string>();
  let totals = NO_TOTALS;
  for (const { rounds, full } of waves(part, context, pool.size, (task) => isOpen(task, totals))) {
    const wave = await runWave(campaign, rounds, totals);
    const isExhausted = full && wave.totals.cases === totals.cases;
    for (const topic of wave.finished) tried.add(topic);
    totals = await shrinkAll(campaign, wave.totals);
    if (campaign.isOver() || isExhausted) break;
  }
  const reason = campaign.isInterrupted() ? INTERRUPTED : 'the budget ran out first';
  const untried = firstPass(part, context).filter((task) => !tried.has(topicOf(task)));
  const tallies = untried.flatMap(({ laws, variant }) => laws.map((law) => abandonedTally(law, variant, reason)));
  return mergeTotals(totals, { ...NO_TOTALS, tallies });
}

function progressReporter(part: Part, context: Context, { onProgress }: VerifyOptions): Campaign['tell'] {
  const [began, share] = [Date.now(), shareOfWork(part, context)];
  let tasks = 0;
  return ({ tallies, cases }, activity, task) => {
    const done =
      part.budget === undefined ? share * (task ? tasks++ : tasks) : (Date.now() - began) / (1000 * part.budget);
    const failingLaws = new Set(tallies.flatMap(({ law, failure }) => (failure ? law : []))).size;
    onProgress?.({ done: Math.min(1, done), cases, failingLaws, activity });
  };
}

export function partOf(options: Partial<Part>): Part {
  const { seed = DEFAULT_SEED, runs = DEFAULT_RUNS, only = [], budget, shard = { index: 1, count: 1 } } = options;
  return { seed, runs, only, budget, shard };
}

/** Holds a subject to the laws, with the work shared among jobs that each have a copy of it. */
export async function runCampaign(jobs: readonly Promise<Job>[], options: VerifyOptions): Promise<Report> {
  const part = partOf(options);
  const { seed, only, budget } = part;
  const pool = new JobPool(jobs);
  const { description } = await pool.first;
  const context = contextOf(description, options.accuracy);
  const laws = selectLaws(only);
  const deadline = Date.now() + 1000 * (budget ?? Infinity);
  const isInterrupted = (): boolean => options.signal?.aborted === true;
  const isOver = (): boolean => isInterrupted() || Date.now() > deadline;
  const tell = progressReporter(part, context, options);

  const own = (options.saved ?? []).filter(
    ({ subject, law, excerpt }) => subject === description.name && laws.some(({ id }) => id === law) && !excerpt,
  );
  const { recurring, counts } = await retrySaved(pool, own, isOver);
  const campaign = { pool, part, context, deadline, isInterrupted, isOver, tell, onFailure: options.onFailure };
  const totals = await shrinkAll(campaign, withRecurring(await generate(campaign), recurring));

  const heading = {
    seed,
    subject: description.name,
    accuracy: errorOf(context.accuracy),
    ...remarksOn(description),
    parts: [{ ...part, interrupted: isInterrupted() || undefined }],
    incomplete: isInterrupted() ? INTERRUPTED : undefined,
    saved: counts,
    failOn: options.failOn,
  };
  if (pool.absent > 0 && !isInterrupted())
    heading.notes.push(
      `${pool.absent} of ${pool.size} copies of the subject did not start, and the rest did their work.`,
    );
  return conclude(buildReport(heading, laws, withHistory(totals, own)), options.knownFailures, options.require);
}
