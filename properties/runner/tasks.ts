import { blocked, type Verdict } from '../../oracles/measure/verdict.ts';
import type { Recipe } from '../cases/draw.ts';
import { RecipeArbitrary } from '../cases/recipe-arbitrary.ts';
import { randomFrom, seedOf } from '../cases/sampling.ts';
import { mutated } from '../cases/simpler-recipes.ts';
import { waiver } from '../iteration/own-rules.ts';
import type { Law } from '../law.ts';
import { formOn, FORMS, LAWS } from '../laws.ts';
import type { Context } from '../subject/context.ts';
import { SubjectUnavailable } from '../subject/subject.ts';
import { count, emptyTally, isWrong, simplerFailure, type Tally, type Totals } from './tally.ts';
import { counterexampleOf, tryCase, type SubjectUnderTest } from './trial.ts';

export const DEFAULT_RUNS = 500;

/** A variant is left if the subject declines this many cases before it answers one. That is the longest deck. */
const REFUSALS = 64;
/** And, unless its probe says otherwise, after this many errors, once they are most of its cases. */
const ERRORS = 60;

export interface Plan {
  readonly seed: number;
  /** Cases for a law of share 1, spread over its variants. */
  readonly runs: number;
  /** Prefixes of the law ids to run. Empty: all. */
  readonly only: readonly string[];
}

/** One variant of one probe: the unit of work. It is plain data, and its results depend on nothing else. */
export interface Task {
  readonly laws: readonly string[];
  readonly variant: string;
  readonly cases: number;
  readonly seed: number;
  /** Each round has its own cases. Stored cases are run in round 0 only. */
  readonly round: number;
}

export const selectLaws = (only: readonly string[], laws = LAWS): Law[] =>
  laws.filter(({ id }) => only.length === 0 || only.some((prefix) => id.startsWith(prefix)));

export const variantsOf = (law: Law, context: Context): string[] =>
  law.probe.variants(context).filter((variant) => law.variants?.includes(variant) ?? true);

export function planRound({ seed, runs, only }: Plan, context: Context, round = 0): Task[] {
  const selected = selectLaws(only, FORMS);
  return [...new Set(selected.map(({ probe }) => probe))].flatMap((probe) => {
    const variants = probe.variants(context);
    const cases = Math.ceil((runs * probe.share) / (probe.sharesEach ? 1 : variants.length));
    return variants.flatMap((variant) => {
      const laws = selected
        .filter((law) => law.probe === probe && variantsOf(law, context).includes(variant))
        .map(({ id }) => id);
      // One case, which is never sent, is enough to record why.
      const waived = laws.every((id) => waiver(id, context));
      return laws.length > 0 ? [{ laws, variant, cases: waived ? 1 : cases, seed, round }] : [];
    });
  });
}

/** A law's search takes this share more cases, up to a limit, if some ratio has risen above rounding level. */
const CLIMB = { share: 0.1, most: 40, from: 1e-3 };

type Posed = { testCase: unknown; recipe?: Recipe };

function* casesOf(
  source: RecipeArbitrary<unknown> | readonly unknown[],
  stream: number,
  { cases, round }: Task,
): Generator<Posed> {
  if (source instanceof RecipeArbitrary) for (let index = 0; index < cases; index++) yield source.at({ stream, index });
  else if (round === 0) yield* source.map((testCase) => ({ testCase }));
}

/** The law that an error breaks. It is chosen among all laws, so that no verdict depends on which are run. */
function lawForErrors({ probe }: Law, variant: string): Law {
  const siblings = FORMS.filter((law) => law.probe === probe && (law.variants?.includes(variant) ?? true));
  return siblings.find(({ coversErrors }) => coversErrors) ?? siblings[0];
}

/** Runs a task's cases, and keeps each law's simplest failure, not yet shrunk. */
export async function runTask(
  task: Task,
  underTest: SubjectUnderTest,
  until: 'done' | 'first failure' = 'done',
): Promise<Totals> {
  const { variant } = task;
  const laws = task.laws.map((id) => formOn(id, variant, underTest.context) as Law);
  const [{ probe }] = laws;
  const blamed = lawForErrors(laws[0], variant);
  const tallies = new Map([...laws, blamed].map((law) => [law, emptyTally(law.id, variant)]));
  const tallyOf = (law: Law) => tallies.get(law) as Tally;
  const isOpen = (law: Law): boolean => !isWrong(tallyOf(law)) || tallyOf(law).failures < (probe.patience ?? Infinity);
  const reach = Object.fromEntries((probe.classes ?? []).map((name) => [name, 0]));
  const source = probe.cases(variant, underTest.context);
  const stream = seedOf(task.seed, probe.name, variant, task.round);
  /** For each law, the recipe of its narrowest pass. */
  const narrowest = new Map<Law, Recipe | undefined>();
  let [cases, errors, declined] = [0, 0, 0];

  async function put({ testCase, recipe }: Posed, open: readonly Law[]): Promise<void> {
    const trial = await tryCase(open, testCase, underTest);
    const note = (law: Law, verdict: Verdict): void => {
      if (verdict.outcome === 'pass' && verdict.ratio > tallyOf(law).worstRatio) narrowest.set(law, recipe);
      count(tallyOf(law), verdict, trial.declined);
      if (verdict.outcome !== 'fail') return;
      const counterexample = counterexampleOf(law, variant, trial, verdict, underTest, recipe === undefined);
      tallyOf(law).failure = simplerFailure(tallyOf(law).failure, { counterexample, recipe });
    };
    if (trial.error) {
      errors++;
      note(blamed, trial.verdicts[0]);
      for (const law of open)
        if (law !== blamed) note(law, waiver(law.id, underTest.context) ?? blocked('there is no valid answer'));
    } else open.forEach((law, k) => note(law, trial.verdicts[k]));
    for (const name of new Set(trial.answered?.classes)) reach[name]++;
    if (trial.declined === undefined) cases++;
    else declined++;
  }

  /** Hill climbing on the test ratio. Ever shorter moves close in on a threshold at which the error jumps. */
  async function climb(law: Law, arbitrary: RecipeArbitrary<unknown>): Promise<void> {
    const random = randomFrom(seedOf(stream, law.id));
    const moves = Math.min(CLIMB.most, Math.floor(CLIMB.share * task.cases));
    for (let move = 0; move < moves && !tallyOf(law).failure && tallyOf(law).worstRatio > CLIMB.from; move++) {
      const recipe = mutated(narrowest.get(law) as Recipe, random, 30 ** (-move / moves));
      await put(arbitrary.from(recipe, { random }), [law]);
    }
  }

  const isOver = (): boolean => until === 'first failure' && [...tallies.values()].some(({ failure }) => failure);
  try {
    for (const posed of casesOf(source, stream, task)) {
      const open = laws.filter(isOpen);
      if (open.length === 0 || isOver() || (cases === 0 && declined >= REFUSALS)) break;
      if (errors > cases / 2 && errors >= ((isWrong(tallyOf(blamed)) && probe.patience) || ERRORS)) break;
      await put(posed, open);
    }
    if (probe.climbs && source instanceof RecipeArbitrary)
      for (const law of laws) if (!isOver()) await climb(law, source);
  } catch (error) {
    if (!(error instanceof SubjectUnavailable)) throw error;
    for (const tally of tallies.values())
      if (!waiver(tally.law, underTest.context)) Object.assign(tally, { abandoned: true, reason: error.message });
  }
  // An error is reported even if its law was not asked for.
  return {
    tallies: [...tallies.values()].filter(({ law, failure }) => failure || task.laws.includes(law)),
    cases,
    declined,
    reach,
  };
}
