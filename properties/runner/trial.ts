import { errorOf } from '../../oracles/measure/tolerance.ts';
import { barringOverflow, claim, skipped, TOO_LARGE, undecided, type Verdict } from '../../oracles/measure/verdict.ts';
import { NonFiniteMatrixError } from '../../src/linalg/decompositions.ts';
import { MANIFOLD_KINDS } from '../../src/manifolds/index.ts';
import type { FactorKind, ManifoldSpec } from '../../src/manifolds/spec.ts';
import { kindsIn } from '../../src/registry/index.ts';
import { hinting } from '../findings/hint.ts';
import { severityOf } from '../findings/severity.ts';
import { checkDefinition } from '../geometry/check-definition.ts';
import { waiver } from '../iteration/own-rules.ts';
import type { Law } from '../law.ts';
import { isOwn } from '../own/cases.ts';
import { BadAnswer, checking, describeSubject, NothingToJudge, type CheckedSubject } from '../subject/checked.ts';
import { contextOf, type Context } from '../subject/context.ts';
import { isSolverRequest } from '../subject/solver.ts';
import type { Description, MethodName, Params, Requests, Solver, Subject } from '../subject/subject.ts';
import { everyMethod, NotImplemented, SubjectBreakdown } from '../subject/subject.ts';
import { COUNTEREXAMPLE_FORMAT, measurementsOf, sealOf, type Counterexample } from './counterexample.ts';

/** A subject that has described itself, and is ready to be asked. */
export interface SubjectUnderTest {
  readonly subject: Subject;
  readonly checked: CheckedSubject;
  readonly description: Description;
  readonly context: Context;
}

/** @param accuracy Overrides the one that the subject declares. */
export async function putUnderTest(given: Subject | Solver, accuracy?: number): Promise<SubjectUnderTest> {
  const subject = given as Subject;
  const description = await describeSubject(subject);
  const context = contextOf(description, accuracy);
  for (const kind of context.kinds) if (!MANIFOLD_KINDS.includes(kind)) checkDefinition(kind as FactorKind);
  return { subject, checked: checking(subject, description.accepts !== undefined), description, context };
}

export type Ask = (params: Params) => Promise<unknown>;

/** The subject, with every request passed through `handle`. */
export const intercepted = (
  underTest: SubjectUnderTest,
  handle: (method: MethodName, params: Params, ask: Ask) => Promise<unknown>,
): SubjectUnderTest => ({
  ...underTest,
  checked: everyMethod((method, params) => handle(method, params, underTest.checked[method] as Ask)),
});

/** One case, put to a subject and judged. */
export interface Trial {
  readonly testCase: unknown;
  /** One for each law. */
  readonly verdicts: Verdict[];
  /** Absent when the subject gave no answer. */
  readonly answered?: { readonly answer: unknown; readonly analysis: unknown };
  readonly error?: BadAnswer;
  /** Why the subject declined the case, if it did. */
  readonly declined?: string;
}

/** Puts a case to the subject, and judges the answer by laws that share one probe. An error fails them all. */
export async function tryCase(laws: readonly Law[], testCase: unknown, underTest: SubjectUnderTest): Promise<Trial> {
  const { checked, context } = underTest;
  const [{ probe }] = laws;
  const waivers = laws.map(({ id }) => waiver(id, context));
  if (waivers.every((verdict) => verdict !== undefined)) return { testCase, verdicts: waivers };
  try {
    const answer = await probe.ask(testCase, checked, context);
    const analysis = probe.analyse(testCase, answer, context);
    const verdicts = laws.map((law, k) => waivers[k] ?? barringOverflow(law.judge, analysis));
    return { testCase, verdicts, answered: { answer, analysis } };
  } catch (error) {
    const all = (verdict: Verdict): Trial => ({ testCase, verdicts: waivers.map((waived) => waived ?? verdict) });
    if (error instanceof NotImplemented) return { ...all(skipped(error.message)), declined: error.message };
    if (error instanceof NothingToJudge) return all(skipped(error.message));
    if (error instanceof NonFiniteMatrixError) return all(TOO_LARGE);
    if (!(error instanceof BadAnswer)) throw error;
    const excuse = probe.excuse?.(error, testCase, context);
    if (excuse) return all(skipped(excuse));
    const { method, params } = error.request;
    // JSON writes NaN and Infinity as null. Only a valid request can count against a subject.
    if (!isSolverRequest(params) && /[[,:]null/.test(JSON.stringify(params)))
      return all(undecided('the request is not finite'));
    const failure = claim(`the answer to ${method}`, false, 'a valid answer', error.message);
    return { testCase, verdicts: laws.map(() => failure), error };
  }
}

type Ingredients = Partial<Requests['solve'] & Requests['step'] & Requests['dimension']>;

export function manifoldOf(testCase: unknown): ManifoldSpec | undefined {
  const { manifold, problem } = testCase as Ingredients;
  return isOwn(testCase as object) ? undefined : (manifold ?? problem?.manifold);
}

function ingredientsOf(testCase: unknown): string[] {
  const [{ problem, solver, options }, spec] = [testCase as Ingredients, manifoldOf(testCase)];
  const step = solver ?? (problem && options?.step);
  if (isOwn(testCase as object)) return ['own'];
  return [...(spec ? kindsIn(spec) : []), ...(step === 'hybrid' ? ['tcg', 'exact'] : step ? [step] : [])];
}

function describeError({ kind, cause, request: { method } }: BadAnswer, subject: Subject): Partial<Counterexample> {
  const log = subject.logTail?.() || undefined;
  if (!(cause instanceof SubjectBreakdown)) return { error: kind, log };
  return { error: kind, log, method, ...hinting(cause.timedOut ? { kind: 'time-out', method } : undefined) };
}

/** The record of a trial that broke the k-th of its laws. */
export function counterexampleOf(law: Law, variant: string, trial: Trial, underTest: SubjectUnderTest, k = 0) {
  const [{ testCase, answered, error }, verdict] = [trial, trial.verdicts[k]];
  const { subject, description, context } = underTest;
  // Whether a case is ordinary does not depend on the answer, of which there may be none.
  const analysis = () => answered?.analysis ?? law.probe.analyse(testCase, undefined, context);
  const isOrdinary = law.probe.isOrdinary?.(analysis());
  // A request that holds code cannot be saved.
  const request = error && !isSolverRequest(error.request.params) ? error.request.params : undefined;
  const counterexample: Counterexample = {
    format: COUNTEREXAMPLE_FORMAT,
    law: law.id,
    variant,
    subject: description.name,
    accuracy: errorOf(context.accuracy),
    case: testCase,
    input: request ?? law.probe.show?.(analysis(), verdict) ?? testCase,
    ...measurementsOf(verdict),
    involves: ingredientsOf(testCase),
    severity: severityOf(verdict, isOrdinary ?? true, context.accuracy),
    ...(error && describeError(error, subject)),
  };
  return { ...counterexample, seal: sealOf(counterexample, context) };
}
