// Likely causes. Most are a repair of the subject's answers, which must mend several cases that were drawn apart.
import { Frame } from '../../oracles/geometry/frame.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { HINT, isSingle, SINGLE_ACCURACY } from '../../oracles/measure/tolerance.ts';
import { Subproblem } from '../../oracles/step/subproblem.ts';
import { OTHER_STEP } from '../../src/formats/declared.ts';
import { transpose } from '../../src/linalg/matrix.ts';
import { add, addScaled, dot, norm, scale, subtract, toVector, zeros } from '../../src/linalg/vector.ts';
import type { ManifoldSpec } from '../../src/manifolds/spec.ts';
import { factorsOf, shapeOf } from '../../src/registry/index.ts';
import { RecipeArbitrary } from '../cases/recipe-arbitrary.ts';
import { seedOf } from '../cases/sampling.ts';
import type { Law } from '../law.ts';
import { isOwn } from '../own/cases.ts';
import type { Counterexample } from '../runner/counterexample.ts';
import { tryCase, type SubjectUnderTest, type Trial } from '../runner/trial.ts';
import type { CheckedSubject } from '../subject/checked.ts';
import { looksSingle } from '../subject/looks-single.ts';
import type { MethodName, Requests } from '../subject/subject.ts';
import { formatNumber } from '../text/values.ts';
import { isAboutOneMethod, siblingsOf } from './evidence.ts';
import { agreesWithOwnMetric, metricFactor } from './metric.ts';
import { intercepting, recording, type Ask, type Exchange, type Params } from './recording.ts';

/** Cases are drawn until this many have been seen and this many fail, or `most` have been tried. */
const SAMPLE = { seen: 16, failing: 6, most: 100, mostRuns: 8, confirming: 4 };

export const SINGLE_PRECISION =
  'The answers are single-precision numbers. If that is meant, declare precision: "single".';
export const VARYING = 'The same request gets different answers, so a replay may differ.';
export const OTHER_METRIC = 'The metric is not the one that this kind stands for';
const FOLLOW_METRIC: readonly MethodName[] = ['gradient', 'hessian', 'distance'];

interface Tried {
  readonly trial: Trial;
  readonly exchanges: readonly Exchange[];
}

interface Repair {
  readonly hint: string;
  /** What to say if it mends every failing case and spoils others. */
  readonly ifPartial?: string;
  answer(params: Params, ask: Ask): Promise<unknown>;
}

const listOf = (value: unknown): number[] =>
  typeof value === 'object' && value !== null ? Object.values(value).flatMap(listOf) : [value as number];

function times(factor: number, answer: unknown): unknown {
  if (typeof answer !== 'object' || answer === null) return answer && factor * (answer as number);
  const entries = Object.entries(answer).map(([name, value]) => [name, times(factor, value)]);
  return Array.isArray(answer) ? entries.map(([, value]) => value) : Object.fromEntries(entries);
}

const isFactor = (factor: number): boolean =>
  Number.isFinite(factor) && factor !== 0 && Math.abs(Math.abs(factor) - 1) > HINT.leastFactor;

/** Between rows first and columns first, in each matrix of a point or a vector. */
function reordered(manifold: unknown, value: unknown, to: 'rows' | 'columns'): unknown {
  if (!Array.isArray(value)) return value;
  return factorsOf(manifold as ManifoldSpec).flatMap(({ spec, offset, size }) => [
    ...transpose(toVector(value.slice(offset, offset + size)), shapeOf(spec)[to === 'rows' ? 1 : 0]),
  ]);
}

function* layoutRepairs(method: MethodName): Generator<Repair> {
  yield {
    hint: `${method} answers with the transpose, or column by column. Matrices go row by row.`,
    answer: async (params, ask) => reordered(params.manifold, await ask(params), 'rows'),
  };
  yield {
    hint: `${method} reads and writes matrices column by column. They go row by row.`,
    async answer(params, ask) {
      const sent = Object.entries(params).map(([name, value]) => [name, reordered(params.manifold, value, 'columns')]);
      return reordered(params.manifold, await ask(Object.fromEntries(sent)), 'rows');
    },
  };
}

const CURVATURE_TERM: Repair = {
  hint: 'hessian lacks the curvature term, which is the one that depends on egrad.',
  async answer(params, ask) {
    const { manifold, x, egrad, v } = params as unknown as Requests['hessian'];
    const frame = new Frame(new Geometry(manifold), x);
    const term = frame.expand(frame.hessianProduct(egrad, zeros(x.length), v));
    return [...add((await ask(params)) as number[], term)];
  },
};

/** How many times faster than v the curve t ↦ move(x, tv) sets off. */
async function speedOf(params: Params, ask: Ask): Promise<number> {
  const { x, v } = params as unknown as Requests['exp'];
  const short = scale((HINT.shortStep * (norm(x) || 1)) / norm(v), v);
  if (!(norm(short) > 0)) return NaN;
  const [ahead, behind] = [await ask({ ...params, v: [...short] }), await ask({ ...params, v: [...scale(-1, short)] })];
  return dot(subtract(ahead as number[], behind as number[]), short) / (2 * dot(short, short));
}

