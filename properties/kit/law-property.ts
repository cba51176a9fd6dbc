import fc from 'fast-check';
import { InputError } from '../../src/formats/input-error.ts';
import { findLaw, FORMS, variantsOf } from '../laws.ts';
import { counterexampleOf, putUnderTest, tryCase } from '../runner/trial.ts';
import type { Solver, Subject } from '../subject/subject.ts';
import { describeFailure } from '../text/failure.ts';
import { inert } from '../text/inert.ts';
import { alignRows } from '../text/values.ts';
import { sourcesOf } from './arbitraries.ts';

/**
 * One law as a property for `fc.assert` or `fc.check`. A case that is skipped or inconclusive is discarded, so a
 * subject that is never judged does not pass.
 *
 * @param accuracy Default: the one that the subject declares, or 1e-10.
 */
export async function lawProperty(
  id: string,
  subject: Subject | Solver,
  accuracy?: number,
): Promise<fc.IAsyncProperty<[unknown]>> {
  const first = findLaw(id);
  if (!first) throw new InputError(`"${id}"`, 'there is no such law; catalogue() lists them');
  const underTest = await putUnderTest(subject, accuracy);
  const law = FORMS.find((form) => form.id === id && variantsOf(form, underTest.context).length > 0) ?? first;
  const sources = sourcesOf(law, underTest.context);
  if (sources.length === 0) throw new InputError(id, 'the subject declares nothing that this law applies to');
  return fc.asyncProperty(fc.oneof(...sources), async (testCase) => {
    const trial = await tryCase([law], testCase, underTest);
    const [verdict] = trial.verdicts;
    fc.pre(verdict.outcome === 'pass' || verdict.outcome === 'fail');
    if (verdict.outcome === 'pass') return;
    const failure = counterexampleOf(law, '', trial, underTest);
    throw new Error(inert([law.statement, ...alignRows(describeFailure({ failure }))].join('\n  ')));
  });
}
