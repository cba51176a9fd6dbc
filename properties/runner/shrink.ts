import fc from 'fast-check';
import { RecipeArbitrary, type Built } from '../cases/recipe-arbitrary.ts';
import { examine } from '../findings/examine.ts';
import { rankOf } from '../findings/severity.ts';
import { isWholeRun, type Law } from '../law.ts';
import { findLaw, formOn } from '../laws.ts';
import { SubjectUnavailable } from '../subject/subject.ts';
import { precedes } from './counterexample.ts';
import type { Failure, Totals } from './tally.ts';
import { counterexampleOf, tryCase, type SubjectUnderTest } from './trial.ts';

// Limits on shrinking. Higher ones give smaller cases and a later report, and none changes a verdict.
/** Cases tried for one failure. `npm run calibrate -- power` counts how many end small and round. */
const ATTEMPTS = 800;
/** Crashes and time-outs for one failure, each of which costs a restart. */
const BREAKDOWNS = 4;
const SECONDS = { each: 8, all: 60 };

/** One failure to shrink, as plain data. */
export interface ShrinkOrder {
  readonly failure: Failure;
  /** When its shrinking ends, in the milliseconds of `Date.now`. */
  readonly end: number;
  /** And when the subject is asked nothing more. */
  readonly latest?: number;
}

/** The smallest case found that fails in the same way, and no less seriously. */
async function smallestCase(law: Law, { failure, end }: ShrinkOrder, underTest: SubjectUnderTest) {
  const { counterexample, recipe } = failure;
  const source = law.probe.cases(counterexample.variant, underTest.context);
  const deadline = Math.min(end, Date.now() + 1000 * SECONDS.each);
  if (!recipe || !(source instanceof RecipeArbitrary) || Date.now() > deadline) return failure;

  const tried = new Set<string>();
  let [smallest, breakdowns] = [failure, 0];
  async function holds({ testCase, recipe }: Built<unknown>): Promise<boolean> {
    // Simpler choices often build the same case, which is still progress.
    const key = JSON.stringify(testCase);
    if (tried.has(key)) return key !== JSON.stringify(smallest.counterexample.case);
    tried.add(key);
    const trial = await tryCase([law], testCase, underTest).catch((error: unknown) => {
      if (!(error instanceof SubjectUnavailable)) throw error;
      breakdowns = Infinity;
    });
    if (trial?.error?.isBreakdown) breakdowns++;
    if (trial?.verdicts[0].outcome !== 'fail' || !trial.error !== !counterexample.error) return true;
    const own = counterexampleOf(law, counterexample.variant, trial, underTest);
    if (rankOf(own.severity) > rankOf(smallest.counterexample.severity)) return true;
    smallest = { counterexample: own, recipe };
    return false;
  }
  const goesOn = (): boolean => tried.size <= ATTEMPTS && breakdowns < BREAKDOWNS && Date.now() <= deadline;
  await fc.check(fc.asyncProperty(source.resuming(recipe, goesOn), holds), { numRuns: 1, seed: 0 });
  return smallest;
}

/** A failure as it is reported: shrunk, and examined for its cause. */
export async function shrinkFailure(order: ShrinkOrder, underTest: SubjectUnderTest): Promise<Failure> {
  const found = order.failure.counterexample;
  const law = formOn(found.law, found.variant, underTest.context) as Law;
  const shown = await smallestCase(law, order, underTest);
  return { counterexample: await examine(law, found, shown, underTest, order.latest) };
}

/** The failures that are still as they were found: first each law's simplest, so that the time goes where the report looks. */
export function shrinkOrders({ tallies }: Totals, latest = Infinity): ShrinkOrder[] {
  const end = Math.min(latest, Date.now() + 1000 * SECONDS.all);
  const failures = tallies.flatMap(({ failure }) => failure ?? []);
  const isSimplest = ({ counterexample: own }: Failure): boolean =>
    !failures.some(({ counterexample: other }) => other.law === own.law && precedes(other, own));
  const open = failures.filter(({ counterexample }) => counterexample.origin === undefined);
  return [...open.filter(isSimplest), ...open.filter((failure) => !isSimplest(failure))].map((failure) => {
    // Whole runs are costly, so only one variant of such a law is shrunk.
    const isLeft = isWholeRun((findLaw(failure.counterexample.law) as Law).probe) && !isSimplest(failure);
    return { failure, end: isLeft ? 0 : end, latest };
  });
}
