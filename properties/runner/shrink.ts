import fc from 'fast-check';
import type { Law } from '../law.ts';
import { findLaw } from '../laws/index.ts';
import { SubjectUnavailable } from '../subject.ts';
import { simpler } from './counterexample.ts';
import type { Failure, Findings, Tally } from './tally.ts';
import { generateCase } from './tasks.ts';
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

  // Walks fast-check's shrink stream by hand, because its runner cannot be stopped by a budget of attempts.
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

/** Shrinks every failure: first each law's simplest, so that the time goes where the report looks. */
export async function shrinkFindings(
  findings: Findings,
  examination: Examination,
  onLaw?: (id: string) => void,
): Promise<Findings> {
  const tallies = findings.tallies.map((tally) => ({ ...tally }));
  const failing = tallies.filter((tally): tally is Tally & { failure: Failure } => tally.failure !== undefined);
  const isSimplest = ({ law, failure }: Tally & { failure: Failure }): boolean =>
    failing
      .filter((other) => other.law === law)
      .map((other) => other.failure)
      .reduce(simpler) === failure;
  const first = failing.filter(isSimplest);
  const end = Date.now() + 1000 * SECONDS.all;
  for (const tally of [...first, ...failing.filter((other) => !first.includes(other))]) {
    const law = findLaw(tally.law) as Law;
    onLaw?.(law.id);
    const others = law.probe.patience === undefined ? ATTEMPTS.others : ATTEMPTS.otherRuns;
    const deadline = Math.min(end, Date.now() + 1000 * SECONDS.each);
    tally.failure = await shrinkFailure(
      law,
      tally.failure,
      examination,
      first.includes(tally) ? ATTEMPTS.first : others,
      deadline,
    );
  }
  return { ...findings, tallies };
}
