import { blocked, type Verdict } from '../../oracles/measure/verdict.ts';
import type { Recipe } from '../cases/draw.ts';
import { RecipeArbitrary, type Built } from '../cases/recipe-arbitrary.ts';
import { randomFrom, seedOf } from '../cases/sampling.ts';
import { mutated } from '../cases/simpler-recipes.ts';
import { waiver } from '../iteration/own-rules.ts';
import { appliesTo, classesOf, type Law } from '../law.ts';
import { formOn, FORMS, selectLaws, siblingsOf } from '../laws.ts';
import type { Context } from '../subject/context.ts';
import { Stopped, SubjectUnavailable } from '../subject/subject.ts';
import type { Part } from './report.ts';
import { count, isWrong, newTally, type Tally } from './tally.ts';
import { counterexampleOf, tryCase, type SubjectUnderTest } from './trial.ts';

/** A variant is left if the subject declines this many cases before it answers one. Each size of subproblem has then come up. */
const REFUSALS = 64;
/** And, unless its probe says otherwise, after this many errors, once they are most of its cases. More cost time. */
const ERRORS = 60;

/** One variant of one probe: the unit of work. It is plain data, and its results depend on nothing else. */
export interface Task {
  readonly laws: readonly string[];
  readonly variant: string;
  readonly cases: number;
  readonly seed: number;
  /** Each round has its own cases. Stored cases are run in round 0 only. */
  readonly round: number;
}

export function planRound(
  { seed, runs, only }: Pick<Part, 'seed' | 'runs' | 'only'>,
  context: Context,
  round = 0,
): Task[] {
  const selected = selectLaws(only, FORMS);
  return [...new Set(selected.map(({ probe }) => probe))].flatMap((probe) => {
    const variants = probe.variants(context);
    const even = (runs * probe.share) / (probe.byDifferences ? 1 : variants.length);
    return variants.flatMap((variant) => {
      const cases = Math.ceil(probe.partOf ? runs * probe.share * probe.partOf(variant, context) : even);
      const laws = selected.filter((law) => law.probe === probe && appliesTo(law, variant)).map(({ id }) => id);
      // One case, which is never sent, is enough to record why.
      const waived = laws.every((id) => waiver(id, context));
      return laws.length > 0 ? [{ laws, variant, cases: waived ? 1 : cases, seed, round }] : [];
    });
  });
}

/**
 * A law's targeted search takes this share more cases, up to a limit, if some ratio has risen above rounding level.
 * More would follow an error further, and slow every run.
 */
const SEARCH = { share: 0.1, most: 40, from: 1e-3 };

/** Runs a task's cases, and keeps each law's simplest failure, not yet shrunk. It `isCut` if it was stopped early. */
export async function runTask(task: Task, underTest: SubjectUnderTest, until: 'done' | 'first failure' = 'done') {
  const { variant } = task;
  const laws = task.laws.map((id) => formOn(id, variant, underTest.context) as Law);
  const [{ probe }, siblings] = [laws[0], siblingsOf(laws[0], variant)];
  // The law that an error breaks is chosen among all laws, so that no verdict depends on which are run.
  const blamed = siblings.find(({ coversErrors }) => coversErrors) ?? siblings[0];
  const tallies = new Map([...laws, blamed].map((law) => [law, newTally(law.id, variant)]));
  const tallyOf = (law: Law) => tallies.get(law) as Tally;
  const isOpen = (law: Law) => !isWrong(tallyOf(law)) || tallyOf(law).failures < (probe.mostFailures ?? Infinity);
  const reach = Object.fromEntries(Object.keys(probe.classes ?? {}).map((name) => [name, 0]));
  const source = probe.cases(variant, underTest.context);
  const stream = seedOf(task.seed, probe.name, variant, task.round);
  /** For each law, the recipe of its narrowest pass. */
  const narrowest = new Map<Law, Recipe | undefined>();
  let [cases, errors, declined, isCut] = [0, 0, 0, false];

  async function put({ testCase, recipe }: Partial<Built<unknown>>, open: readonly Law[]): Promise<void> {
    const trial = await tryCase(open, testCase, underTest);
    const note = (law: Law, verdict: Verdict, k = 0): void => {
      if (verdict.outcome === 'pass' && verdict.ratio > tallyOf(law).worstRatio) narrowest.set(law, recipe);
      const describe = () => ({ counterexample: counterexampleOf(law, variant, trial, underTest, k), recipe });
      count(tallyOf(law), verdict, describe, trial.declined);
    };
    if (trial.error) {
      errors++;
      note(blamed, trial.verdicts[0]);
      for (const law of open)
        if (law !== blamed) note(law, waiver(law.id, underTest.context) ?? blocked('there is no valid answer'));
    } else open.forEach((law, k) => note(law, trial.verdicts[k], k));
    if (trial.answered) for (const name of classesOf(probe.classes, trial.answered.analysis)) reach[name]++;
    if (trial.declined === undefined) cases++;
    else declined++;
  }

  /** Mutates the case of highest test ratio. Ever shorter moves close in on a threshold at which the error jumps. */
  async function search(law: Law, arbitrary: RecipeArbitrary<unknown>): Promise<void> {
    const random = randomFrom(seedOf(stream, law.id));
    const moves = Math.min(SEARCH.most, Math.floor(SEARCH.share * task.cases));
    for (let move = 0; move < moves && !tallyOf(law).failure && tallyOf(law).worstRatio > SEARCH.from; move++) {
      const recipe = mutated(narrowest.get(law) as Recipe, random, 30 ** (-move / moves));
      await put(arbitrary.from(recipe, { random }), [law]);
    }
  }

  const isOver = (): boolean => until === 'first failure' && [...tallies.values()].some(({ failure }) => failure);
  const isGenerated = source instanceof RecipeArbitrary;
  try {
    for (let index = 0; index < (isGenerated ? task.cases : task.round === 0 ? source.length : 0); index++) {
      const open = laws.filter(isOpen);
      if (open.length === 0 || isOver() || (cases === 0 && declined >= REFUSALS)) break;
      if (errors > cases / 2 && errors >= ((isWrong(tallyOf(blamed)) && probe.mostFailures) || ERRORS)) break;
      await put(isGenerated ? source.at({ stream, index }) : { testCase: source[index] }, open);
    }
    if (probe.isTargeted && isGenerated) for (const law of laws) if (!isOver()) await search(law, source);
  } catch (error) {
    if (!(error instanceof SubjectUnavailable)) throw error;
    isCut = error instanceof Stopped;
    for (const tally of isCut ? [] : tallies.values())
      if (!waiver(tally.law, underTest.context)) Object.assign(tally, { abandoned: true, reason: error.message });
  }
  // An error is reported even if its law was not asked for.
  const reported = [...tallies.values()].filter(({ law, failure }) => failure || task.laws.includes(law));
  return { tallies: reported, cases, declined, reach, isCut };
}
