import fc from 'fast-check';
import type { Context } from '../context.ts';
import { seedOf, type CaseSeed } from '../generators/dealer.ts';
import { generateCase } from '../generators/recipe-arbitrary.ts';
import type { Law } from '../law.ts';
import { LAWS } from '../laws/index.ts';
import { SubjectUnavailable } from '../subject.ts';
import { count, emptyTally, simplerFailure, type Findings } from './tally.ts';
import { counterexampleOf, tryCase, type Examination } from './trial.ts';

export const DEFAULT_RUNS = 500;

/** A variant is left after this many cases in a row that the subject does not implement. */
const REFUSALS = 25;
/** And, unless its probe says otherwise, after this many failing cases. */
const PATIENCE = 60;

export interface Plan {
  readonly seed: number;
  /** Cases for a law of share 1, spread over its variants. */
  readonly runs: number;
  /** Prefixes of the law ids to run. Empty: all. */
  readonly only: readonly string[];
}

/** One variant of one probe: the unit of work. It is plain data, and its findings depend on nothing else. */
export interface Task {
  readonly laws: readonly string[];
  readonly variant: string;
  readonly cases: number;
  readonly seed: number;
  /** Each round has its own cases. Stored cases are run in round 0 only. */
  readonly round: number;
}

export const selectLaws = (only: readonly string[]): Law[] =>
  LAWS.filter(({ id }) => only.length === 0 || only.some((prefix) => id.startsWith(prefix)));

export const variantsOf = (law: Law, context: Context): string[] =>
  law.probe.variants(context).filter((variant) => law.variants?.includes(variant) ?? true);

export function planRound({ seed, runs, only }: Plan, context: Context, round = 0): Task[] {
  const selected = selectLaws(only);
  return [...new Set(selected.map(({ probe }) => probe))].flatMap((probe) => {
    const variants = probe.variants(context);
    const cases = Math.ceil((runs * probe.share) / variants.length);
    return variants.flatMap((variant) => {
      const laws = selected
        .filter((law) => law.probe === probe && variantsOf(law, context).includes(variant))
        .map(({ id }) => id);
      return laws.length > 0 ? [{ laws, variant, cases, seed, round }] : [];
    });
  });
}

function* casesOf(
  { probe }: Law,
  { variant, cases, seed, round }: Task,
  context: Context,
): Generator<{ testCase: unknown; caseSeed?: CaseSeed }> {
  const source = probe.cases(variant, context);
  if (!(source instanceof fc.Arbitrary)) {
    if (round === 0) yield* source.map((testCase) => ({ testCase }));
    return;
  }
  const stream = seedOf(seed, probe.name, variant, round);
  for (let index = 0; index < cases; index++) {
    const caseSeed = { stream, index };
    yield { testCase: generateCase(source, caseSeed).value, caseSeed };
  }
}

/** Runs a task's cases, and keeps each law's simplest failure, not yet shrunk. */
export async function runTask(
  task: Task,
  examination: Examination,
  until: 'done' | 'first failure' = 'done',
): Promise<Findings> {
  const laws = LAWS.filter(({ id }) => task.laws.includes(id));
  const [{ probe }] = laws;
  const tallies = laws.map(({ id }) => emptyTally(id, task.variant));
  const reach = Object.fromEntries((probe.classes ?? []).map((name) => [name, 0]));
  const patience = until === 'done' ? (probe.patience ?? PATIENCE) : 1;
  let [cases, failing, refused] = [0, 0, 0];
  try {
    for (const { testCase, caseSeed } of casesOf(laws[0], task, examination.context)) {
      const trial = await tryCase(laws, testCase, examination);
      trial.verdicts.forEach((verdict, k) => {
        count(tallies[k], verdict);
        if (verdict.outcome !== 'fail') return;
        const counterexample = counterexampleOf(
          laws[k],
          task.variant,
          trial,
          verdict,
          examination,
          caseSeed === undefined,
        );
        tallies[k].failure = simplerFailure(tallies[k].failure, { counterexample, caseSeed });
      });
      if (trial.answered) for (const name of new Set(probe.classify?.(trial.answered.study))) reach[name]++;
      if (trial.answered || trial.error) cases++;
      else refused++;
      if (trial.verdicts.some(({ outcome }) => outcome === 'fail')) failing++;
      const settled = caseSeed !== undefined && tallies.every(({ failure }) => failure);
      if (settled || failing >= patience || (cases === 0 && refused >= REFUSALS)) break;
    }
  } catch (error) {
    if (!(error instanceof SubjectUnavailable)) throw error;
    for (const tally of tallies) Object.assign(tally, { abandoned: true, reason: error.message });
  }
  return { tallies, cases, reach };
}
