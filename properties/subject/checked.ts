import { InputError, validate } from '../../src/formats/input-error.ts';
import { Malformed, readSolverResult } from './answers.ts';
import { descriptionSchema, type Description } from './description.ts';
import { inheritingCode, isSolverRequest, type SolverRequest, type SolverResult } from './solver.ts';
import {
  describeWithMethods,
  everyMethod,
  isNotImplemented,
  messageOf,
  METHODS,
  NotImplemented,
  SubjectBreakdown,
  SubjectUnavailable,
  type MethodName,
  type Methods,
  type Params,
  type Subject,
} from './subject.ts';

/** A subject as the laws see it: every method is there, and every answer has been checked for shape and finiteness. */
export type CheckedSubject = Methods;

/** The subject threw, or answered with something that is no answer. */
export class BadAnswer extends Error {
  readonly request: { method: MethodName; params: Params };

  constructor(method: MethodName, params: Params, cause: unknown) {
    super(messageOf(cause), { cause });
    this.request = { method, params };
  }

  get isBreakdown(): boolean {
    return this.cause instanceof SubjectBreakdown;
  }

  get kind(): 'reported' | 'malformed' | 'breakdown' {
    return this.isBreakdown ? 'breakdown' : this.cause instanceof Malformed ? 'malformed' : 'reported';
  }
}

/** The subject answered, and its answer leaves a probe nothing to ask further. */
export class NothingToJudge extends Error {}

/** The answer, or undefined if the subject lacks the method. */
export const optional = <Answer>(asked: Promise<Answer>): Promise<Answer | undefined> =>
  asked.catch((error: unknown) => (isNotImplemented(error) ? undefined : Promise.reject(error)));

/** Asks about one item at a time, as a port needs. */
export async function inTurn<Item, Result>(items: readonly Item[], ask: (item: Item) => Promise<Result>) {
  const results: Result[] = [];
  for (const item of items) results.push(await ask(item));
  return results;
}

/** About two lines of a report. */
const LONGEST_REFUSAL = 200;

/** A subject may say why it declines, which matters when it declines only some parameters. */
function refusal(method: MethodName, { message = '' }: Partial<Error>): string {
  const saysNoMore = !message || /not (implemented|found)$/i.test(message);
  return saysNoMore ? `${method} is not implemented` : `${method}: ${message.slice(0, LONGEST_REFUSAL)}`;
}

/** Several times quicker than `structuredClone`, on the small requests that most cases are. */
function copied<Value>(value: Value): Value {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return (typeof value[0] === 'number' ? value.slice() : value.map(copied)) as Value;
  const copy = {} as Value;
  for (const key of Object.keys(value) as (keyof Value)[]) copy[key] = copied(value[key]);
  return copy;
}

/** @param isSolver Whether it declares `accepts`, and so counts on code for every function. */
export const checking = (subject: Subject, isSolver = false): CheckedSubject =>
  everyMethod(async (method, params) => {
    if (!subject[method]) throw new NotImplemented(refusal(method, {}));
    try {
      // A copy, so that a subject that works in place cannot change the case.
      const sent = copied(params);
      if (isSolver && method === 'solve') sent.problem = inheritingCode(sent.problem as never);
      const answer = await subject[method](sent as never);
      return isSolverRequest(params) ? readSolverResult(answer, params) : METHODS[method](answer, params as never);
    } catch (error) {
      if (isNotImplemented(error)) throw new NotImplemented(refusal(method, error as Error));
      if (error instanceof SubjectUnavailable || error instanceof InputError) throw error;
      throw new BadAnswer(method, params, error);
    }
  });

/** `solve`, of a subject that declares `accepts`. */
export const askSolver = (subject: CheckedSubject, request: SolverRequest): Promise<SolverResult> =>
  subject.solve(request as never);

/** The subject's description. Without a valid one nothing can be judged, so a bad one is an InputError. */
export async function describeSubject(subject: Subject): Promise<Description> {
  const answer = await describeWithMethods(subject).catch((error: unknown) => {
    throw error instanceof InputError ? error : new InputError('describe', messageOf(error));
  });
  return validate(descriptionSchema, answer, 'the answer to describe');
}
