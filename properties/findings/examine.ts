// What more a subject can tell about a failure, once its case is settled. None of it changes a verdict.
import { setTimeout as sleep } from 'node:timers/promises';
import { withError } from '../../oracles/measure/tolerance.ts';
import { barringOverflow } from '../../oracles/measure/verdict.ts';
import { isWholeRun, type Law } from '../law.ts';
import { looserAccuracies, originOf, type Breach, type Counterexample } from '../runner/counterexample.ts';
import type { Failure } from '../runner/tally.ts';
import { tryCase, type SubjectUnderTest } from '../runner/trial.ts';
import { builtIn } from '../subject/built-in.ts';
import { checking } from '../subject/checked.ts';
import { breachesOf } from './evidence.ts';
import { findExtent } from './extent.ts';
import { hinting, type Hint } from './hint.ts';
import { answersVary, findHint } from './hints.ts';
import { pathOf } from './path.ts';
import { attempt, remembering, tryRecording } from './recording.ts';

/** For one failure. More would give a very slow subject more hints, and a later report. */
const SECONDS = 10;
/** A port's log comes through a pipe of its own, and may lag behind its answer. It is waited for twice an error. */
const LOG_LAG_MS = 20;

/** The accuracy at which the answer would pass and, for one request, the built-in solver's answer if that passes. */
async function answersOf(law: Law, shown: Counterexample, underTest: SubjectUnderTest) {
  const trial = await tryRecording([law], shown.case, underTest);
  const [{ case: testCase, expected, actual }, { exchanges, verdicts, answered }] = [shown, trial];
  const [[method = exchanges[0].method], returned] = [law.probe.needs, exchanges[0]?.answer];
  if (verdicts[0].outcome !== 'fail') return { method };
  const passesAt = (error: number): boolean => {
    const context = { ...underTest.context, accuracy: withError(underTest.context.accuracy, error) };
    return barringOverflow(law.judge, law.probe.analyse(testCase, answered?.answer, context)).outcome === 'pass';
  };
  const about = { method, passesAtAccuracy: answered && looserAccuracies(shown.accuracy).find(passesAt) };
  if (exchanges.length > 1 || method === 'solve') return { ...about, path: pathOf(trial, shown) };
  const isShown = JSON.stringify(returned ?? null).includes(JSON.stringify(actual)) && typeof expected !== 'string';
  if (isShown && typeof actual === typeof expected && (Array.isArray(actual) || !Array.isArray(returned))) return about;
  const right = await attempt(tryRecording([law], testCase, { ...underTest, checked: checking(builtIn) }));
  const rightAnswer = right?.verdicts[0].outcome === 'pass' ? right.exchanges[0].answer : undefined;
  return { ...about, returned, rightAnswer };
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
  shrunk: Failure,
  underTest: SubjectUnderTest,
  latest = Infinity,
) {
  const shown = shrunk.counterexample;
  const origin = originOf(found);
  if (found.error === 'breakdown' || shown.error === 'breakdown') return { ...shown, origin };
  const log = shown.error && underTest.subject.logTail ? await attempt(logOf(law, shown, underTest)) : undefined;
  const isCheap = law.probe.needs.length <= 1 && !isWholeRun(law.probe) && !law.probe.byDifferences && !shown.rate;
  const varies = isCheap && (await attempt(answersVary(law, shown, underTest)));
  const asked = remembering(underTest, Math.min(latest, Date.now() + 1000 * SECONDS));
  const answers = await attempt(answersOf(law, shown, asked));
  const before = (await attempt(breachesOf(law, found, asked))) ?? [];
  const after = originOf(shown) === origin ? before : await attempt(breachesOf(law, shown, asked));
  const isLost = ({ law, variant }: Breach) => !after?.some((each) => each.law === law && each.variant === variant);
  const alsoBreaks = before.map((breach) => ({ ...breach, beforeShrinking: isLost(breach) || undefined }));
  const hint: Hint | undefined = varies ? { kind: 'varying answers' } : await attempt(findHint(law, shown, asked));
  const severity = hint?.kind === 'single precision' ? 'digits' : shown.severity;
  const extent = varies ? {} : await attempt(findExtent(law, shrunk, asked));
  return { ...shown, ...answers, ...extent, severity, log, origin, alsoBreaks, ...hinting(hint) };
}