/** The factors that the failing cases suggest: the median, since any one case may be a poor measure. */
const median = (values: number[]): number => values.filter(Number.isFinite).sort((a, b) => a - b)[values.length >> 1];

function* factorRepairs(method: MethodName, index: number, failing: readonly Tried[]): Generator<Repair> {
  yield {
    hint: `${method} answers with the sign reversed.`,
    ifPartial: `Wherever it fails, ${method} answers with the sign reversed.`,
    answer: async (params, ask) => times(-1, await ask(params)),
  };
  const factor = median(
    failing.map(({ trial }) => {
      const [expected, actual] = [listOf(trial.verdicts[index].expected), listOf(trial.verdicts[index].actual)];
      return dot(actual, expected) / dot(expected, expected);
    }),
  );
  if (isFactor(factor))
    yield {
      hint: `${method} answers with ${formatNumber(factor, 6)} times the right value.`,
      answer: async (params, ask) => times(1 / factor, await ask(params)),
    };
}

async function* repairsOf(
  law: Law,
  index: number,
  failing: readonly Tried[],
  subject: CheckedSubject,
): AsyncGenerator<Repair> {
  const [method] = law.probe.needs;
  const answersWithPoint = method === 'retract' || method === 'exp';
  if (!answersWithPoint) yield* factorRepairs(method, index, failing);
  const isKnownKind = 'manifold' in failing[0].exchanges[0].params && !isOwn(failing[0].trial.testCase as object);
  if (method === 'hessian' && isKnownKind) yield CURVATURE_TERM;
  if (answersWithPoint) {
    const speeds = [];
    for (const { exchanges } of failing) {
      const { params } = exchanges.findLast((exchange) => exchange.method === method) as Exchange;
      speeds.push(await speedOf(params, subject[method] as never));
    }
    const speed = Number(median(speeds)?.toPrecision(10));
    if (isFactor(speed) || Math.abs(speed + 1) < HINT.leastFactor)
      yield {
        hint: `${method} takes ${formatNumber(speed, 6)} times the step that it is given.`,
        answer: (params, ask) => ask({ ...params, v: times(1 / speed, params.v) }),
      };
  }
  if (isKnownKind) yield* layoutRepairs(method);
}

/** The step is Δ times the least eigenvector, wherever H has a negative eigenvalue; and elsewhere, if it fails, nothing. */
function isBareEigenstep({ exchanges: [{ params, answer }] }: Tried, fails: boolean): boolean {
  const [request, d] = [params as unknown as Requests['step'], answer as number[]];
  const problem = Subproblem.sent(request, 0);
  const { values, operatorNorm } = problem.spectrum();
  if (values[0] >= -HINT.agreement * operatorNorm && (!fails || norm(d) === 0)) return true;
  const residual = norm(addScaled(problem.apply(d), -values[0], d)) / (operatorNorm * request.radius || 1);
  return Math.max(residual, Math.abs(norm(d) / request.radius - 1)) <= HINT.agreement;
}

async function passAsOwnEigen(laws: readonly Law[], sample: readonly Tried[], underTest: SubjectUnderTest) {
  const context = { ...underTest.context, ownRules: [...underTest.context.ownRules, 'eigen' as const] };
  for (const { trial } of sample) {
    const { verdicts } = await tryCase(laws, trial.testCase, { ...underTest, context });
    if (verdicts.some(({ outcome }) => outcome === 'fail')) return false;
  }
  return true;
}

/** The answers are float32 numbers, and the law holds of a subject that says so. */
async function isSinglePrecision(
  laws: readonly Law[],
  index: number,
  shown: Counterexample,
  underTest: SubjectUnderTest,
) {
  if (isSingle(underTest.context.accuracy) || (shown.error && shown.severity === 'wrong')) return false;
  const { exchanges: own } = await tryRecording(laws, shown.case, underTest);
  // After an error there are no numbers to go by, so a few more are asked for.
  const nearby = shown.error ? (await drawSample(laws, index, shown.variant, underTest, SAMPLE.confirming)).sample : [];
  const seen = [...own, ...nearby.flatMap(({ exchanges }) => exchanges)];
  if (looksSingle(seen.map(({ answer }) => answer)) === false) return false;
  const declared = { ...underTest, context: { ...underTest.context, accuracy: { single: SINGLE_ACCURACY } } };
  const [{ outcome }] = (await tryCase([laws[index]], shown.case, declared)).verdicts;
  const remains = outcome === 'fail' && shown.severity !== 'digits';
  if (remains && shown.severity === 'wrong') return false;
  // A case at an edge may be one that single precision is never sent, and only a wide sample can tell.
  const { sample, failing, errors } = await drawSample(
    laws,
    index,
    shown.variant,
    declared,
    remains ? SAMPLE.most : SAMPLE.seen,
  );
  const votes = sample.flatMap(({ exchanges }) => looksSingle(exchanges.map(({ answer }) => answer)) ?? []);
  return failing.length + errors === 0 && votes.length >= SAMPLE.confirming && !votes.includes(false);
}

