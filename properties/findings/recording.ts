import { BadAnswer, type CheckedSubject } from '../subject/checked.ts';
import { METHOD_NAMES, SubjectUnavailable, type MethodName } from '../subject/subject.ts';

export type Params = Record<string, unknown>;

export interface Exchange {
  readonly method: MethodName;
  readonly params: Params;
  /** Absent after an error. */
  answer?: unknown;
}

export type Ask = (params: Params) => Promise<unknown>;

/** The subject, with every request passed through `handle`. */
export function intercepting(
  subject: CheckedSubject,
  handle: (method: MethodName, params: Params, ask: Ask) => Promise<unknown>,
): CheckedSubject {
  const methods = METHOD_NAMES.map((method) => [
    method,
    (params: Params) => handle(method, params, subject[method] as unknown as Ask),
  ]);
  return Object.fromEntries(methods) as CheckedSubject;
}

/** Asks each request once, so that all laws judge the same answer; and nothing after a crash or the deadline. */
export function remembering(subject: CheckedSubject, deadline: number): CheckedSubject {
  const answers = new Map<string, Promise<unknown>>();
  let brokeDown = false;
  return intercepting(subject, async (method, params, ask) => {
    const key = JSON.stringify([method, Object.entries(params).sort(([a], [b]) => (a < b ? -1 : 1))]);
    if (!answers.has(key)) {
      if (brokeDown || Date.now() > deadline) throw new SubjectUnavailable('no more is asked');
      answers.set(key, ask(params));
    }
    return answers.get(key)?.catch((error: unknown) => {
      brokeDown ||= error instanceof BadAnswer && error.isBreakdown;
      throw error;
    });
  });
}

/** The subject, adding what it is asked and what it answers to `exchanges`. */
export const recording = (subject: CheckedSubject, exchanges: Exchange[]): CheckedSubject =>
  intercepting(subject, async (method, params, ask) => {
    const exchange: Exchange = { method, params };
    exchanges.push(exchange);
    return (exchange.answer = await ask(params));
  });
