import fc from 'fast-check';
import { generateCase } from '../generators/recipe-arbitrary.ts';
import type { Law } from '../law.ts';
import { findLaw } from '../laws/index.ts';
import { SubjectUnavailable } from '../subject.ts';
import { simpler } from './counterexample.ts';
import type { Failure, Findings } from './tally.ts';
import { counterexampleOf, tryCase, type Examination, type Trial } from './trial.ts';

/** Cases tried while shrinking a law's first failing variant, and each of its others. */
const ATTEMPTS = { first: 800, others: 200, otherRuns: 0 };
/** Crashes and time-outs while shrinking one failure, each of which costs a restart. */
const BREAKDOWNS = 4;
/** A slow subject gets less shrinking, which changes no verdict. */
const SECONDS = { each: 8, all: 60 };

const kindOfFailure = ({ verdicts, error }: Trial): string | undefined => {
  if (verdicts[0].outcome !== 'fail') return undefined;
  return error ? 'no answer' : 'wrong answer';
};

/** The smallest case found that fails in the same way. */
export async function shrinkFailure(
  law: Law,
  failure: Failure,
  examination: Examination,
  attempts: number,
  deadline: number,
): Promise<Failure> {
  const { variant } = failure.counterexample;
  const source = law.probe.cases(variant, examination.context);
  if (failure.caseSeed === undefined || !(source instanceof fc.Arbitrary)) return failure;

  const failed = new Map<string, boolean>();
  let smallest: Trial | undefined;
  let breakdowns = 0;
  async function fails(testCase: unknown): Promise<boolean> {
    const key = JSON.stringify(testCase);
    const known = failed.get(key);
    if (known !== undefined) return known && key === JSON.stringify(smallest?.testCase);
    const trial = await tryCase([law], testCase, examination);
    if (trial.error?.isBreakdown) breakdowns++;
    const same = kindOfFailure(trial) !== undefined && kindOfFailure(trial) === kindOfFailure(smallest ?? trial);
    if (same) smallest = trial;
    failed.set(key, same);
    return same;
  }

  // Walks fast-check's shrink stream itself, because its runner cannot be stopped by a budget of attempts.
  try {
    let current = generateCase(source, failure.caseSeed);
    let progress = Date.now() < deadline && (await fails(current.value));
    while (progress) {
      progress = false;
      for (const candidate of source.shrink(current.value, current.context)) {
        if (failed.size > attempts || breakdowns >= BREAKDOWNS || Date.now() > deadline) break;
        progress = await fails(candidate.value);
        if (!progress) continue;
        current = candidate;
        break;
      }
    }
  } catch (error) {
    if (!(error instanceof SubjectUnavailable)) throw error;
  }
  return smallest
    ? { counterexample: counterexampleOf(law, variant, smallest, smallest.verdicts[0], examination, true) }
    : failure;
}

/** One failure to shrink, as plain data. */
export interface ShrinkOrder {
  readonly failure: Failure;
  readonly attempts: number;
  /** When all shrinking ends, in the milliseconds of `Date.now`. */
  readonly end: number;
}

/** The failures that can still shrink: first each law's simplest, so that the time goes where the report looks. */
export function shrinkOrders({ tallies }: Findings, latest = Infinity): ShrinkOrder[] {
  const end = Math.min(latest, Date.now() + 1000 * SECONDS.all);
  const failures = tallies.flatMap(({ failure }) => failure ?? []);
  const orders = failures.map((failure) => {
    const { law } = failure.counterexample;
    const isSimplest = failures.filter((other) => other.counterexample.law === law).reduce(simpler) === failure;
    const others = findLaw(law)?.probe.patience === undefined ? ATTEMPTS.others : ATTEMPTS.otherRuns;
    return { failure, attempts: isSimplest ? ATTEMPTS.first : others, end };
  });
  return orders.filter(({ failure }) => failure.caseSeed !== undefined).sort((a, b) => b.attempts - a.attempts);
}

export async function carryOut({ failure, attempts, end }: ShrinkOrder, examination: Examination): Promise<Failure> {
  const law = findLaw(failure.counterexample.law) as Law;
  const deadline = Math.min(end, Date.now() + 1000 * SECONDS.each);
  return { counterexample: (await shrinkFailure(law, failure, examination, attempts, deadline)).counterexample };
}

export const replaceFailure = (findings: Findings, old: Failure, failure: Failure): Findings => ({
  ...findings,
  tallies: findings.tallies.map((tally) => (tally.failure === old ? { ...tally, failure } : tally)),
});

/** Shrinks every failure, one after another. */
export async function shrinkFindings(findings: Findings, examination: Examination): Promise<Findings> {
  let shrunk = findings;
  for (const order of shrinkOrders(findings))
    shrunk = replaceFailure(shrunk, order.failure, await carryOut(order, examination));
  return shrunk;
}
