import type { Law } from '../law.ts';
import { intercepted, tryCase, type SubjectUnderTest } from '../runner/trial.ts';
import { BadAnswer } from '../subject/checked.ts';
import { isSolverRequest } from '../subject/solver.ts';
import { SubjectUnavailable, type MethodName, type Params } from '../subject/subject.ts';

/** A subject may stop answering, and a part of a case may be one that no oracle can judge. Neither costs the report. */
export const attempt = <Result>(work: Promise<Result>): Promise<Result | undefined> => work.catch(() => undefined);

/** Tries a case, and keeps what the subject was asked and, unless that ended in an error, what it answered. */
export async function tryRecording(laws: readonly Law[], testCase: unknown, underTest: SubjectUnderTest) {
  const exchanges: { method: MethodName; params: Params; answer?: unknown }[] = [];
  const recording = intercepted(underTest, async (method, params, ask) => {
    const exchange = exchanges[exchanges.push({ method, params }) - 1];
    return (exchange.answer = await ask(params));
  });
  return { ...(await tryCase(laws, testCase, recording)), exchanges };
}

/** Asks each request once, so that all laws judge the same answer; and nothing after a crash or the deadline. */
export function remembering(underTest: SubjectUnderTest, deadline: number): SubjectUnderTest {
  const answers = new Map<string, Promise<unknown>>();
  let brokeDown = false;
  return intercepted(underTest, async (method, params, ask) => {
    const key = JSON.stringify([method, Object.entries(params).sort(([a], [b]) => (a < b ? -1 : 1))]);
    // JSON does not tell one callback from another.
    if (!answers.has(key) || isSolverRequest(params)) {
      if (brokeDown || Date.now() > deadline) throw new SubjectUnavailable('no more is asked');
      answers.set(key, ask(params));
    }
    return answers.get(key)?.catch((error: unknown) => {
      brokeDown ||= error instanceof BadAnswer && error.isBreakdown;
      throw error;
    });
  });
}
