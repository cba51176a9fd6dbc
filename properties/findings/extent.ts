// Where a fault holds: the shown case is asked again at other lengths and scales, one quantity at a time.
import { isSingle } from '../../oracles/measure/tolerance.ts';
import { norm, scale } from '../../src/linalg/vector.ts';
import { RecipeArbitrary } from '../cases/recipe-arbitrary.ts';
import { frameAt, type CaseAtPoint } from '../geometry/point-law.ts';
import { classesOf, isWholeRun, type Law } from '../law.ts';
import type { Walk } from '../own/cases.ts';
import type { Counterexample, Sweep } from '../runner/counterexample.ts';
import type { Failure } from '../runner/tally.ts';
import { tryCase, type SubjectUnderTest } from '../runner/trial.ts';
import type { Context } from '../subject/context.ts';
import { formatNumber } from '../text/values.ts';

/** Each costs some thirty requests. */
const MOST_QUANTITIES = 4;
/** They find a border to a factor of 10^(1/64), or 4%. */
const BISECTIONS = 6;
/** No low power of the length can raise a ratio from 1 to this within 4%, so the error has jumped there. */
const JUMP = 3;
/** Rounding may let one power of ten pass between two that fail. Failures within three bisected steps are at one point. */
const DECADES = { sameStretch: 2.5, point: 0.05 };

/** The generators' names for what they sweep, in a reader's words. */
const QUANTITIES: [name: RegExp, words: string][] = [
  [/approach\.(length|gap|lean)$/, 'distances of x from a special point'],
  [/^gap$/, 'relative distances from the cut locus, or from halfway to it,'],
  [/^length$/, 'lengths of v, in reaches,'],
  [/^short step$/, 'steps, as a share of the reach,'],
  [/^lean$/, 'angles between v and a special direction'],
  [/^point \d+\.scale$/, 'scales of x'],
  [/^value scale$/, 'scales of H and c'],
  [/^length scale$/, 'scales of c and Δ'],
  [/^leak$/, 'parts of c along the least eigenvector'],
  [/^split$/, 'gaps between the two least eigenvalues'],
  [/^depth$/, 'sizes of the least eigenvalue'],
  [/^slope$/, 'sizes of c'],
];

const wordsFor = (name: string): string =>
  QUANTITIES.find(([pattern]) => pattern.test(name))?.[1] ??
  (name.endsWith(' scale') ? `scales of ${name.replace(/\.? scale$/, '')}` : `values of "${name}"`);

interface Quantity {
  readonly words: string;
  /** On a short enough step any error is within the allowance. That is no threshold of the subject's. */
  readonly isLength?: boolean;
  readonly own: number;
  readonly range: readonly [number, number];
  caseAt(value: number): unknown;
}

/** The length of v, where there is one, and each magnitude in the recipe. A shorter v is as valid as a long one. */
function* quantitiesOf(law: Law, { counterexample: shown, recipe }: Failure, context: Context): Generator<Quantity> {
  const testCase = shown.case as CaseAtPoint & { v?: number[] };
  const { v } = testCase;
  const source = law.probe.cases(shown.variant, context);
  if (!(source instanceof RecipeArbitrary)) return;
  if (v && norm(v) > 0 && law.probe.needs.every((method) => !['inner', 'hessian'].includes(method))) {
    const frame = frameAt(testCase);
    const own = frame.length(v);
    const range = [(isSingle(context.accuracy) ? 1e-8 : 1e-16) * frame.reach, Math.max(own, frame.reach / 2)] as const;
    const caseAt = (length: number): unknown => ({ ...testCase, v: [...scale(length / own, v)] });
    yield { words: 'lengths ‖v‖', isLength: true, own, range, caseAt };
  }
  const { length } = shown.case as Partial<Walk>;
  if (length && shown.severity !== 'wrong') {
    const caseAt = (share: number): unknown => ({ ...testCase, length: share });
    yield { words: 'steps, as a share of the reach,', isLength: true, own: length, range: [1e-12, 1], caseAt };
  }
  for (const [name, choice] of recipe ?? []) {
    const caseAt = (value: number): unknown => source.from(new Map(recipe).set(name, { ...choice, value })).testCase;
    const { range, value } = choice;
    if (range) yield { words: wordsFor(name), own: Math.max(range[0], Math.min(range[1], value || 1)), range, caseAt };
  }
}

