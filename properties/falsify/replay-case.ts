import { skipped, undecided, type Verdict } from '../../oracles/measure/verdict.ts';
import { NonFiniteMatrixError } from '../../src/linalg/decompositions.ts';
import { ONLY_VARIANT, type Law } from '../law.ts';
import { findLaw } from '../laws.ts';
import { COUNTEREXAMPLE_FORMAT, measurementsOf, type Counterexample } from '../runner/counterexample.ts';
import type { ReplayOptions } from '../replay.ts';
import { buildReport, notesOn, type Report, type ReportHeading } from '../runner/report.ts';
import { putUnderTest } from '../runner/trial.ts';
import { builtIn } from '../subject/built-in.ts';
import { BadAnswer, NothingToJudge } from '../subject/checked.ts';
import { NotImplemented, SubjectUnavailable, type Subject } from '../subject/subject.ts';
import { compileSetup, type CompiledSetup } from './compiled-setup.ts';
import { modelStaysBounded } from './conclusions/inner-limits.ts';
import type { Conclusion } from './family.ts';
import { conclusionsOf, judgeAll, measurePair, type MeasuredSetup } from './measured-pair.ts';
import { describeSetup } from './notation.ts';
import { compiledOnPort, conclusionsForPort } from './on-port.ts';
import { askAgain, hasHigherCeiling } from './port/ask-again.ts';
import type { SavedCase } from './saved-case.ts';
import { errorOf } from '../../oracles/measure/tolerance.ts';
import { totalsFrom } from '../runner/tally.ts';

/** One result: the conclusion, which fails if the violation reproduces. */
function reportOf(heading: ReportHeading, conclusion: Conclusion, compiled: CompiledSetup, verdict: Verdict): Report {
  const { statement, source } = conclusion;
  const law = { ...(findLaw(conclusion.law) as Law), statement, ...(source && { source }) };
  const { subject, accuracy } = heading;
  const about = { format: COUNTEREXAMPLE_FORMAT, law: law.id, variant: ONLY_VARIANT, subject, accuracy } as const;
  const input = Object.fromEntries(describeSetup(compiled));
  const failure = (): Counterexample => ({ ...about, input, ...measurementsOf(verdict), involves: [] });
  return buildReport(heading, [law], totalsFrom(law, ONLY_VARIANT, verdict, failure));
}

const witnessNote = ({ witness }: MeasuredSetup): string =>
  `the assumption is ${witness?.violated ? 'violated' : 'not seen to be violated'}. ${witness?.summary ?? ''}`.trim();

function onBuiltIn(saved: SavedCase, { accuracy = 0, place }: ReplayOptions): Report {
  const measured = measurePair(saved.assumption, { control: saved.case, ...saved }, place, accuracy);
  const { compiled, judgement } = measured.case;
  const control = saved.control && measured.control();
  const notes = [`In the case for ${saved.assumption}, ${witnessNote(measured.case)} ${judgement.summary}`];
  if (control)
    notes.push(
      `In the control, ${witnessNote(control)} ${control.judgement.summary} Its verdict: ${control.judgement.verdict.outcome}.`,
    );
  const { port } = saved.case;
  if (port) notes.push(`These are the recorded answers of "${port.name}". To ask it again, add --port or --module.`);
  const subject = port?.name ?? builtIn.describe().name;
  const heading = { seed: saved.seed, subject, accuracy: errorOf(compiled.accuracy), notes };
  return reportOf(heading, measured.conclusion, compiled, judgement.verdict);
}

function verdictOnError(error: unknown): Verdict {
  if (error instanceof NotImplemented || error instanceof NothingToJudge) return skipped(error.message);
  if (error instanceof SubjectUnavailable || error instanceof NonFiniteMatrixError) return undecided(error.message);
  if (!(error instanceof BadAnswer)) throw error;
  const what = `the answer to ${error.request.method}`;
  return { outcome: 'fail', ratio: Infinity, what, expected: 'a valid answer', actual: error.message };
}

async function onPort(saved: SavedCase, subject: Subject, options: ReplayOptions): Promise<Report> {
  const { accuracy, place = 'the case' } = options;
  const own = compileSetup(saved.case, `${place}, in "case"`);
  const underTest = await putUnderTest(subject, accuracy);
  const { description, context } = underTest;
  const heading = {
    seed: saved.seed,
    subject: description.name,
    accuracy: errorOf(context.accuracy),
    notes: notesOn(description),
  };
  const { port } = saved.case;
  const stated = conclusionsOf(saved.assumption, saved);
  const conclusions = port ? stated : conclusionsForPort(saved.case, stated);
  try {
    const compiled = await (port
      ? askAgain(saved.assumption, saved.case, port, underTest)
      : compiledOnPort(own, underTest));
    const { conclusion, judgement } = judgeAll(conclusions, compiled);
    const { outcome } = judgement.verdict;
    if (outcome === 'fail' && conclusion === modelStaysBounded && (await hasHigherCeiling(compiled, underTest)))
      return reportOf(heading, conclusion, compiled, undecided('its rule has a ceiling that this run does not reach'));
    const answer =
      outcome === 'fail' ? 'falls into' : outcome === 'pass' ? 'does not fall into' : 'could not be judged on';
    const note = `The subject ${answer} this case for ${saved.assumption}. ${judgement.summary}`;
    return reportOf({ ...heading, notes: [...heading.notes, note] }, conclusion, compiled, judgement.verdict);
  } catch (error) {
    return reportOf(heading, conclusions[0], own, verdictOnError(error));
  }
}

/** Measures a saved case again, on the built-in method unless a subject is given. */
export const replayCase = async (saved: SavedCase, options: ReplayOptions = {}): Promise<Report> =>
  options.subject ? onPort(saved, options.subject, options) : onBuiltIn(saved, options);
