import { z } from 'zod';
import { errorOf } from '../../oracles/measure/tolerance.ts';
import type { Verdict } from '../../oracles/measure/verdict.ts';
import { declaredIn, declaredShape, portOptionsSchema } from '../../src/formats/declared.ts';
import { refuseEqualities } from '../../src/formats/equalities.ts';
import { InputError, validate } from '../../src/formats/input-error.ts';
import { runResultSchema, traceRecordSchema } from '../../src/formats/trace.ts';
import { compileProblem } from '../../src/problems/compile.ts';
import { ambientSize } from '../../src/registry/index.ts';
import type { StepName } from '../../src/riptrm/options.ts';
import { vector } from '../cases/schemas.ts';
import { examine } from '../findings/examine.ts';
import { runProbe, solveSchema, stepsOf } from '../iteration/probes.ts';
import { isRunLaw } from '../iteration/run-law.ts';
import { ONLY_VARIANT, type Law } from '../law.ts';
import { findLaw, formOn } from '../laws.ts';
import { builtIn } from '../subject/built-in.ts';
import { admits } from '../subject/context.ts';
import { SubjectUnavailable, type Subject } from '../subject/subject.ts';
import { auditExcerpt, NO_EQUALITIES, type Excerpt } from './audit.ts';
import { measurementsOf, type Counterexample } from './counterexample.ts';
import { buildReport, remarksOn, type Report } from './report.ts';
import { count, emptyTally, type Totals } from './tally.ts';
import { variantsOf } from './tasks.ts';
import { counterexampleOf, manifoldOf, putUnderTest, tryCase, type SubjectUnderTest } from './trial.ts';

export function totalsFrom(
  law: Law,
  variant: string,
  verdict: Verdict,
  describe: () => Counterexample,
  whyDeclined?: string,
): Totals {
  const tally = emptyTally(law.id, variant);
  count(tally, verdict, whyDeclined);
  if (verdict.outcome === 'fail') tally.failure = { counterexample: describe() };
  return { tallies: [tally], cases: tally.cases, declined: tally.declined, reach: {} };
}

function lawOf(saved: Counterexample, place: string): Law {
  const law = findLaw(saved.law);
  if (!law) throw new InputError(place, `field "law": there is no law "${saved.law}"`);
  return law;
}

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

/** An excerpt as a request: the subject resumes the run from its first record. */
function resumed(saved: Counterexample, place: string): Totals | { testCase: unknown; variant: string } {
  const { problem, excerpt } = readExcerpt(saved, place);
  const [first] = excerpt.records;
  const options = {
    ...excerpt.options,
    mu0: first?.mu || excerpt.options.mu0,
    radius0: first?.radius,
    maxIterations: 2,
  };
  const parsed = solveSchema.safeParse({ problem: excerpt.problem, x: first?.x, y: first?.y, options });
  if (parsed.success) return { testCase: parsed.data, variant: problem.manifold.kind };
  const reason = 'a port can only resume a polynomial problem from a strictly feasible record';
  return { tallies: [{ ...emptyTally(saved.law, ONLY_VARIANT), reason }], cases: 0, reach: {} };
}

/** Puts a saved case to a subject again. A case that it does not declare the manifolds or the step for is skipped. */
export async function retry(
  saved: Counterexample,
  underTest: SubjectUnderTest,
  place: string,
  examines = false,
): Promise<Totals> {
  const known = formOn(saved.law, saved.variant, underTest.context) ?? lawOf(saved, place);
  const undeclared = (variant: string): Totals => ({
    tallies: [{ ...emptyTally(known.id, variant), reason: 'the subject does not declare what this case needs' }],
    cases: 0,
    reach: {},
  });
  // An own manifold may bear the name of a kind.
  const own = underTest.context[known.id.startsWith('derivative/') ? 'ownFunctions' : 'ownManifolds'];
  if (!saved.excerpt && saved.involves.includes('own') !== own.some(({ name }) => name === saved.variant))
    return undeclared(saved.variant);
  const posed = saved.excerpt
    ? resumed(saved, place)
    : { variant: saved.variant, testCase: validate(z.object({ case: known.probe.schema }), saved, place).case };
  if (!('testCase' in posed)) return posed;
  const { testCase, variant } = posed;
  const law = saved.excerpt ? { ...known, probe: runProbe } : known;
  const tally = emptyTally(law.id, variant);
  const { y, options } = testCase as { y?: unknown[]; options?: { step: StepName } };
  const isRun = law.probe.needs.includes('solve') && options !== undefined;
  if (
    !variantsOf(law, underTest.context).includes(variant) ||
    (y?.length && !underTest.context.constraints) ||
    (isRun && !stepsOf(underTest.context).includes(options.step)) ||
    !admits(underTest.context, manifoldOf(testCase))
  )
    return undeclared(variant);
  try {
    const trial = await tryCase([law], testCase, underTest);
    const [verdict] = trial.verdicts;
    const describe = (): Counterexample => counterexampleOf(law, variant, trial, verdict, underTest, true);
    const found = examines && verdict.outcome === 'fail' ? describe() : undefined;
    const examined = found && (await examine(law, found, { counterexample: found }, underTest));
    return totalsFrom(law, variant, verdict, () => examined ?? describe(), trial.declined);
  } catch (error) {
    if (!(error instanceof SubjectUnavailable)) throw error;
    return { tallies: [{ ...tally, abandoned: true, reason: error.message }], cases: 0, reach: {} };
  }
}

export interface ReplayOptions {
  /** Default: the built-in solver or, for a failure of `audit`, the recorded lines themselves. */
  readonly subject?: Subject;
  readonly accuracy?: number;
  /** Where the counterexample came from, for messages. */
  readonly place?: string;
}

/** Runs one saved counterexample again. */
export async function replay(
  saved: Counterexample,
  { subject, accuracy, place = 'the counterexample' }: ReplayOptions = {},
): Promise<Report> {
  const law = lawOf(saved, place);
  const runLaw = isRunLaw(law) ? law : undefined;
  if (saved.excerpt && !runLaw) throw new InputError(place, `field "law": ${law.id} is not a law of recorded runs`);
  if (saved.excerpt && runLaw && !subject) {
    const { problem, excerpt } = readExcerpt(saved, place);
    const heading = { seed: 0, subject: saved.subject, accuracy: accuracy ?? saved.accuracy, notes: [] };
    const verdict = auditExcerpt(runLaw, problem, excerpt, heading.accuracy);
    const again = (): Counterexample => ({ ...saved, accuracy: heading.accuracy, ...measurementsOf(verdict) });
    return buildReport(heading, [law], totalsFrom(law, ONLY_VARIANT, verdict, again));
  }
  const underTest = await putUnderTest(subject ?? builtIn, accuracy);
  const { description, context } = underTest;
  const heading = {
    seed: 0,
    subject: description.name,
    accuracy: errorOf(context.accuracy),
    ...remarksOn(description),
  };
  return buildReport(heading, [law], await retry(saved, underTest, place, true));
}
