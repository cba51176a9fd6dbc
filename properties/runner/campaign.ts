// A whole `verify`: saved counterexamples first, then passes of generated cases, each followed by shrinking.
import { z } from 'zod';
import { SEVERITIES } from '../findings/severity.ts';
import { DEFAULT_RUNS } from '../law.ts';
import { selectLaws } from '../laws.ts';
import { contextOf } from '../subject/context.ts';
import type { Counterexample } from './counterexample.ts';
import { conclude } from './decision.ts';
import { share, type Job } from './job.ts';
import { knownFailuresSchema } from './known-failures.ts';
import { buildReport, headingFor, PLAN, type Part, type Report } from './report.ts';
import { markHistory, retrySaved, withRecurring } from './saved.ts';
import { firstPass, passesOf, shareOfWork, topicOf } from './schedule.ts';
import { shrinkOrders, type ShrinkOrder } from './shrink.ts';
import { isWrong, mergeTotals, newTally, NO_TOTALS, totalsOf, type Totals } from './tally.ts';
import type { Task } from './tasks.ts';

/** How long shrinking may go on after a budget is spent. More gives smaller cases, and a later report. */
const OVERTIME_SECONDS = 10;

export interface Progress {
  /** The share of the work that is done, from 0 to 1. */
  readonly done: number;
  readonly cases: number;
  readonly failingLaws: number;
  readonly activity: string;
}

export const OPTIONS = {
  ...PLAN,
  /** Default: the one that the subject declares, or 1e-10. */
  accuracy: z.number().nonnegative(),
  /** Failures that are reported and do not count against the subject. */
  knownFailures: knownFailuresSchema.shape.failures.readonly(),
  /** Prefixes of the laws that must be judged. One that is skipped, inconclusive or mostly declined is a violation. */
  require: z.array(z.string()).readonly(),
  /** Only findings at least this serious are violations. Default: all. */
  failOn: z.enum(SEVERITIES),
  /** Counterexamples of earlier runs. Those found on a subject of the same name are tried first. */
  saved: z.custom<readonly Counterexample[]>(),
  /** Ends the run early, with a report of what it has found. */
  signal: z.custom<AbortSignal>(),
  onProgress: z.custom<(progress: Progress) => void>(),
  /** Told at once of a law's first failure on a variant, and of each that takes its place. */
  onFailure: z.custom<(counterexample: Counterexample) => void>(),
};

export type VerifyOptions = { readonly [Name in keyof typeof OPTIONS]?: z.output<(typeof OPTIONS)[Name]> };

const INTERRUPTED = 'the run was interrupted';

export function partOf(options: Partial<Part>): Part {
  const { seed = 1, runs = DEFAULT_RUNS, only = [], budget, shard = { index: 1, count: 1 } } = options;
  return { seed, runs, only, budget, shard };
}

/** Whether more cases could tell anything new: some law of the task has neither been found wrong nor given up. */
const isOpen = ({ laws, variant }: Task, { tallies }: Totals): boolean =>
  !laws.every((law) =>
    tallies.some((tally) => tally.law === law && tally.variant === variant && (isWrong(tally) || tally.abandoned)),
  );

/** Holds a subject to the laws, with the work shared among jobs that each have a copy of it. */
export async function runCampaign(jobs: readonly Promise<Job>[], options: VerifyOptions): Promise<Report> {
  let absent = 0;
  for (const job of jobs) job.catch(() => absent++);
  const { description } = await Promise.any(jobs).catch(({ errors }: AggregateError) => Promise.reject(errors[0]));
  const [part, context, began] = [partOf(options), contextOf(description, options.accuracy), Date.now()];
  const [laws, taskShare] = [selectLaws(part.only), shareOfWork(part, context)];
  const deadline = began + 1000 * (part.budget ?? Infinity);
  const isInterrupted = (): boolean => options.signal?.aborted === true;
  const isOver = (): boolean => isInterrupted() || Date.now() > deadline;
  /** The topics of which a task has run to its end. */
  const finished = new Set<string>();
  let [totals, tasks] = [NO_TOTALS, 0];

  function tell(activity: string): void {
    const done = Math.min(1, part.budget ? (Date.now() - began) / (deadline - began) : taskShare * tasks);
    const failingLaws = new Set(totals.tallies.flatMap(({ law, failure }) => (failure ? law : []))).size;
    options.onProgress?.({ done, cases: totals.cases, failingLaws, activity });
  }

  async function run(job: Job, task: Task): Promise<void> {
    tell(`${task.laws[0]} on ${task.variant}`);
    tasks++;
    const found = await job.run(task, deadline);
    if (!found.isCut) finished.add(topicOf(task));
    totals = mergeTotals(totals, found);
    for (const { failure } of found.tallies)
      if (failure && totals.tallies.some((tally) => tally.failure === failure))
        options.onFailure?.(failure.counterexample);
  }

  async function shrink(job: Job, order: ShrinkOrder): Promise<void> {
    tell(`shrinking ${order.failure.counterexample.law}`);
    const shrunk = await job.shrink(order);
    for (const tally of totals.tallies) if (tally.failure === order.failure) tally.failure = shrunk;
    options.onFailure?.(shrunk.counterexample);
  }
  function shrinkAll(): Promise<void> {
    const inOrder = shrinkOrders(totals, deadline + 1000 * OVERTIME_SECONDS).map((order) => [order]);
    return share(jobs, inOrder, isInterrupted, shrink);
  }

  const saved = (options.saved ?? []).filter(
    ({ subject, law, excerpt }) => subject === description.name && laws.some(({ id }) => id === law) && !excerpt,
  );
  const { recurring, counts } = await retrySaved(jobs, saved, isOver);
  for (const { rounds, isFull } of passesOf(part, context, jobs.length, (task) => isOpen(task, totals))) {
    const before = totals.cases;
    await share(jobs, rounds, isOver, run);
    await shrinkAll();
    if (isOver() || (isFull && totals.cases === before)) break;
  }
  const why = { abandoned: true, reason: isInterrupted() ? INTERRUPTED : 'the budget ran out first' };
  const untried = firstPass(part, context).filter((task) => !finished.has(topicOf(task)));
  const abandoned = untried.flatMap(({ laws, variant }) => laws.map((law) => newTally(law, variant, why)));
  totals = withRecurring(mergeTotals(totals, totalsOf(...abandoned)), recurring);
  await shrinkAll();
  markHistory(totals, saved);

  const heading = {
    ...headingFor(description, context, part.seed),
    parts: [{ ...part, interrupted: isInterrupted() || undefined }],
    incomplete: isInterrupted() ? INTERRUPTED : undefined,
    saved: counts,
    failOn: options.failOn,
  };
  if (absent > 0 && !isInterrupted())
    heading.notes.push(`${absent} of ${jobs.length} copies of the subject did not start, and the rest did their work.`);
  return conclude(buildReport(heading, laws, totals), options.knownFailures, options.require);
}
