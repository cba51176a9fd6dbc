import { unlessOverflow } from '../../src/linalg/non-finite.ts';
import { EPSILON, norm, subtract, type Numbers } from '../../src/linalg/vector.ts';
import { BLIND_SHARE, LOST_DIGITS, NEGLIGIBLE } from './tolerance.ts';

/** `inconclusive`: rounding hides the answer. `skip`: the law does not apply to this case. */
export type Outcome = 'pass' | 'fail' | 'inconclusive' | 'skip';

export type Shown = number | string | readonly number[];

export interface Verdict {
  readonly outcome: Outcome;
  /** The error divided by what is allowed: above 1 is a failure. */
  readonly ratio: number;
  /** Of a failure: the error as a share of what the formula has to find, and of the numbers that it starts from. */
  readonly shares?: { ofChange: number; ofTerms: number };
  /** Of a failure whose judge grades it itself: whether it is only a loss of digits. */
  readonly isLoose?: boolean;
  /** It is inconclusive because of another fault of the subject's, and not of rounding. */
  readonly isBlocked?: boolean;
  /** It is skipped because the subject's declarations set the law aside. */
  readonly isWaived?: boolean;
  /** What was measured, or why nothing was. */
  readonly what: string;
  readonly expected?: Shown;
  readonly actual?: Shown;
  /** In a run: the index of the record concerned. */
  readonly record?: number;
  /** Where a rate is wrong: the order that was claimed, and the remainder at each step size. */
  readonly rate?: { order: number; samples: { t: number; size: number; noise: number }[] };
}

export const skipped = (what: string): Verdict => ({ outcome: 'skip', ratio: 0, what });
export const undecided = (what: string): Verdict => ({ outcome: 'inconclusive', ratio: 0, what });
export const blocked = (what: string): Verdict => ({ ...undecided(what), isBlocked: true });

/** A claim with nothing to measure. `holds` is undefined when rounding hides it. */
export function claim(what: string, holds: boolean | undefined, expected: Shown, actual: Shown): Verdict {
  if (holds === undefined) return undecided(what);
  return holds ? { outcome: 'pass', ratio: 0, what } : { outcome: 'fail', ratio: Infinity, what, expected, actual };
}

export interface Allowance {
  readonly allowed: number;
  /** The error that a gross fault would make. A pass counts only if what is allowed is well below it. */
  readonly scale: number;
  /** For grading a failure, where the answer is a small change between large terms. Each defaults to the scale. */
  readonly change?: number;
  readonly terms?: number;
}

/** Where the scale is left out it is the size of what is expected: the error of answering zero. */
type Around = Pick<Allowance, 'allowed'> & Partial<Allowance>;

/** The scale of a quantity that may vanish: its own size, or else that of the terms that cancel in it. */
export const sizeOr = (size: number, terms: number): number => (size > NEGLIGIBLE * terms ? size : terms);

/** A pass that could not have been a failure is undecided. */
export const unlessBlind = (verdict: Verdict, { allowed, scale }: Allowance): Verdict =>
  verdict.outcome !== 'pass' || allowed <= BLIND_SHARE * scale ? verdict : undecided(verdict.what);

export const TOO_LARGE = undecided('the answer is too large to judge');

/** An overflow in one judge must not cost the others their verdicts. */
export const barringOverflow = <Input>(judge: (input: Input) => Verdict, input: Input): Verdict =>
  unlessOverflow(() => judge(input)) ?? TOO_LARGE;

/** Judges a measured error. A NaN error fails; a NaN allowance decides nothing. */
export function measure(what: string, error: number, allowance: Allowance, shown: () => [Shown, Shown]): Verdict {
  if (!(allowance.allowed < Infinity)) return undecided(what);
  const ratio = error <= 0 ? 0 : error / allowance.allowed;
  if (ratio <= 1) return unlessBlind({ outcome: 'pass', ratio, what }, allowance);
  const [expected, actual] = shown();
  const { scale, change = scale, terms = scale } = allowance;
  const shares = { ofChange: error / Math.abs(change), ofTerms: error / Math.abs(terms) };
  return { outcome: 'fail', ratio: Number.isNaN(ratio) ? Infinity : ratio, shares, what, expected, actual };
}

export const equalNumbers = (what: string, expected: number, actual: number, around: Around): Verdict =>
  measure(what, Math.abs(actual - expected), { scale: Math.abs(expected), ...around }, () => [expected, actual]);

export const equalVectors = (what: string, expected: Numbers, actual: Numbers, around: Around): Verdict =>
  measure(what, norm(subtract(actual, expected)), { scale: norm(expected), ...around }, () => [
    [...expected],
    [...actual],
  ]);

export const atLeast = (what: string, bound: number, actual: number, around: Around): Verdict =>
  measure(what, bound - actual, { scale: Math.abs(bound), ...around }, () => [`at least ${bound}`, actual]);

export const atMost = (what: string, bound: number, actual: number, around: Around): Verdict =>
  measure(what, actual - bound, { scale: Math.abs(bound), ...around }, () => [`at most ${bound}`, actual]);

/**
 * Whether an error of this share of the terms is more than a right formula can lose.
 *
 * @param unit The relative error that is allowed.
 */
export function exceedsLostDigits(ofTerms: number, ofChange = 0, unit = 0, epsilon = EPSILON): boolean {
  const most = Math.max(LOST_DIGITS.most, Math.sqrt(unit));
  const half = Math.max(LOST_DIGITS.half * Math.sqrt(epsilon), 10 * unit);
  return ofTerms > (ofChange > LOST_DIGITS.share ? Math.min(most, half) : most);
}

export const isSlight = ({ shares }: Verdict): boolean =>
  shares !== undefined && !exceedsLostDigits(shares.ofTerms || Infinity, shares.ofChange);

/**
 * Combines verdicts into the first of the leading outcome or, if that is a pass, the narrowest. A slight failure gives
 * way to a gross one, which it would otherwise hide.
 */
const ranking =
  (...outcomes: Outcome[]) =>
  (verdicts: readonly Verdict[]): Verdict =>
    verdicts.reduce(
      (first, second) => {
        if (first.outcome === 'pass' && second.outcome === 'pass') return second.ratio > first.ratio ? second : first;
        if (first.outcome === 'fail' && second.outcome === 'fail')
          return isSlight(first) && !isSlight(second) ? second : first;
        return outcomes.indexOf(second.outcome) < outcomes.indexOf(first.outcome) ? second : first;
      },
      verdicts[0] ?? skipped('nothing to check'),
    );

/** Separate claims, which must all hold: one that is undecided leaves the whole undecided. */
export const allOf = ranking('fail', 'inconclusive', 'pass', 'skip');

/** Several measurements of one claim: any can refute it, and one that is sharp enough decides it. */
export const jointly = ranking('fail', 'pass', 'inconclusive', 'skip');

/** Several answers, of which any would be right. It is measured against the nearest. */
export function anyOf(verdicts: readonly Verdict[]): Verdict {
  const order: Outcome[] = ['pass', 'inconclusive', 'skip', 'fail'];
  return verdicts.toSorted((a, b) => order.indexOf(a.outcome) - order.indexOf(b.outcome) || a.ratio - b.ratio || 0)[0];
}
