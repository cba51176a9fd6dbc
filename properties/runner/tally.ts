import { INCONCLUSIVE_SHARE } from '../../oracles/measure/tolerance.ts';
import type { Verdict } from '../../oracles/measure/verdict.ts';
import type { Recipe } from '../cases/draw.ts';
import { ONLY_VARIANT, type Law } from '../law.ts';
import { precedes, type Counterexample } from './counterexample.ts';
import type { Counts, LawResult, VariantResult } from './results.ts';

export interface Failure {
  readonly counterexample: Counterexample;
  /** Builds the case again, for shrinking. Absent for a stored case, and once it has been shrunk. */
  readonly recipe?: Recipe;
}

/** How one law fared on one variant. */
export interface Tally extends Counts {
  readonly law: string;
  readonly variant: string;
  failure?: Failure;
}

/** What any number of tasks found. It is plain data, and merging it is associative and commutative. */
export interface Totals {
  readonly tallies: Tally[];
  /** Distinct cases that were put to the subject and answered. */
  readonly cases: number;
  readonly declined: number;
  /** How many cases fell in each edge class. */
  readonly reach: Record<string, number>;
}

export const NO_TOTALS: Totals = { tallies: [], cases: 0, declined: 0, reach: {} };

const NO_COUNTS: Counts = { cases: 0, failures: 0, inconclusive: 0, declined: 0, worstRatio: 0 };

export const newTally = (law: string, variant: string, known?: Partial<Tally>): Tally =>
  Object.assign({ law, variant }, NO_COUNTS, known);

/** Of tallies that are all on the same cases. */
export function totalsOf(...tallies: Tally[]): Totals {
  const { cases, declined } = tallies[0] ?? NO_COUNTS;
  return { tallies, cases, declined, reach: {} };
}

/** Adds a verdict to the tally, which keeps its simplest failure. */
export function count(tally: Tally, verdict: Verdict, describe: () => Failure, whyDeclined?: string): Tally {
  const { outcome, ratio, what, isBlocked, isWaived } = verdict;
  if (whyDeclined !== undefined) tally.declined++;
  tally.whyDeclined ??= whyDeclined;
  tally.waived ??= isWaived;
  if (outcome === 'skip') tally.reason ??= what;
  else tally.cases++;
  if (outcome === 'fail') {
    tally.failures++;
    tally.failure = simplerFailure(tally.failure, describe());
    if (ratio < Infinity) tally.largestRatio = Math.max(tally.largestRatio ?? 0, ratio);
  }
  if (outcome === 'inconclusive') tally.inconclusive++;
  if (isBlocked) tally.blocked = (tally.blocked ?? 0) + 1;
  if (outcome === 'pass') tally.worstRatio = Math.max(tally.worstRatio, ratio);
  return tally;
}

/** Whether it has failed as gravely as it can, so that more cases could show nothing worse. */
export const isWrong = ({ failure }: Tally): boolean => failure?.counterexample.severity === 'wrong';

const simplerFailure = (a?: Failure, b?: Failure): Failure | undefined =>
  b && (!a || precedes(b.counterexample, a.counterexample)) ? b : a;

function addCounts(a: Counts, b: Counts): Counts {
  // Why cases went unasked matters more than why some were skipped.
  const telling = [a, b].filter(({ abandoned }) => abandoned || !(a.abandoned || b.abandoned));
  return {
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
    waived: a.waived || b.waived,
  };
}

const isTooMany = (part: number, cases: number): boolean => part > Math.round(INCONCLUSIVE_SHARE * cases);

/** Why so many cases left nothing to judge that the law was not really put to the subject, if they did. */
export const whyBlocked = ({ blocked = 0, cases }: Counts): string | undefined =>
  isTooMany(blocked, cases) ? 'too many cases got no valid answer, or rest on an operation that fails' : undefined;

export function statusOf(tally: Tally): Pick<LawResult, 'status' | 'reason'> {
  const { cases, failure, inconclusive, blocked = 0, abandoned, reason } = tally;
  if (failure) return { status: 'fail', reason: abandoned ? reason : undefined };
  if (abandoned) return { status: 'inconclusive', reason };
  // If it applies to none of the valid answers, as with no trace, then the others would have told it nothing.
  if (cases === 0 || (cases === blocked && reason !== undefined)) return { status: 'skip', reason };
  if (!isTooMany(inconclusive, cases)) return { status: 'pass', reason: undefined };
  const undecided = `${inconclusive} of ${cases} cases could not be decided at this accuracy`;
  return { status: 'inconclusive', reason: whyBlocked(tally) ?? undecided };
}

const WORST_FIRST = ['fail', 'inconclusive', 'pass', 'skip'];

/**
 * A law is as good as its worst variant, or a fault on one manifold could hide among passes on the others.
 *
 * @param unasked The reason for a law that has no tally.
 */
export function resultOf({ id, statement }: Law, { tallies }: Totals, unasked: string): LawResult {
  const own = tallies.filter(({ law }) => law === id).sort((a, b) => a.variant.localeCompare(b.variant, 'en'));
  const variants = own.map((tally): VariantResult => {
    const { variant, failure } = tally;
    return { variant, ...addCounts(NO_COUNTS, tally), ...statusOf(tally), failure: failure?.counterexample };
  });
  const [worst] = WORST_FIRST.flatMap((status) => variants.filter((each) => each.status === status));
  const { status = 'skip', reason = status === 'skip' ? unasked : undefined } = worst ?? {};
  const place =
    status === 'inconclusive' && !worst.abandoned && worst.variant !== ONLY_VARIANT ? `on ${worst.variant}, ` : '';
  return { id, statement, status, ...own.reduce(addCounts, NO_COUNTS), reason: reason && place + reason, variants };
}

/** The tallies that gave a law's result. */
export const talliesOf = ({ id, variants }: LawResult): Tally[] =>
  variants.map(({ failure, reason, ...counts }) => ({
    ...counts,
    law: id,
    reason: counts.abandoned || counts.status === 'skip' ? reason : undefined,
    failure: failure && { counterexample: failure },
  }));

export function mergeTotals(a: Totals, b: Totals): Totals {
  const tallies = new Map<string, Tally>();
  for (const tally of [...a.tallies, ...b.tallies]) {
    const key = `${tally.law} ${tally.variant}`;
    const earlier = tallies.get(key);
    const failure = simplerFailure(earlier?.failure, tally.failure);
    tallies.set(key, earlier ? { ...tally, ...addCounts(earlier, tally), failure } : tally);
  }
  const reach = { ...a.reach };
  for (const [name, hits] of Object.entries(b.reach)) reach[name] = (reach[name] ?? 0) + hits;
  return { tallies: [...tallies.values()], cases: a.cases + b.cases, declined: a.declined + b.declined, reach };
}
