// Failures, gathered by cause. It reads only what a report holds, so that a merged report has the same findings.
import { z } from 'zod';
import { isWholeRun, type Law } from '../law.ts';
import { findLaw, LAWS } from '../laws.ts';
import { originOf } from '../runner/counterexample.ts';
import { annotated, failedVariants, type LawResult } from '../runner/results.ts';
import {
  breachOf,
  hasHint,
  isFixture,
  isLikelyCause,
  isOnProblem,
  isSameFault,
  isShownCause,
  sharesAnswer,
  type LawFailure,
} from './relations.ts';
import { rankOf, SEVERITIES } from './severity.ts';

export const findingSchema = z.object({
  laws: z.array(z.string()),
  variants: z.array(z.string()),
  severity: z.enum(SEVERITIES),
  hint: z.string().optional(),
  /** Where the case that is shown goes on failing. */
  where: z.string().optional(),
  /** Each law and variant in it. The first is the one that reports show. */
  failures: z.array(z.object({ law: z.string(), variant: z.string() })),
  /** Set if known failures cover all of it. */
  known: z.string().optional(),
});

export type Finding = z.output<typeof findingSchema>;

/** Compares by the first key that differs. */
const by =
  <Item>(keysOf: (item: Item) => (number | boolean | string)[]) =>
  (a: Item, b: Item): number => {
    const [first, second] = [keysOf(a), keysOf(b)];
    const k = first.findIndex((key, index) => key !== second[index]);
    return k < 0 ? 0 : first[k] < second[k] ? -1 : 1;
  };

const mostBasicFirst = by<LawFailure>((each) => [
  isFixture(each),
  isWholeRun(each.law.probe),
  each.variant === 'product',
  LAWS.indexOf(each.law),
  originOf(each.failure),
]);

const mostSeriousFirst = by<LawFailure>((each) => [
  each.known !== undefined,
  rankOf(each.failure.severity),
  hasHint(each, 'other metric'),
  isFixture(each),
  // A wrong number goes unnoticed, where an error does not.
  each.failure.error !== undefined,
  -each.failures / Math.max(1, each.cases),
  LAWS.indexOf(each.law),
  each.variant,
]);

const failuresIn = (results: readonly LawResult[]): LawFailure[] =>
  results
    .flatMap((result) => failedVariants(result).map((each) => ({ ...each, law: findLaw(result.id) as Law, result })))
    .sort(mostBasicFirst);

/** The results with `followsFrom`: the more basic laws that fail in the very case that is shown. */
export function withCauses(results: readonly LawResult[]): LawResult[] {
  const all = failuresIn(results);
  return annotated(results, ({ variant }, law) => {
    const effect = all.find((each) => each.law.id === law && each.variant === variant) as LawFailure;
    const causes = all.filter((cause) => isShownCause(effect, cause) && !breachOf(effect, cause)?.beforeShrinking);
    return { followsFrom: causes.length > 0 ? [...new Set(causes.map((cause) => cause.law.id))] : undefined };
  });
}

/** It is given only the most basic of its causes, or it would tie two faults together. */
const causeOf = (effect: LawFailure, all: readonly LawFailure[]): LawFailure | undefined =>
  all.find((cause) => isShownCause(effect, cause)) ?? all.find((cause) => isLikelyCause(effect, cause));

/** The connected components of the failures. Each is joined to its cause or, if it has none, to those like it. */
function groupsOf(all: readonly LawFailure[], causes: Map<LawFailure, LawFailure | undefined>): LawFailure[][] {
  const groups = new Map(all.map((each) => [each, [each]]));
  // A fault of the loop or the model belongs to no manifold, so it explains the same law on the others too.
  const isGeneral = (cause?: LawFailure): boolean => !cause || (isOnProblem(cause) && !causes.get(cause));
  for (const [a, cause] of causes) {
    const isLike = (b: LawFailure) => sharesAnswer(a, b) || (isGeneral(causes.get(b)) && isSameFault(a, b));
    const linked = cause ? [cause] : all.filter(isLike);
    const joined = [...new Set([a, ...linked].flatMap((each) => groups.get(each) ?? []))];
    for (const each of joined) groups.set(each, joined);
  }
  return [...new Set(groups.values())];
}

function findingOf(group: readonly LawFailure[]): Finding {
  const [{ failure, known }] = group;
  return {
    laws: [...new Set(group.map(({ law }) => law.id))],
    variants: [...new Set(group.map(({ variant }) => variant))],
    severity: failure.severity ?? 'wrong',
    hint: failure.hint,
    where: failure.where,
    failures: group.map(({ law, variant }) => ({ law: law.id, variant })),
    known,
  };
}

/** One finding for each likely cause, the most serious first. */
export function findingsOf(results: readonly LawResult[]): Finding[] {
  const all = failuresIn(results);
  const causes = new Map(all.map((effect) => [effect, causeOf(effect, all)]));
  // Where its cause shows, or is a factor's, a failure is only as serious as that cause. Of the rest the gravest stands
  // for the finding, so that the heading and the hint are true of the case beneath them.
  const shownFirst = by<LawFailure>((each) => {
    const cause = causes.get(each);
    const isExplained =
      !!cause && (cause.law === each.law || hasHint(cause, 'single precision') || !!breachOf(each, cause));
    const rank = rankOf(each.failure.severity);
    return [each.known !== undefined, isExplained, rank, !!cause, !each.failure.hint, all.indexOf(each)];
  });
  const groups = groupsOf(all, causes).map((group) => group.sort(shownFirst));
  return groups.sort(([a], [b]) => mostSeriousFirst(a, b)).map(findingOf);
}
