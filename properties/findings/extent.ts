// Where a fault holds: the shown case is asked again at other lengths and scales, one quantity at a time.
import { isSingle } from '../../oracles/measure/tolerance.ts';
import { norm, scale } from '../../src/linalg/vector.ts';
import { RecipeArbitrary } from '../cases/recipe-arbitrary.ts';
import { frameAt, type CaseAtPoint } from '../geometry/point-law.ts';
import { classesOf, isWholeRun, type Law } from '../law.ts';
import type { Sweep } from '../runner/counterexample.ts';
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
  [/^distance$/, 'relative distances from a special place'],
  [/^gap$/, 'relative distances from the cut locus, or from halfway to it,'],
  [/^length$/, "lengths of v, relative to the manifold's scale at x,"],
  [/^short step$/, "steps, relative to the manifold's scale at x,"],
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
  for (const [name, choice] of recipe ?? []) {
    const caseAt = (value: number): unknown => source.from(new Map(recipe).set(name, { ...choice, value })).testCase;
    const { range, value } = choice;
    if (!range) continue;
    const own = Math.max(range[0], Math.min(range[1], value || 1));
    yield { words: wordsFor(name), isLength: name === 'short step', own, range, caseAt };
  }
}

const decadesBetween = (a: number, b: number): number => Math.abs(Math.log10(a / b));

/** Goes from the case's own value to `limit` by powers of ten, and bisects between the last failure and a pass. */
async function borderTowards(limit: number, own: number, ratioAt: (at: number) => Promise<number | undefined>) {
  let border: { at: number; ratio?: number; passing?: number } = { at: own, ratio: await ratioAt(own) };
  const [sign, last] = [Math.sign(limit - own), Math.log10(limit)];
  for (let power = sign * Math.floor(sign * Math.log10(own)); sign * (last - power) > 0; power += sign) {
    const at = sign * (last - power) > 1 ? Number(`1e${power + sign}`) : limit;
    const ratio = (await ratioAt(at)) ?? NaN;
    if (ratio <= 1) border.passing ??= at;
    else if (ratio > 1 && decadesBetween(at, border.at) < DECADES.sameStretch) border = { at, ratio };
  }
  for (let k = 0; k < BISECTIONS && border.passing; k++) {
    const at = Math.sqrt(border.at * border.passing);
    const ratio = (await ratioAt(at)) ?? 0;
    border = ratio > 1 ? { ...border, at, ratio } : { ...border, passing: at };
  }
  return border;
}

/** Bisection finds a border to 4%, so one that near a round number is given as that. */
function brief(value: number): string {
  const rounded = Number(value.toPrecision(Math.abs(Number(value.toPrecision(1)) / value - 1) < 0.05 ? 1 : 2));
  return rounded < 0.01 ? rounded.toExponential() : formatNumber(rounded);
}

async function sweep(law: Law, { words, own, range, isLength, caseAt }: Quantity, underTest: SubjectUnderTest) {
  const ratios = new Map<number, number>();
  async function ratioAt(at: number): Promise<number | undefined> {
    const [{ outcome, ratio }] = (await tryCase([law], caseAt(at), underTest)).verdicts;
    if (outcome === 'pass' || outcome === 'fail') ratios.set(at, ratio < Infinity ? ratio : Infinity);
    return ratios.get(at);
  }
  const [low, high] = [await borderTowards(range[0], own, ratioAt), await borderTowards(range[1], own, ratioAt)];
  const from = low.passing && (!isLength || Number(low.ratio) > JUMP) && brief(low.at);
  const to = high.passing && brief(high.at);
  const between = from === to ? `near ${to}` : `from ${from} to ${to}`;
  const span = from && to ? between : from ? `above ${from}` : to && `below ${to}`;
  const samples = [...ratios]
    .sort(([a], [b]) => a - b)
    .map(([at, ratio]) => ({ at, ratio: ratio < Infinity ? ratio : null }));
  return {
    where: span && Number(ratios.get(own)) > 1 ? `for ${words} ${span}` : undefined,
    isAlone: decadesBetween(low.at, high.at) < 2 * DECADES.point,
    sweep: { quantity: words.replace(/,$/, ''), at: own, samples },
  };
}

/** The first quantity that bounds the fault or, for a picture alone, the first of all. */
export async function findExtent(law: Law, failure: Failure, underTest: SubjectUnderTest) {
  const [{ probe }, { context }, shown] = [law, underTest, failure.counterexample];
  if (isWholeRun(probe) || shown.rate) return {};
  const special =
    shown.severity === 'edge' ? classesOf(probe.classes, probe.analyse(shown.case, undefined, context)) : [];
  let first: Sweep | undefined;
  for (const quantity of [...quantitiesOf(law, failure, context)].slice(0, MOST_QUANTITIES)) {
    const { isAlone, ...found } = await sweep(law, quantity, underTest);
    // A failure that a neighbouring value does not share is at a special point, which its class names better.
    if (found.where && !(isAlone && special.length > 0)) return found;
    if (found.sweep.samples.length > 2) first ??= found.sweep;
  }
  return { where: special.length > 0 ? `in a special case: ${special.join(', ')}` : undefined, sweep: first };
}
