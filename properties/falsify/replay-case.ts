import { errorOf } from '../../oracles/measure/tolerance.ts';
import { undecided, type Verdict } from '../../oracles/measure/verdict.ts';
import { ONLY_VARIANT, type Law } from '../law.ts';
import { findLaw } from '../laws.ts';
import type { ReplayOptions } from '../replay.ts';
import { COUNTEREXAMPLE_FORMAT, measurementsOf } from '../runner/counterexample.ts';
import { buildReport, notesOn, type Report } from '../runner/report.ts';
import { count, newTally, totalsOf, type Failure } from '../runner/tally.ts';
import { putUnderTest, type SubjectUnderTest } from '../runner/trial.ts';
import { builtIn } from '../subject/built-in.ts';
import { compileSetup } from './compiled-setup.ts';
import { modelStaysBounded } from './conclusions/inner-bounds.ts';
import { innerLoopEnds } from './conclusions/inner-loop.ts';
import { conclusionsOf, fails, measureExample, type MeasuredSetup } from './example.ts';
import { describeSetup } from './notation.ts';
import { askAgain, replacesMethod, verdictOnError } from './port/ask.ts';
import { risesOf } from './port/duals.ts';
import type { SavedCase } from './setup.ts';

type Judged = Pick<MeasuredSetup, 'compiled' | 'conclusion'> & { verdict: Verdict; notes: string[] };

const noteOn = ({ witness, judgement }: MeasuredSetup): string =>
  `the assumption is ${witness()?.violated ? '' : 'not seen to be '}violated. ${witness()?.summary ?? ''} ${judgement.summary}`;

function asSaved(saved: SavedCase, { accuracy, place }: ReplayOptions): Judged {
  const conclusions = conclusionsOf(saved.assumption, saved.findings?.law);
  const example = measureExample(saved.assumption, saved, { conclusions, place, accuracy });
  const [control, { port }] = [example.control(), saved.case];
  const notes = [`In the case for ${saved.assumption}, ${noteOn(example)}`];
  if (control) notes.push(`In the control, ${noteOn(control)} Its verdict: ${control.judgement.verdict.outcome}.`);
  if (port) notes.push(`These are the recorded answers of "${port.name}". To ask it again, add --port or --module.`);
  return { ...example, verdict: example.judgement.verdict, notes };
}

async function onPort(saved: SavedCase, underTest: SubjectUnderTest, place = 'the case'): Promise<Judged> {
  const { assumption } = saved;
  const compiled = compileSetup(saved.case, `${place}, in "case"`);
  // Where the fault lay in a replaced part, the problem is sound, and all that is asked of a port is to solve it.
  const conclusions = replacesMethod(saved.case) ? [innerLoopEnds] : conclusionsOf(assumption, saved.findings?.law);
  const notes = notesOn(underTest.description);
  try {
    const setup = await askAgain(assumption, compiled, underTest);
    const example = measureExample(assumption, { case: setup }, { conclusions });
    const { verdict, summary } = example.judgement;
    const mayHaveCeiling =
      fails(example) && example.conclusion === modelStaysBounded && setup.port?.part === 'dual rule';
    if (mayHaveCeiling && !(await risesOf(setup.port?.through, underTest)).isUnbounded)
      return { ...example, verdict: undecided('its rule has a ceiling that this run does not reach'), notes };
    const answer =
      { fail: 'falls into', pass: 'does not fall into' }[verdict.outcome as string] ?? 'could not be judged on';
    return { ...example, verdict, notes: [...notes, `The subject ${answer} this case for ${assumption}. ${summary}`] };
  } catch (error) {
    return { compiled, conclusion: conclusions[0], verdict: verdictOnError(error), notes };
  }
}

/** Measures a saved case again, on a subject if one is given. The one result fails if the conclusion does. */
export async function replayCase(saved: SavedCase, options: ReplayOptions = {}): Promise<Report> {
  const underTest = options.subject && (await putUnderTest(options.subject, options.accuracy));
  const judged = underTest ? await onPort(saved, underTest, options.place) : asSaved(saved, options);
  const { compiled, conclusion, verdict, notes } = judged;
  const subject = (underTest?.description ?? saved.case.port ?? builtIn.describe()).name;
  const accuracy = errorOf((underTest?.context ?? compiled).accuracy);
  const cited = findLaw(conclusion.law) as Law;
  const law = { ...cited, statement: conclusion.statement };
  const about = { format: COUNTEREXAMPLE_FORMAT, law: law.id, variant: ONLY_VARIANT, subject, accuracy } as const;
  const input = Object.fromEntries(describeSetup(compiled));
  const failure = (): Failure => ({ counterexample: { ...about, input, ...measurementsOf(verdict), involves: [] } });
  const heading = { seed: saved.seed, subject, accuracy, notes };
  return buildReport(heading, [law], totalsOf(count(newTally(law.id, ONLY_VARIANT), verdict, failure)));
}
