// `riptrm replay`. An audit's excerpt may hold expressions, so this stands outside the runner, which loads none.
import { z } from 'zod';
import { refuseEqualities } from '../src/formats/equalities.ts';
import { InputError, validate } from '../src/formats/input-error.ts';
import { compileProblem } from '../src/problems/compile.ts';
import { ambientSize } from '../src/registry/index.ts';
import { examine } from './findings/examine.ts';
import { runProbe, solveSchema } from './iteration/probes.ts';
import { isRunLaw } from './iteration/run-law.ts';
import { ONLY_VARIANT, type Law } from './law.ts';
import { findLaw, formOn } from './laws.ts';
import { auditExcerpt, excerptSchema, NO_EQUALITIES } from './runner/audit.ts';
import { measurementsOf, type Counterexample } from './runner/counterexample.ts';
import { buildReport, headingFor, type Report } from './runner/report.ts';
import { retry, retryCase } from './runner/retry.ts';
import { count, newTally, totalsOf, type Tally } from './runner/tally.ts';
import { putUnderTest, type SubjectUnderTest } from './runner/trial.ts';
import { builtInSolver } from './subject/on-demand.ts';
import type { Subject } from './subject/subject.ts';

function readExcerpt(saved: Counterexample, place: string) {
  const { excerpt: header } = validate(z.object({ excerpt: z.object({ problem: z.unknown() }) }), saved, place);
  const problem = compileProblem(header.problem, place);
  refuseEqualities(problem, place, NO_EQUALITIES);
  const schema = z.object({ excerpt: excerptSchema(ambientSize(problem.manifold), problem.constraintCount) });
  return { problem, ...validate(schema, saved, place) };
}

/** The subject resumes an audited run from the excerpt's first record. */
async function resume(law: Law, saved: Counterexample, underTest: SubjectUnderTest, place: string): Promise<Tally> {
  const { problem, excerpt } = readExcerpt(saved, place);
  const { x, y, mu, radius } = excerpt.records[0] ?? {};
  const options = { ...excerpt.options, mu0: mu || excerpt.options.mu0, radius0: radius, maxIterations: 2 };
  const { data } = solveSchema.safeParse({ problem: excerpt.problem, x, y, options });
  const reason = 'a port can only resume a polynomial problem from a strictly feasible record';
  return data ? retryCase(law, problem.manifold.kind, data, underTest) : newTally(law.id, ONLY_VARIANT, { reason });
}

export interface ReplayOptions {
  /** Default: the built-in solver or, for a failure of `audit`, the recorded lines themselves. */
  readonly subject?: Subject;
  readonly accuracy?: number;
  /** Where the counterexample came from, for messages. */
  readonly place?: string;
}

/** Runs one saved counterexample again. */
export async function replay(saved: Counterexample, options: ReplayOptions = {}): Promise<Report> {
  const { subject, accuracy, place = 'the counterexample' } = options;
  const law = findLaw(saved.law);
  if (!law) throw new InputError(place, `field "law": there is no law "${saved.law}"`);
  if (saved.excerpt && !isRunLaw(law))
    throw new InputError(place, `field "law": ${law.id} is not a law of recorded runs`);
  if (saved.excerpt && isRunLaw(law) && !subject) {
    const { problem, excerpt } = readExcerpt(saved, place);
    const heading = { seed: 0, subject: saved.subject, accuracy: accuracy ?? saved.accuracy, notes: [] };
    const verdict = auditExcerpt(law, problem, excerpt, heading.accuracy);
    const again = () => ({ counterexample: { ...saved, accuracy: heading.accuracy, ...measurementsOf(verdict) } });
    return buildReport(heading, [law], totalsOf(count(newTally(law.id, ONLY_VARIANT), verdict, again)));
  }
  const underTest = await putUnderTest(subject ?? builtInSolver, accuracy);
  const { description, context } = underTest;
  const asked = saved.excerpt ? { ...law, probe: runProbe } : (formOn(law.id, saved.variant, context) as Law);
  const tally = await (saved.excerpt ? resume(asked, saved, underTest, place) : retry(saved, underTest, place));
  if (tally.failure)
    tally.failure = { counterexample: await examine(asked, tally.failure.counterexample, tally.failure, underTest) };
  return buildReport(headingFor(description, context), [law], totalsOf(tally));
}
