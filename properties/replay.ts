// `riptrm replay`. An audit's excerpt may hold expressions, so this stands outside the runner, which loads none.
import { z } from 'zod';
import { declaredIn, declaredShape, portOptionsSchema } from '../src/formats/declared.ts';
import { refuseEqualities } from '../src/formats/equalities.ts';
import { InputError, validate } from '../src/formats/input-error.ts';
import { runResultSchema, traceRecordSchema } from '../src/formats/trace.ts';
import { compileProblem } from '../src/problems/compile.ts';
import { ambientSize } from '../src/registry/index.ts';
import { vector } from './cases/schemas.ts';
import { examine } from './findings/examine.ts';
import { runProbe, solveSchema } from './iteration/probes.ts';
import { isRunLaw } from './iteration/run-law.ts';
import { ONLY_VARIANT, type Law } from './law.ts';
import { findLaw, formOn } from './laws.ts';
import { auditExcerpt, NO_EQUALITIES, type Excerpt } from './runner/audit.ts';
import { measurementsOf, type Counterexample } from './runner/counterexample.ts';
import { buildReport, headingFor, type Report } from './runner/report.ts';
import { retry, retryCase, skippedTotals } from './runner/retry.ts';
import { totalsFrom, type Totals } from './runner/tally.ts';
import { putUnderTest, type SubjectUnderTest } from './runner/trial.ts';
import { builtInSolver } from './subject/on-demand.ts';
import type { Subject } from './subject/subject.ts';

function readExcerpt(saved: Counterexample, place: string) {
  const { excerpt: header } = validate(z.object({ excerpt: z.object({ problem: z.unknown() }) }), saved, place);
  const problem = compileProblem(header.problem, place);
  refuseEqualities(problem, place, NO_EQUALITIES);
  const sizes = [ambientSize(problem.manifold), problem.constraintCount] as const;
  const beginning = z
    .object({ x: vector.length(sizes[0]), y: vector.length(sizes[1]), mu: z.number(), radius: z.number() })
    .partial();
  const schema = z.object({
    problem: z.unknown(),
    options: portOptionsSchema,
    beginning,
    declared: z.object(declaredShape).transform(declaredIn).optional(),
    from: z.int().nonnegative(),
    records: z.array(traceRecordSchema(...sizes)),
    result: runResultSchema(...sizes).optional(),
  });
  return { problem, excerpt: validate(z.object({ excerpt: schema }), saved, place).excerpt satisfies Excerpt };
}

/** The subject resumes an audited run from the excerpt's first record. */
async function resume(law: Law, saved: Counterexample, underTest: SubjectUnderTest, place: string): Promise<Totals> {
  const { problem, excerpt } = readExcerpt(saved, place);
  const { x, y, mu, radius } = excerpt.records[0] ?? {};
  const options = { ...excerpt.options, mu0: mu || excerpt.options.mu0, radius0: radius, maxIterations: 2 };
  const { data } = solveSchema.safeParse({ problem: excerpt.problem, x, y, options });
  const reason = 'a port can only resume a polynomial problem from a strictly feasible record';
  return data ? retryCase(law, problem.manifold.kind, data, underTest) : skippedTotals(law, ONLY_VARIANT, reason);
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
    const again = (): Counterexample => ({ ...saved, accuracy: heading.accuracy, ...measurementsOf(verdict) });
    return buildReport(heading, [law], totalsFrom(law, ONLY_VARIANT, verdict, again));
  }
  const underTest = await putUnderTest(subject ?? builtInSolver, accuracy);
  const { description, context } = underTest;
  const asked = saved.excerpt ? { ...law, probe: runProbe } : (formOn(law.id, saved.variant, context) as Law);
  const totals = await (saved.excerpt ? resume(asked, saved, underTest, place) : retry(saved, underTest, place));
  const [tally] = totals.tallies;
  if (tally.failure)
    tally.failure = { counterexample: await examine(asked, tally.failure.counterexample, tally.failure, underTest) };
  return buildReport(headingFor(description, context), [law], totals);
}
