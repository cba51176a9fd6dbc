// Finds a failure's likely cause, which several cases that were drawn apart must confirm.
import { HINT, isSingle, SINGLE_ACCURACY } from '../../oracles/measure/tolerance.ts';
import type { Verdict } from '../../oracles/measure/verdict.ts';
import { dot, norm } from '../../src/linalg/vector.ts';
import { RecipeArbitrary } from '../cases/recipe-arbitrary.ts';
import { seedOf } from '../cases/sampling.ts';
import { isWholeRun, type Law } from '../law.ts';
import { siblingsOf } from '../laws.ts';
import type { Counterexample } from '../runner/counterexample.ts';
import { tryCase, type SubjectUnderTest } from '../runner/trial.ts';
import { optional } from '../subject/checked.ts';
import type { Requests } from '../subject/subject.ts';
import { isAboutOneMethod } from './evidence.ts';
import type { Hint } from './hint.ts';
import { looksSingle } from './looks-single.ts';
import { tryRecording } from './recording.ts';
import { repairsOf } from './repairs.ts';

/**
 * A hint is tried on `least` cases, and on up to `most` until this many confirm it. More would make a wrong hint rarer
 * and a report later; `npm run calibrate -- findings` counts wrong hints.
 */
const SAMPLE = { least: 16, most: 100, mostRuns: 8, confirming: 4 };

const fails = ({ outcome }: Verdict): boolean => outcome === 'fail';

/** The case that is shown, since the hint is printed beneath it, and then distinct ones of the hint's own. */
function* sampleFor({ probe }: Law, shown: Counterexample, { context }: SubjectUnderTest, most: number) {
  const [source, stream] = [probe.cases(shown.variant, context), seedOf('hint', probe.name, shown.variant)];
  const seen = new Set([JSON.stringify(shown.case)]);
  yield shown.case;
  for (let index = 0; index < (isWholeRun(probe) ? SAMPLE.mostRuns : most); index++) {
    if (!(source instanceof RecipeArbitrary)) return;
    const { testCase } = source.at({ stream, index });
    if (seen.size < seen.add(JSON.stringify(testCase)).size) yield testCase;
  }
}

/** Whether a case of one request, asked again and again, is judged in ways that rounding does not explain. */
export async function answersVary(law: Law, shown: Counterexample, underTest: SubjectUnderTest): Promise<boolean> {
  const ratios = [shown.ratio ?? Infinity];
  for (let k = 0; k < SAMPLE.confirming; k++) {
    const { verdicts, error } = await tryCase([law], shown.case, underTest);
    if (error?.isBreakdown) return false;
    ratios.push(Math.max(1, verdicts[0].ratio));
  }
  // An error within the accuracy moves a ratio by 1 at most.
  return Math.max(...ratios) > (1 + HINT.leastFactor) * Math.min(...ratios) + 2;
}

/** The answers are float32 numbers, and the law holds of a subject that says so. */
async function isSinglePrecision(law: Law, shown: Counterexample, underTest: SubjectUnderTest): Promise<boolean> {
  if (isSingle(underTest.context.accuracy)) return false;
  const declared = { ...underTest, context: { ...underTest.context, accuracy: { single: SINGLE_ACCURACY } } };
  // A case at an edge may be one that single precision is never sent, and only a wide sample can tell.
  const most = shown.severity === 'edge' ? SAMPLE.most : SAMPLE.least;
  let votes = 0;
  for (const testCase of sampleFor(law, shown, declared, most)) {
    const { verdicts, exchanges } = await tryRecording([law], testCase, declared);
    const vote = looksSingle(exchanges.map(({ answer }) => answer));
    if (vote === false || (fails(verdicts[0]) && (testCase !== shown.case || shown.severity === 'wrong'))) return false;
    if (vote) votes++;
  }
  return votes >= SAMPLE.confirming;
}

/** The subject's `inner` is symmetric and positive, and its gradient, if it has one, has ⟨grad f, v⟩ = egrad·v. */
async function supportForOtherMetric(law: Law, shown: Counterexample, underTest: SubjectUnderTest) {
  let support: 'gradient' | 'inner alone' | undefined;
  if (law.probe.needs[0] !== 'inner' || law.probe.byDifferences || shown.severity !== 'wrong') return undefined;
  for (const testCase of sampleFor(law, shown, underTest, SAMPLE.least)) {
    const { u, v, ...at } = testCase as Requests['inner'];
    const gradient = await optional(underTest.checked.gradient({ ...at, egrad: u }));
    const inner = (a: number[], b: number[]) => underTest.checked.inner({ ...at, u: a, v: b });
    const size = Math.sqrt((await inner(u, u)) * (await inner(v, v)));
    const gap = gradient
      ? ((await inner(gradient, v)) - dot(u, v)) / (norm(u) * norm(v))
      : ((await inner(u, v)) - (await inner(v, u))) / size;
    if (!(Math.abs(gap) <= HINT.agreement && (await inner(u, u)) > 0)) return undefined;
    support = gradient ? 'gradient' : 'inner alone';
  }
  return support;
}

/** Whether the repaired subject passes several cases that the subject fails, and fails none. */
async function mends(repaired: SubjectUnderTest, law: Law, shown: Counterexample, underTest: SubjectUnderTest) {
  // The fields of a barrier's answer are judged apart, and a step by all its laws together.
  const judges = law.probe.needs[0] === 'step' ? siblingsOf(law, shown.variant) : [law];
  let [seen, mended] = [0, 0];
  for (const testCase of sampleFor(law, shown, underTest, SAMPLE.most)) {
    const before = await tryCase([law], testCase, underTest);
    if (!before.answered) continue;
    const { verdicts } = await tryCase(judges, testCase, repaired);
    if (verdicts.some(fails)) return false;
    if (fails(before.verdicts[0]) && verdicts[judges.indexOf(law)].outcome === 'pass') mended++;
    if (++seen > SAMPLE.least && mended > SAMPLE.confirming) break;
  }
  return mended > SAMPLE.confirming;
}

/** A cause that cases of its own confirm, or nothing. */
export async function findHint(law: Law, shown: Counterexample, asked: SubjectUnderTest): Promise<Hint | undefined> {
  if (await isSinglePrecision(law, shown, asked)) return { kind: 'single precision' };
  if (shown.error || !isAboutOneMethod(law.probe) || isWholeRun(law.probe)) return undefined;
  const support = await supportForOtherMetric(law, shown, asked);
  if (support === 'gradient') return { kind: 'other metric' };
  for (const [hint, repaired] of repairsOf(law.probe.needs[0], shown, asked))
    if (await mends(repaired, law, shown, asked)) return hint;
  return support && { kind: 'other metric' };
}
