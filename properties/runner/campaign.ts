import { contextOf, type Context } from '../context.ts';
import type { Description } from '../subject.ts';
import type { Counterexample } from './counterexample.ts';
import { Crew } from './crew.ts';
import type { Job } from './job.ts';
import { applyKnownFailures, type KnownFailure } from './known-failures.ts';
import { buildReport, remarksOn, type Part, type Report } from './report.ts';
import { applyRequirements } from './requirements.ts';
import { firstPass, fixedRounds, topicOf, waves } from './schedule.ts';
import { replaceFailure, shrinkOrders } from './shrink.ts';
import { abandonedTally, emptyTally, mergeFindings, NO_FINDINGS, type Findings, type Tally } from './tally.ts';
import { DEFAULT_RUNS, planRound, selectLaws, type Plan, type Task } from './tasks.ts';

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
  /** Counterexamples of earlier runs. Those found on a subject of the same name are tried first. */
  readonly saved?: readonly Counterexample[];
  /** Ends the run early, with a report of what it has found. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** Told at once of a law's first failure on a variant, and of each that takes its place. */
  readonly onFailure?: (counterexample: Counterexample) => void;
}

const onlyTallies = (tallies: Tally[]): Findings => ({ ...NO_FINDINGS, tallies });

class Campaign {
  readonly #crew: Crew;
  readonly #options: VerifyOptions;
  readonly #description: Description;
  readonly #context: Context;
  readonly #part: Part;
  readonly #deadline: number;
  /** The topics of which no task has run to its end. */
  readonly #untried: Map<string, Task>;
  /** With a budget: the topics on which more cases would tell nothing new. */
  readonly #settled = new Set<string>();
  readonly #saved = { tried: 0, failing: 0, ignored: 0 };
  /** Apart from the rest and uncounted, so that counts depend on the seed alone. */
  #recurring = NO_FINDINGS;
  #findings = NO_FINDINGS;
  #done = 0;

  constructor(crew: Crew, description: Description, options: VerifyOptions) {
    const { seed = DEFAULT_SEED, runs = DEFAULT_RUNS, only = [], budget, shard = { index: 1, count: 1 } } = options;
    this.#crew = crew;
    this.#options = options;
    this.#description = description;
    this.#context = contextOf(description, options.accuracy);
    this.#part = { seed, runs, only, budget, shard };
    this.#deadline = Date.now() + 1000 * (budget ?? Infinity);
    this.#untried = new Map(firstPass(this.#part, this.#context).map((task) => [topicOf(task), task]));
  }

  readonly #interrupted = (): boolean => this.#options.signal?.aborted === true;
  readonly #over = (): boolean => this.#interrupted() || Date.now() > this.#deadline;

  async run(): Promise<Report> {
    await this.#retrySaved();
    if (this.#part.budget === undefined) await this.#generate(fixedRounds(this.#part, this.#context));
    else {
      for (const { rounds, full } of waves(this.#part, this.#context, this.#crew.size)) {
        const before = this.#findings.cases;
        await this.#generate(rounds.map((tasks) => tasks.filter((task) => !this.#settled.has(topicOf(task)))));
        if (this.#over() || (full && this.#findings.cases === before)) break;
      }
    }
    return this.#report();
  }

  async #retrySaved(): Promise<void> {
    const laws: string[] = selectLaws(this.#part.only).map(({ id }) => id);
    const own = (this.#options.saved ?? []).filter(
      ({ subject, law, excerpt }) => subject === this.#description.name && laws.includes(law) && !excerpt,
    );
    await this.#crew.share([own], this.#over, async (job, saved) => {
      this.#tell(`saved counterexample of ${saved.law}`);
      const [tally] = (await job.retry(saved))?.tallies ?? [];
      if (tally?.abandoned) return;
      this.#saved[tally?.cases ? 'tried' : 'ignored']++;
      if (!tally?.failure) return;
      this.#saved.failing++;
      const uncounted = { ...emptyTally(tally.law, tally.variant), failure: tally.failure };
      this.#recurring = mergeFindings(this.#recurring, onlyTallies([uncounted]));
    });
  }

  /** Runs the rounds, and then shrinks what they found. */
  async #generate(rounds: Iterable<Task[]>): Promise<void> {
    const { runs, shard } = this.#part;
    const expected = (planRound(this.#part, this.#context).length * Math.ceil(runs / DEFAULT_RUNS)) / shard.count;
    await this.#crew.share(rounds, this.#over, async (job, task) => {
      this.#tell(`${task.laws[0]} on ${task.variant}`);
      const { findings, cut } = await job.run(task, this.#deadline);
      this.#done += 1 / expected;
      if (!cut) this.#untried.delete(topicOf(task));
      if (findings.tallies.every(({ failure, abandoned }) => failure || abandoned)) this.#settled.add(topicOf(task));
      this.#findings = mergeFindings(this.#findings, findings);
      for (const { failure } of findings.tallies)
        if (failure && this.#findings.tallies.some((tally) => tally.failure === failure))
          this.#options.onFailure?.(failure.counterexample);
    });

    const orders = shrinkOrders(this.#findings, this.#deadline + 1000 * OVERTIME_SECONDS);
    const inOrder = orders.map((order) => [order]);
    await this.#crew.share(inOrder, this.#interrupted, async (job, order) => {
      this.#tell(`shrinking ${order.failure.counterexample.law}`);
      const shrunk = await job.shrink(order);
      this.#findings = replaceFailure(this.#findings, order.failure, shrunk);
      this.#options.onFailure?.(shrunk.counterexample);
    });
  }

  #tell(activity: string): void {
    const { budget } = this.#part;
    const { tallies, cases } = this.#findings;
    const done = budget === undefined ? this.#done : 1 - (this.#deadline - Date.now()) / (1000 * budget);
    const failing = [...tallies, ...this.#recurring.tallies].filter(({ failure }) => failure);
    const failingLaws = new Set(failing.map(({ law }) => law)).size;
    this.#options.onProgress?.({ done: Math.min(1, done), cases, failingLaws, activity });
  }

  #report(): Report {
    const part = this.#part;
    const incomplete = this.#interrupted() ? 'the run was interrupted' : undefined;
    const untried = [...this.#untried.values()].flatMap(({ laws, variant }) =>
      laws.map((law) => abandonedTally(law, variant, incomplete ?? 'the budget ran out first')),
    );
    const { absent, size } = this.#crew;
    const heading = {
      seed: part.seed,
      subject: this.#description.name,
      accuracy: this.#context.accuracy,
      ...remarksOn(this.#description),
      parts: [{ ...part, interrupted: this.#interrupted() || undefined }],
      incomplete,
      saved: this.#saved.tried + this.#saved.ignored > 0 ? this.#saved : undefined,
    };
    if (absent > 0 && !incomplete)
      heading.notes.push(`${absent} of ${size} copies of the subject did not start, and the rest did their work.`);
    const findings = [this.#recurring, onlyTallies(untried)].reduce(mergeFindings, this.#findings);
    const report = buildReport(heading, selectLaws(part.only), findings);
    return applyRequirements(applyKnownFailures(report, this.#options.knownFailures ?? []), this.#options.require);
  }
}

/** Holds a subject to the laws, with the work shared among jobs that each have a copy of it. */
export async function runCampaign(jobs: readonly Promise<Job>[], options: VerifyOptions): Promise<Report> {
  const crew = new Crew(jobs);
  return new Campaign(crew, (await crew.first).description, options).run();
}
