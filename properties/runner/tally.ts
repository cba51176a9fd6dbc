import type { Verdict } from '../../oracles/measure/verdict.ts';
import type { Recipe } from '../cases/draw.ts';
import type { Law } from '../law.ts';
import { simpler, type Counterexample } from './counterexample.ts';

export interface Failure {
  readonly counterexample: Counterexample;
  /** Builds the case again, for shrinking. Absent for a stored case, and once it has been shrunk. */
  readonly recipe?: Recipe;
}

/** How one law fared on one variant. */
export interface Tally {
  readonly law: string;
  readonly variant: string;
  /** Those judged; skipped ones do not count. */
  cases: number;
  failures: number;
  inconclusive: number;
  /** Those of the inconclusive cases in which another fault of the subject's left nothing to judge. */
  blocked?: number;
  /** The cases that the subject would not answer, and one of its reasons. */
  declined: number;
  whyDeclined?: string;
  /** The largest test ratio among the passes. */
  worstRatio: number;
  /** And among the failures that were measured. */
  largestRatio?: number;
  /** Why cases were skipped, or left unasked. */
  reason?: string;
  /** The subject was given up before all cases were asked. */
  abandoned?: boolean;
  failure?: Failure;
}

/** What any number of tasks found. It is plain data, and merging it is associative and commutative. */
export interface Totals {
  readonly tallies: Tally[];
  /** Distinct cases that were put to the subject and answered. */
  readonly cases: number;
  readonly declined?: number;
  /** How many cases fell in each edge class. */
  readonly reach: Record<string, number>;
}

export const NO_TOTALS: Totals = { tallies: [], cases: 0, reach: {} };

export const emptyTally = (law: string, variant: string): Tally => ({
  law,
  variant,
  cases: 0,
  failures: 0,
  inconclusive: 0,
  declined: 0,
  worstRatio: 0,
});

export function count(tally: Tally, { outcome, ratio, what, isBlocked }: Verdict, whyDeclined?: string): void {
  if (whyDeclined !== undefined) tally.declined++;
  tally.whyDeclined ??= whyDeclined;
  if (outcome === 'skip') tally.reason ??= what;
  else tally.cases++;
  if (outcome === 'fail') tally.failures++;
  if (outcome === 'fail' && ratio < Infinity) tally.largestRatio = Math.max(tally.largestRatio ?? 0, ratio);
  if (outcome === 'inconclusive') tally.inconclusive++;
  if (isBlocked) tally.blocked = (tally.blocked ?? 0) + 1;
  if (outcome === 'pass') tally.worstRatio = Math.max(tally.worstRatio, ratio);
}

/** The tally of a law that was left before all its cases had been asked. */
export const abandonedTally = (law: string, variant: string, reason: string): Tally => ({
  ...emptyTally(law, variant),
  abandoned: true,
  reason,
});

/** Whether it has failed as gravely as it can, so that more cases could show nothing worse. */
export const isWrong = ({ failure }: Tally): boolean => failure?.counterexample.severity === 'wrong';

export const simplerFailure = (a?: Failure, b?: Failure): Failure | undefined => (a && b ? simpler(a, b) : (a ?? b));

function mergeTallies(a: Tally, b: Tally): Tally {
  // Why cases went unasked matters more than why some were skipped.
  const telling = [a, b].filter(({ abandoned }) => abandoned || !(a.abandoned || b.abandoned));
  return {
    ...a,
    cases: a.cases + b.cases,
    failures: a.failures + b.failures,
    inconclusive: a.inconclusive + b.inconclusive,
    blocked: (a.blocked ?? 0) + (b.blocked ?? 0) || undefined,
    declined: a.declined + b.declined,
    whyDeclined: [a.whyDeclined, b.whyDeclined].sort()[0],
    worstRatio: Math.max(a.worstRatio, b.worstRatio),
    largestRatio: Math.max(a.largestRatio ?? 0, b.largestRatio ?? 0) || undefined,
    reason: telling.map(({ reason }) => reason).sort()[0],
    abandoned: a.abandoned || b.abandoned,
    failure: simplerFailure(a.failure, b.failure),
  };
}

export function mergeTotals(a: Totals, b: Totals): Totals {
  const tallies = new Map<string, Tally>();
  for (const tally of [...a.tallies, ...b.tallies]) {
    const key = `${tally.law} ${tally.variant}`;
    const earlier = tallies.get(key);
    tallies.set(key, earlier ? mergeTallies(earlier, tally) : tally);
  }
  const reach = { ...a.reach };
  for (const [name, hits] of Object.entries(b.reach)) reach[name] = (reach[name] ?? 0) + hits;
  return {
    tallies: [...tallies.values()],
    cases: a.cases + b.cases,
    declined: (a.declined ?? 0) + (b.declined ?? 0),
    reach,
  };
}

/** The totals of one case. */
export function totalsFrom(
  law: Law,
  variant: string,
  verdict: Verdict,
  describe: () => Counterexample,
  whyDeclined?: string,
): Totals {
  const tally = emptyTally(law.id, variant);
  count(tally, verdict, whyDeclined);
  if (verdict.outcome === 'fail') tally.failure = { counterexample: describe() };
  return { tallies: [tally], cases: tally.cases, declined: tally.declined, reach: {} };
}
