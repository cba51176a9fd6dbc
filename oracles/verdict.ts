import { norm, subtract, type Numbers } from '../src/linalg/vector.ts';
import { BLIND_SHARE } from './tolerance.ts';

/** `inconclusive`: rounding hides the answer. `skip`: the law does not apply to this case. */
export type Outcome = 'pass' | 'fail' | 'inconclusive' | 'skip';

export type Shown = number | string | readonly number[];

export interface Verdict {
  readonly outcome: Outcome;
  /** The error divided by what is allowed: above 1 is a failure. */
  readonly ratio: number;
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

/** A claim with nothing to measure. `holds` is undefined when rounding hides it. */
export function claim(what: string, holds: boolean | undefined, expected: Shown, actual: Shown): Verdict {
  if (holds === undefined) return undecided(what);
  return holds ? { outcome: 'pass', ratio: 0, what } : { outcome: 'fail', ratio: Infinity, what, expected, actual };
}

export interface Allowance {
  readonly allowed: number;
  /** The size of what is measured. If given, a pass with too wide an allowance is inconclusive. */
  readonly scale?: number;
}

/** Judges a measured error. A NaN error fails; a NaN allowance decides nothing. */
export function measure(
  what: string,
  error: number,
  { allowed, scale }: Allowance,
  shown: () => [Shown, Shown],
): Verdict {
  if (!(allowed < Infinity)) return undecided(what);
  const ratio = error <= 0 ? 0 : error / allowed;
  if (!(ratio <= 1)) {
    const [expected, actual] = shown();
    return { outcome: 'fail', ratio: Number.isNaN(ratio) ? Infinity : ratio, what, expected, actual };
  }
  return scale !== undefined && allowed > BLIND_SHARE * scale ? undecided(what) : { outcome: 'pass', ratio, what };
}

export const equalNumbers = (what: string, expected: number, actual: number, allowance: Allowance): Verdict =>
  measure(what, Math.abs(actual - expected), allowance, () => [expected, actual]);

export const equalVectors = (what: string, expected: Numbers, actual: Numbers, allowance: Allowance): Verdict =>
  measure(what, norm(subtract(actual, expected)), allowance, () => [[...expected], [...actual]]);

export const atLeast = (what: string, bound: number, actual: number, allowance: Allowance): Verdict =>
  measure(what, bound - actual, allowance, () => [`at least ${bound}`, actual]);

export const atMost = (what: string, bound: number, actual: number, allowance: Allowance): Verdict =>
  measure(what, actual - bound, allowance, () => [`at most ${bound}`, actual]);

const WEIGHT: Record<Outcome, number> = { skip: 0, inconclusive: 1, pass: 2, fail: 3 };

/** Of two checks of one law: the first failure, else the narrower pass, else whichever says more. */
export function graver(first: Verdict, second: Verdict): Verdict {
  if (first.outcome === 'pass' && second.outcome === 'pass') return second.ratio > first.ratio ? second : first;
  return WEIGHT[second.outcome] > WEIGHT[first.outcome] ? second : first;
}

/** The verdict of several checks that must all hold. */
export const allOf = (verdicts: readonly Verdict[]): Verdict =>
  verdicts.length === 0 ? skipped('nothing to check') : verdicts.reduce(graver);

/** The verdict of several answers of which any would be right. */
export const anyOf = (verdicts: readonly Verdict[]): Verdict =>
  verdicts.reduce((best, verdict) => (verdict.ratio < best.ratio ? verdict : best));
