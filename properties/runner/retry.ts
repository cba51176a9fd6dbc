// Puts a saved case to a subject again.
import { z } from 'zod';
import { validate } from '../../src/formats/input-error.ts';
import { isWholeRun, type Law } from '../law.ts';
import { formOn, variantsOf } from '../laws.ts';
import { admits, stepsOf, type Context } from '../subject/context.ts';
import { SubjectUnavailable, type Requests } from '../subject/subject.ts';
import type { Counterexample } from './counterexample.ts';
import { count, newTally, type Tally } from './tally.ts';
import { counterexampleOf, manifoldOf, tryCase, type SubjectUnderTest } from './trial.ts';

function isDeclared(law: Law, variant: string, testCase: unknown, context: Context): boolean {
  const { y = [], options } = testCase as Partial<Requests['solve']>;
  return (
    variantsOf(law, context).includes(variant) &&
    admits(context, manifoldOf(testCase)) &&
    (y.length === 0 || context.constraints) &&
    (!options || !isWholeRun(law.probe) || stepsOf(context).includes(options.step))
  );
}

const UNDECLARED = { reason: 'the subject does not declare what this case needs' };

/**
 * A case whose manifolds, step or constraints the subject does not declare is skipped.
 *
 * @param place Where the counterexample came from, for messages.
 */
export async function retry(saved: Counterexample, underTest: SubjectUnderTest, place: string): Promise<Tally> {
  const [{ variant, involves }, { context }] = [saved, underTest];
  const law = formOn(saved.law, variant, context) as Law;
  // An own manifold may bear the name of a kind.
  const own = context[law.id.startsWith('derivative/') ? 'ownFunctions' : 'ownManifolds'];
  const isOwnVariant = (law.probe.byDifferences ?? isWholeRun(law.probe)) && own.some(({ name }) => name === variant);
  if (involves.includes('own') !== isOwnVariant) return newTally(law.id, variant, UNDECLARED);
  return retryCase(law, variant, validate(z.object({ case: law.probe.schema }), saved, place).case, underTest);
}

export async function retryCase(law: Law, variant: string, testCase: unknown, underTest: SubjectUnderTest) {
  if (!isDeclared(law, variant, testCase, underTest.context)) return newTally(law.id, variant, UNDECLARED);
  try {
    const trial = await tryCase([law], testCase, underTest);
    const describe = () => ({ counterexample: counterexampleOf(law, variant, trial, underTest) });
    return count(newTally(law.id, variant), trial.verdicts[0], describe, trial.declined);
  } catch (error) {
    if (!(error instanceof SubjectUnavailable)) throw error;
    return newTally(law.id, variant, { abandoned: true, reason: error.message });
  }
}