async function tryRecording(laws: readonly Law[], testCase: unknown, underTest: SubjectUnderTest): Promise<Tried> {
  const exchanges: Exchange[] = [];
  const trial = await tryCase(laws, testCase, { ...underTest, checked: recording(underTest.checked, exchanges) });
  return { trial, exchanges };
}

async function drawSample(
  laws: readonly Law[],
  index: number,
  variant: string,
  underTest: SubjectUnderTest,
  limit = SAMPLE.most,
) {
  const { probe } = laws[index];
  const source = probe.cases(variant, underTest.context);
  const [sample, failing] = [new Map<string, Tried>(), [] as Tried[]];
  const most = source instanceof RecipeArbitrary ? (probe.patience ? SAMPLE.mostRuns : limit) : 0;
  let errors = 0;
  for (let k = 0; k < most && (k < SAMPLE.seen || failing.length < SAMPLE.failing); k++) {
    const { testCase } = (source as RecipeArbitrary<unknown>).at({
      stream: seedOf('hint', probe.name, variant),
      index: k,
    });
    if (sample.has(JSON.stringify(testCase))) continue;
    const tried = await tryRecording(laws, testCase, underTest);
    const { trial } = tried;
    if (trial.error) errors++;
    if (!trial.answered) continue;
    sample.set(JSON.stringify(testCase), tried);
    if (trial.verdicts[index].outcome === 'fail') failing.push(tried);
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

/** A cause that cases of its own confirm, or nothing. */
export async function findHint(law: Law, shown: Counterexample, underTest: SubjectUnderTest) {
  const [{ checked }, { variant }] = [underTest, shown];
  const laws = siblingsOf(law, variant);
  const index = laws.indexOf(law);
  if (await isSinglePrecision(laws, index, shown, underTest)) return SINGLE_PRECISION;
  if (shown.error || !isAboutOneMethod(law.probe) || law.probe.patience) return undefined;
  const { sample, failing } = await drawSample(laws, index, variant, underTest);
  if (failing.length < SAMPLE.confirming) return undefined;
  // A hint is printed beneath this case, so it must be true of it too.
  const own = await tryRecording(laws, shown.case, underTest);
  if (!own.trial.answered) return undefined;
  for (const list of [sample, failing]) list.push(own);
  if (variant === 'eigen' && sample.every((tried) => isBareEigenstep(tried, failing.includes(tried))))
    return 'This is the bare eigenstep. The step "eigen" is the better of that and the Cauchy point.';
  if (variant === 'eigen' && (await passAsOwnEigen(laws, sample, underTest)))
    return 'The step has enough negative curvature for the paper, but not the least. If that is meant, declare "ownRules": ["eigen"].';

  // The fields of a barrier's answer are judged apart, and a step by all its laws together.
  const judges = law.probe.needs[0] === 'step' ? laws : [law];
  async function mends({ answer }: Repair, cases: readonly Tried[]): Promise<boolean> {
    const repaired = intercepting(checked, (method, params, ask) =>
      method === law.probe.needs[0] ? answer(params, ask) : ask(params),
    );
    // What is known of a subject is kept by its context, and this is another subject.
    const context = { ...underTest.context };
    let mended = 0;
    for (const tried of cases) {
      const { verdicts } = await tryCase(judges, tried.trial.testCase, { ...underTest, context, checked: repaired });
      if (verdicts.some(({ outcome }) => outcome === 'fail')) return false;
      if (failing.includes(tried) && verdicts[judges.indexOf(law)].outcome === 'pass') mended++;
    }
    return mended >= SAMPLE.confirming;
  }
  // So many steps have the Cauchy decrease that one may pass by chance, once it is turned downhill.
  const isLoose = variant === OTHER_STEP;
  let hint: string | undefined;
  for await (const repair of repairsOf(law, index, failing, checked)) {
    if (await mends(repair, failing))
      hint = (await mends(repair, sample)) ? repair.hint : isLoose ? undefined : repair.ifPartial;
    if (hint) break;
  }
  const requests = failing.map(({ exchanges }) => exchanges[0].params as unknown as Requests['inner']);
  if (isOwn(shown.case as object)) {
    // `inner` defines an own manifold, so a slip in it shows in the operations that are right.
    const factor =
      hint && FOLLOW_METRIC.includes(law.probe.needs[0]) ? await metricFactor(requests, checked).catch(() => NaN) : NaN;
    if (!isFactor(factor)) return hint;
    return `inner answers with ${formatNumber(factor, 5)} times the metric that gradient and distance agree on.`;
  }
  if (law.probe.needs[0] !== 'inner') return hint;
  for (const request of requests) if (!(await agreesWithOwnMetric(request, checked))) return hint;
  return `${OTHER_METRIC}, but the subject is consistent with it. ${hint ? `${hint} ` : ''}If that is meant, list it under ownManifolds.`;
}