type Sample = Sweep['samples'][number];

/** Each power of ten, and then bisection beside the failures that are furthest out. */
async function sweep(law: Law, { own, range: [least, most], caseAt }: Quantity, underTest: SubjectUnderTest) {
  const samples: Sample[] = [];
  async function measure(at: number): Promise<void> {
    const [{ outcome, ratio }] = (await tryCase([law], caseAt(at), underTest)).verdicts;
    if (outcome === 'pass' || outcome === 'fail') samples.push({ at, ratio: ratio < Infinity ? ratio : null });
    samples.sort((a, b) => a.at - b.at);
  }
  const values = new Set([least, own, most]);
  for (let power = Math.ceil(Math.log10(least)); 10 ** power < most; power++) values.add(Number(`1e${power}`));
  for (const at of values) await measure(at);
  for (let k = 0; k < BISECTIONS; k++)
    for (const [inside, outside] of bordersOf(samples, own))
      if (inside && outside) await measure(Math.sqrt(inside.at * outside.at));
  return samples;
}

/** Bisection finds a border to 4%, so one that near a round number is given as that. */
function brief(value: number): string {
  const rounded = Number(value.toPrecision(Math.abs(Number(value.toPrecision(1)) / value - 1) < 0.05 ? 1 : 2));
  return rounded < 0.01 ? rounded.toExponential() : formatNumber(rounded);
}

const decadesBetween = (a: number, b: number): number => Math.abs(Math.log10(a / b));
const fails = ({ ratio }: Sample): boolean => ratio === null || ratio > 1;

/** The ends of the stretch of failures around the case's own value, each with the pass beyond it if there is one. */
function bordersOf(samples: readonly Sample[], own: number): (Sample | undefined)[][] {
  const stretch = [own];
  for (const reached of stretch)
    for (const sample of samples.filter(fails))
      if (!stretch.includes(sample.at) && decadesBetween(sample.at, reached) < DECADES.sameStretch)
        stretch.push(sample.at);
  const isInside = (sample: Sample): boolean => fails(sample) && stretch.includes(sample.at);
  const [first, last] = [samples.findIndex(isInside), samples.findLastIndex(isInside)];
  return [
    [samples[first], samples[first - 1]],
    [samples[last], samples[last + 1]],
  ];
}

function describeRange({ words, own, isLength }: Quantity, samples: readonly Sample[]): string | undefined {
  const [[lowest, below], [highest, above]] = bordersOf(samples, own);
  if (!lowest || !highest) return undefined;
  const isBoundedBelow = below && (!isLength || (lowest.ratio ?? Infinity) > JUMP);
  const [from, to] = [lowest, highest].map(({ at }) => brief(at));
  if (isBoundedBelow && above) return `for ${words} ${from === to ? `near ${from}` : `from ${from} to ${to}`}`;
  return above ? `for ${words} below ${to}` : isBoundedBelow ? `for ${words} above ${from}` : undefined;
}

/** The first quantity that bounds the fault or, for a picture alone, the first of all. */
export async function findExtent(
  law: Law,
  failure: Failure,
  underTest: SubjectUnderTest,
): Promise<Pick<Counterexample, 'where' | 'sweep'>> {
  const [{ probe }, { context }, shown] = [law, underTest, failure.counterexample];
  if (isWholeRun(probe) || shown.rate) return {};
  const special =
    shown.severity === 'edge' ? classesOf(probe.classes, probe.analyse(shown.case, undefined, context)) : [];
  let first: Sweep | undefined;
  for (const quantity of [...quantitiesOf(law, failure, context)].slice(0, MOST_QUANTITIES)) {
    const samples = await sweep(law, quantity, underTest);
    const own = { quantity: quantity.words.replace(/,$/, ''), at: quantity.own, samples };
    const where = describeRange(quantity, samples);
    // A failure that a neighbouring value does not share is at a special point, which its class names better.
    const isAlone = bordersOf(samples, quantity.own).every(
      ([end]) => end && decadesBetween(end.at, quantity.own) < DECADES.point,
    );
    if (where && !(isAlone && special.length > 0)) return { where, sweep: own };
    if (samples.length > 2) first ??= own;
  }
  return { where: special.length > 0 ? `in a special case: ${special.join(', ')}` : undefined, sweep: first };
}
