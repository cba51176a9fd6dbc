// Finds a failure's likely cause, which several cases that were drawn apart must confirm.
import { HINT, isSingle, SINGLE_ACCURACY } from '../../oracles/measure/tolerance.ts';
import type { Verdict } from '../../oracles/measure/verdict.ts';
import { Subproblem } from '../../oracles/step/subproblem.ts';
import { OTHER_STEP } from '../../src/formats/declared.ts';
import { addScaled, norm } from '../../src/linalg/vector.ts';
import { RecipeArbitrary } from '../cases/recipe-arbitrary.ts';
import { seedOf } from '../cases/sampling.ts';
import { isWholeRun, type Law } from '../law.ts';
import { siblingsOf } from '../laws.ts';
import { isOwn } from '../own/cases.ts';
import type { Counterexample } from '../runner/counterexample.ts';
import { intercepted, tryCase, type SubjectUnderTest } from '../runner/trial.ts';
import { looksSingle } from '../subject/looks-single.ts';
import type { Requests } from '../subject/subject.ts';
import { isAboutOneMethod } from './evidence.ts';
import type { Hint } from './hint.ts';
import { agreesWithOwnMetric, metricFactor } from './metric.ts';
import { tryRecording, type RecordedTrial } from './recording.ts';
import { isFactor, repairsOf, type Repair } from './repairs.ts';

/**
 * Cases are drawn until this many have been seen and this many fail, or `most` have been tried. More would make a
 * wrong hint rarer and a report later; `npm run calibrate -- findings` counts wrong hints.
 */
const SAMPLE = { seen: 16, failing: 6, most: 100, mostRuns: 8, confirming: 4 };

/** With the verdict of the law that is being examined. */
type Tried = RecordedTrial & { readonly verdict: Verdict };

const fails = ({ outcome }: Verdict): boolean => outcome === 'fail';
const answersOf = (...tried: Tried[]): unknown[] =>
  tried.flatMap(({ exchanges }) => exchanges.map(({ answer }) => answer));

async function tryOn(law: Law, variant: string, testCase: unknown, underTest: SubjectUnderTest): Promise<Tried> {
  const laws = siblingsOf(law, variant);
  const trial = await tryRecording(laws, testCase, underTest);
  return { ...trial, verdict: trial.verdicts[laws.indexOf(law)] };
}

async function drawSample(law: Law, variant: string, underTest: SubjectUnderTest, limit = SAMPLE.most) {
  const [source, stream] = [law.probe.cases(variant, underTest.context), seedOf('hint', law.probe.name, variant)];
  const [sample, failing] = [new Map<string, Tried>(), [] as Tried[]];
  const most = isWholeRun(law.probe) ? SAMPLE.mostRuns : limit;
  let errors = 0;
  for (let index = 0; source instanceof RecipeArbitrary && index < most; index++) {
    if (index >= SAMPLE.seen && failing.length >= SAMPLE.failing) break;
    const { testCase } = source.at({ stream, index });
    if (sample.has(JSON.stringify(testCase))) continue;
    const tried = await tryOn(law, variant, testCase, underTest);
    if (tried.error) errors++;
    if (!tried.answered) continue;
    sample.set(JSON.stringify(testCase), tried);
    if (fails(tried.verdict)) failing.push(tried);
  }
  return { sample: [...sample.values()], failing, errors };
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
  const { variant, error, severity } = shown;
  if (isSingle(underTest.context.accuracy) || (error && severity === 'wrong')) return false;
  const own = await tryOn(law, variant, shown.case, underTest);
  // After an error there are no numbers to go by, so a few more are asked for.
  const nearby = error ? (await drawSample(law, variant, underTest, SAMPLE.confirming)).sample : [];
  if (looksSingle(answersOf(own, ...nearby)) === false) return false;
  const declared = { ...underTest, context: { ...underTest.context, accuracy: { single: SINGLE_ACCURACY } } };
  const remains = fails((await tryCase([law], shown.case, declared)).verdicts[0]) && severity !== 'digits';
  if (remains && severity === 'wrong') return false;
  // A case at an edge may be one that single precision is never sent, and only a wide sample can tell.
  const { sample, failing, errors } = await drawSample(law, variant, declared, remains ? SAMPLE.most : SAMPLE.seen);
  const votes = sample.flatMap((tried) => looksSingle(answersOf(tried)) ?? []);
  return failing.length + errors === 0 && votes.length >= SAMPLE.confirming && !votes.includes(false);
}

