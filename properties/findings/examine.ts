// What more a subject can tell about a failure, once its case is settled. None of it changes a verdict.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Law } from '../law.ts';
import { originOf, type Breach, type Counterexample } from '../runner/counterexample.ts';
import type { Failure } from '../runner/tally.ts';
import { tryCase, type SubjectUnderTest } from '../runner/trial.ts';
import { builtIn } from '../subject/built-in.ts';
import { checking } from '../subject/checked.ts';
import { findBreaches } from './evidence.ts';
import { findExtent } from './extent.ts';
import { answersVary, findHint, SINGLE_PRECISION, VARYING } from './hints.ts';
import { recording, remembering, type Exchange } from './recording.ts';

/** For one failure. Only a very slow subject is examined less. */
const SECONDS = 10;
/** A port's log comes through a pipe of its own, and may lag behind its answer. */
const LOG_LAG_MS = 20;

/** A subject may stop answering, and a part of a case may be one that no oracle can judge. Neither costs the report. */
const attempt = <Result>(work: Promise<Result>): Promise<Result | undefined> => work.catch(() => undefined);

async function breachesOf(law: Law, { variant, case: testCase }: Counterexample, underTest: SubjectUnderTest) {
  const found: Breach[] = [];
  await attempt(findBreaches(law, variant, testCase, underTest, found));
  // Of several breaches of one law, a gross one says most.
  const others = found.filter((breach) => breach.law !== law.id || breach.variant !== variant);
  const ordered = others.sort((a, b) => Number(b.isMild ?? 0) - Number(a.isMild ?? 0));
  return new Map(ordered.map((breach) => [`${breach.law} ${breach.variant}`, breach]));
}

/** The answer to a case's one request, beside the built-in solver's if the same law passes that. */
async function answersOf(law: Law, { case: testCase, expected, actual }: Counterexample, underTest: SubjectUnderTest) {
  async function ask(checked: SubjectUnderTest['checked']) {
    const exchanges: Exchange[] = [];
    const { verdicts } = await tryCase([law], testCase, { ...underTest, checked: recording(checked, exchanges) });
    return { exchanges, outcome: verdicts[0].outcome, answer: exchanges[0]?.answer };
  }
  const own = await ask(underTest.checked);
  const [method = own.exchanges[0].method] = law.probe.needs;
  if (own.exchanges.length > 1 || method === 'solve' || own.outcome !== 'fail') return { method };
  const isShown = JSON.stringify(own.answer ?? null).includes(JSON.stringify(actual)) && typeof expected !== 'string';
  if (isShown && typeof actual === typeof expected && (Array.isArray(actual) || !Array.isArray(own.answer)))
    return { method };
  const right = await attempt(ask(checking(builtIn)));
  return { method, returned: own.answer, rightAnswer: right?.outcome === 'pass' ? right.answer : undefined };
}

/** Asks again, with a pause on either side, so that the log holds this request's lines and all of them. */
async function logOf(law: Law, { case: testCase, log }: Counterexample, underTest: SubjectUnderTest) {
  await sleep(LOG_LAG_MS);
  const { error } = await tryCase([law], testCase, underTest);
  await sleep(LOG_LAG_MS);
  return error && !error.isBreakdown ? underTest.subject.logTail?.() || undefined : log;
}

/** @param found The failure before it was shrunk. Findings rest on that case, which is the same in any shard. */
export async function examine(
  law: Law,
  found: Counterexample,
  { counterexample: shown, recipe }: Failure,
  underTest: SubjectUnderTest,
  latest = Infinity,
): Promise<Counterexample> {
  const origin = originOf(found);
  if (found.error === 'breakdown' || shown.error === 'breakdown') return { ...shown, origin };
  const log = shown.error && underTest.subject.logTail ? await attempt(logOf(law, shown, underTest)) : undefined;
  const isCheap = law.probe.needs.length <= 1 && !law.probe.patience && !law.probe.sharesEach && !shown.rate;
  const varies = isCheap && (await attempt(answersVary(law, shown, underTest)));
  const asked = {
    ...underTest,
    checked: remembering(underTest.checked, Math.min(latest, Date.now() + 1000 * SECONDS)),
  };
  const answers = await attempt(answersOf(law, shown, asked));
  const before = await breachesOf(law, found, asked);
  const after = originOf(shown) === origin ? before : await breachesOf(law, shown, asked);
  const alsoBreaks = [...before].map(([key, breach]) => ({ ...breach, beforeShrinking: !after.has(key) || undefined }));
  const hint = varies ? VARYING : await attempt(findHint(law, shown, asked));
  const severity = hint === SINGLE_PRECISION ? 'digits' : shown.severity;
  const extent = varies ? {} : await attempt(findExtent(law, shown, recipe, asked));
  return { ...shown, ...answers, ...extent, severity, log, origin, alsoBreaks, hint };
}