/** The step is Δ times the least eigenvector, wherever H has a negative eigenvalue; and elsewhere, if it fails, nothing. */
function isBareEigenstep({ exchanges: [{ params, answer }], verdict }: Tried): boolean {
  const [request, d] = [params as Requests['step'], answer as number[]];
  const problem = Subproblem.sent(request, 0);
  const { values, operatorNorm } = problem.spectrum();
  if (values[0] >= -HINT.agreement * operatorNorm && (!fails(verdict) || norm(d) === 0)) return true;
  const residual = norm(addScaled(problem.apply(d), -values[0], d)) / (operatorNorm * request.radius || 1);
  return Math.max(residual, Math.abs(norm(d) / request.radius - 1)) <= HINT.agreement;
}

async function eigenstepHint(law: Law, sample: readonly Tried[], underTest: SubjectUnderTest) {
  if (sample.every(isBareEigenstep)) return { kind: 'bare eigenstep' } as const;
  const context = { ...underTest.context, ownRules: [...underTest.context.ownRules, 'eigen' as const] };
  for (const { testCase } of sample)
    if ((await tryCase(siblingsOf(law, 'eigen'), testCase, { ...underTest, context })).verdicts.some(fails))
      return undefined;
  return { kind: 'own eigenstep' } as const;
}

/** The first repair that mends every failing case of the sample, and spoils no other. */
async function repairHint(
  law: Law,
  variant: string,
  sample: readonly Tried[],
  underTest: SubjectUnderTest,
): Promise<Hint | undefined> {
  const [method] = law.probe.needs;
  const failing = sample.filter(({ verdict }) => fails(verdict));
  // The fields of a barrier's answer are judged apart, and a step by all its laws together.
  const judges = method === 'step' ? siblingsOf(law, variant) : [law];
  async function mends(answer: Repair['answer'], cases: readonly Tried[]): Promise<boolean> {
    // What is known of a subject is kept by its context, and this is another subject.
    const repaired = intercepted({ ...underTest, context: { ...underTest.context } }, (asked, params, ask) =>
      asked === method ? answer(params, ask) : ask(params),
    );
    let mended = 0;
    for (const { testCase, verdict } of cases) {
      const { verdicts } = await tryCase(judges, testCase, repaired);
      if (verdicts.some(fails)) return false;
      if (fails(verdict) && verdicts[judges.indexOf(law)].outcome === 'pass') mended++;
    }
    return mended >= SAMPLE.confirming;
  }
  for await (const { answer, ...hint } of repairsOf(method, failing, underTest.checked)) {
    if (!(await mends(answer, failing))) continue;
    if (await mends(answer, sample)) return { ...hint, method };
    // So many steps have the Cauchy decrease that one may pass by chance, once it is turned downhill.
    if (hint.kind === 'sign' && variant !== OTHER_STEP) return { kind: 'sign where it fails', method };
  }
  return undefined;
}

/** A cause that cases of its own confirm, or nothing. */
export async function findHint(
  law: Law,
  shown: Counterexample,
  underTest: SubjectUnderTest,
): Promise<Hint | undefined> {
  const [{ variant }, [method]] = [shown, law.probe.needs];
  if (await isSinglePrecision(law, shown, underTest)) return { kind: 'single precision' };
  if (shown.error || !isAboutOneMethod(law.probe) || isWholeRun(law.probe)) return undefined;
  const { sample, failing } = await drawSample(law, variant, underTest);
  if (failing.length < SAMPLE.confirming) return undefined;
  // A hint is printed beneath this case, so it must be true of it too.
  const own = await tryOn(law, variant, shown.case, underTest);
  if (!own.answered || !fails(own.verdict)) return undefined;
  sample.push(own);
  const hint =
    (variant === 'eigen' ? await eigenstepHint(law, sample, underTest) : undefined) ??
    (await repairHint(law, variant, sample, underTest));

  const requests = [...failing, own].map(({ exchanges }) => exchanges[0].params as Requests['inner']);
  if (isOwn(shown.case as object)) {
    // `inner` defines an own manifold, so a slip in it shows in the operations that are right.
    if (!hint || !['gradient', 'hessian', 'distance'].includes(method)) return hint;
    const factor = await metricFactor(requests, underTest.checked).catch(() => NaN);
    return isFactor(factor) ? { kind: 'scaled inner', factor } : hint;
  }
  if (method !== 'inner') return hint;
  for (const request of requests) if (!(await agreesWithOwnMetric(request, underTest.checked))) return hint;
  return hint?.kind === 'factor' ? { kind: 'scaled metric', factor: hint.factor } : { kind: 'other metric' };
}
