// Failures, gathered by cause. It reads only what a report holds, so that a merged report has the same findings.
import { z } from 'zod';
import { ONLY_VARIANT, type Law } from '../law.ts';
import { findLaw, LAWS } from '../laws.ts';
import { originOf, type Breach } from '../runner/counterexample.ts';
import type { FailedVariant, LawResult } from '../runner/report.ts';
import { prerequisitesOf } from './evidence.ts';
import { OTHER_METRIC, SINGLE_PRECISION, VARYING } from './hints.ts';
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

interface Member extends FailedVariant {
  readonly law: Law;
  readonly result: LawResult;
}

/** What changes with the metric. The last four do not change with a constant factor. */
const SCALES_WITH_METRIC = /^geometry\/(gradient|hessian|distance|pullback-|fixtures)|^(?!geometry)/;
const TURNS_WITH_METRIC = /^geometry\/(exp|log|transport|retraction-second-order)$/;
/** Losses of digits are alike if their largest errors are within this factor. */
const ALIKE = 30;

const isStored = ({ law }: Member): boolean => law.probe.share === 0;
/** A solver has one loop and one model for all manifolds, where it has a geometry for each. */
const isOnProblem = ({ failure }: Member): boolean => 'problem' in Object(failure.case);
const isWholeRun = ({ law }: Member): boolean => law.probe.needs.includes('solve');
const isEnding = ({ law }: Member): boolean => law.id.startsWith('convergence/');
const follows = (a: Member, b: Member): boolean =>
  prerequisitesOf(a.law.id).has(b.law.id) ||
  (a.law.probe.sharesEach === true && a.law.probe.needs.indexOf(b.law.probe.needs[0]) > 0);
const isFactorOf = (a: Member, b: Member): boolean =>
  b.variant === 'product' && a.variant !== 'product' && b.failure.involves.includes(a.variant);

/** How b's law fails in a's own case, if it does. */
function breachOf({ failure }: Member, b: Member): Breach | undefined {
  // An audit has one run, in which each law is shown at the first record that breaks it, with the one before.
  const lead = (failure.record ?? 0) - (b.failure.record ?? 0);
  if (failure.excerpt)
    return lead >= 0
      ? { law: b.law.id, variant: b.variant, isSameRecord: lead === 0, beforeShrinking: lead > 1 }
      : undefined;
  // A case that always gets the same answer shows another fault than one whose answers vary.
  if (failure.method === b.failure.method && (failure.hint === VARYING) !== (b.failure.hint === VARYING))
    return undefined;
  const breach = failure.alsoBreaks?.find(({ law, variant }) => law === b.law.id && variant === b.variant);
  return breach && !breach.isError === !b.failure.error ? breach : undefined;
}

/** The more basic fault b shows in a's case, and is large enough there to account for it. */
function isShownCause(a: Member, b: Member): boolean {
  const breach = a === b ? undefined : breachOf(a, b);
  if (!breach || (breach.isMild && a.failure.severity !== 'digits')) return false;
  // A run that ends in an error shows only its first iteration, where a wrong number proves nothing.
  if (a.failure.error && isWholeRun(a) && !breach.isError) return false;
  return follows(a, b) || (isFactorOf(b, a) && !isOnProblem(b));
}

/** The pattern of the failures points from a to b, though b was not seen in a's case. */
function isLikelyCause(a: Member, b: Member, all: readonly Member[]): boolean {
  const isSamePlace = b.variant === a.variant || isFactorOf(b, a);
  const { hint = '' } = b.failure;
  if (hint.startsWith(OTHER_METRIC) && isSamePlace && a.law !== b.law && (!isStored(a) || !sharesMethod(a, all)))
    if (SCALES_WITH_METRIC.test(a.law.id) || (TURNS_WITH_METRIC.test(a.law.id) && !hint.includes(' times ')))
      return a.failure.severity === 'wrong' && !a.failure.error;
  if (isStored(a) && !isWholeRun(a) && !isStored(b) && isSamePlace && b.law.probe.needs.join() === a.failure.method)
    return b.failure.severity !== 'digits' || a.failure.severity === 'digits';
  if (a.law === b.law) return isFactorOf(b, a) && !isOnProblem(a);
  if (!isOnProblem(a) && a.law.probe.needs.length === 1) return false;
  // A small error in every iteration is enough to keep a run from converging.
  if (isEnding(a) && follows(a, b) && breachOf(a, b)) return true;
  // The law fails only where the other does: on that manifold, or with that step.
  const alike = all.filter(({ law }) => law === a.law);
  const isElsewhere = a.result.variants.some(({ variant, status }) => status === 'pass' && variant !== 'product');
  if (isSamePlace && follows(a, b)) return a.variant !== ONLY_VARIANT && isElsewhere;
  const isConfined = alike.every(({ failure }) => failure.involves.includes(b.variant));
  return isConfined && (follows(a, b) || (isSamePlace && isElsewhere && isOnProblem(a) && !isOnProblem(b)));
}

const sharesMethod = (a: Member, all: readonly Member[]): boolean =>
  all.some((b) => b.variant === a.variant && b.law.probe.needs.join() === a.failure.method);

/** An error's message, without the numbers and the fixture's name that differ from case to case. */
const messageOf = ({ failure }: Member): string =>
  failure.error === 'malformed' ? '' : String(failure.actual).replace(/ \(fixture .*|-?\d[\d.e+-]*/gs, '');

/** Two failures that nothing else explains have one cause. */
function isSameFault(a: Member, b: Member): boolean {
  const [first, second] = [a.failure, b.failure];
  if (first.hint === SINGLE_PRECISION && second.hint === SINGLE_PRECISION) return true;
  if (first.hint === VARYING && second.hint === VARYING) return a.variant === b.variant;
  if (first.error !== second.error) return false;
  if (first.error) {
    const isTelling = first.error !== 'malformed' || isOnProblem(a) || a.variant === b.variant;
    return isTelling && first.what === second.what && messageOf(a) === messageOf(b);
  }
  if (first.hint !== undefined && first.hint === second.hint) return true;
  // Nothing in a run that merely ends badly says where it went wrong.
  if (a.law !== b.law) return isEnding(a) && isEnding(b);
  if (isOnProblem(a)) return true;
  if (first.severity !== second.severity || first.hint !== second.hint) return false;
  const spread = Math.abs(Math.log((a.largestRatio ?? NaN) / (b.largestRatio ?? NaN)));
  if (first.severity === 'digits') return spread <= Math.log(ALIKE);
  const judged = a.result.variants.filter(({ cases, variant }) => cases > 0 && variant !== 'product');
  return judged.length > 2 && judged.every(({ failure }) => failure);
}

/** One answer breaks both laws; in a run, at one record. */
function sharesAnswer(a: Member, b: Member): boolean {
  const breach = a === b || a.variant !== b.variant ? undefined : breachOf(a, b);
  if (!breach || a.law.probe.needs.join() !== b.law.probe.needs.join()) return false;
  // Each field of a barrier's answer has its own formula.
  if (isOnProblem(a) && !isWholeRun(a)) return false;
  return !isWholeRun(a) || breach.isSameRecord === true;
}

const membersOf = (results: readonly LawResult[]): Member[] =>
  results.flatMap((result) => {
    const law = findLaw(result.id) as Law;
    return result.variants.flatMap(({ failure, ...rest }) => (failure ? { ...rest, failure, law, result } : []));
  });

/** Compares by the first key that differs. */
const by =
  <Item>(keysOf: (item: Item) => (number | boolean | string)[]) =>
  (a: Item, b: Item): number => {
    const [first, second] = [keysOf(a), keysOf(b)];
    const k = first.findIndex((key, index) => key !== second[index]);
    return k < 0 ? 0 : first[k] < second[k] ? -1 : 1;
  };

/** The most basic first. */
const basicOrder = by<Member>((member) => [
  isStored(member),
  isWholeRun(member),
  member.variant === 'product',
  LAWS.indexOf(member.law),
  originOf(member.failure),
]);

/** The more basic laws that fail in the very case that is shown for this one. */
export function causesShownIn(results: readonly LawResult[]): (law: string, variant: string) => string[] | undefined {
  const all = membersOf(results).sort(basicOrder);
  return (law, variant) => {
    const own = all.find((member) => member.law.id === law && member.variant === variant);
    const causes = all.filter((other) => own && isShownCause(own, other) && !breachOf(own, other)?.beforeShrinking);
    const names = causes.map((cause) => (cause.law.id === law ? `${law} on ${cause.variant}` : cause.law.id));
    return names.length > 0 ? [...new Set(names)] : undefined;
  };
}

function gather(all: readonly Member[]) {
  const groups = new Map(all.map((member) => [member, [member]]));
  function join(a: Member, b: Member): void {
    const joined = [...new Set([...(groups.get(a) as Member[]), ...(groups.get(b) as Member[])])];
    for (const member of joined) groups.set(member, joined);
  }
  // A consequence goes with one cause only, or it would tie two faults together.
  const shown = new Map(all.map((a) => [a, all.find((b) => isShownCause(a, b))]));
  const causes = new Map(all.map((a) => [a, shown.get(a) ?? all.find((b) => a !== b && isLikelyCause(a, b, all))]));
  for (const a of all.filter(isOnProblem)) {
    // What explains a law on other manifolds, and belongs to none, explains it here too.
    const elsewhere = all.flatMap(
      (other) => (other.law === a.law && !other.failure.error === !a.failure.error && shown.get(other)) || [],
    );
    const general = elsewhere.find(
      (cause) => cause.law.id.startsWith('step/') || !cause.law.id.startsWith('geometry/'),
    );
    causes.set(a, causes.get(a) ?? general);
  }
  const roots = all.filter((member) => !causes.get(member));
  for (const [a, cause] of causes) if (cause) join(a, cause);
  for (const a of roots) {
    for (const b of all) if (sharesAnswer(a, b) || (roots.includes(b) && isSameFault(a, b))) join(a, b);
  }
  const isExplained = (member: Member): boolean => {
    const cause = causes.get(member);
    return cause !== undefined && (cause.failure.hint === SINGLE_PRECISION || breachOf(member, cause) !== undefined);
  };
  return { groups: [...new Set(groups.values())], roots, isExplained };
}

/** One finding for each likely cause, the most serious first. */
export function findingsOf(results: readonly LawResult[]): Finding[] {
  const { groups, roots, isExplained } = gather(membersOf(results).sort(basicOrder));
  const findings = groups.map((group) => {
    const severityOf = ({ failure }: Member): number => rankOf(failure.severity);
    // Where its cause shows, a failure is only as serious as that cause. Of the rest the gravest is shown, so that the
    // heading and the hint are true of the case beneath them.
    const members = group
      .sort(basicOrder)
      .sort(
        by((member) => [
          member.known !== undefined,
          isExplained(member),
          severityOf(member),
          !roots.includes(member),
          member.failure.hint === undefined,
        ]),
      );
    const [leader] = members;
    const finding: Finding = {
      laws: [...new Set(members.map(({ law }) => law.id))],
      variants: [...new Set(members.map(({ variant }) => variant))],
      severity: SEVERITIES[severityOf(leader)],
      hint: leader.failure.hint,
      where: leader.failure.where,
      failures: members.map(({ law, variant }) => ({ law: law.id, variant })),
      known: leader.known,
    };
    return { finding, leader };
  });
  const order = by<(typeof findings)[number]>(({ finding: { known, severity, hint }, leader }) => [
    known !== undefined,
    rankOf(severity),
    hint?.startsWith(OTHER_METRIC) ?? false,
    isStored(leader),
    // A wrong number goes unnoticed, where an error does not.
    leader.failure.error !== undefined,
    -leader.failures / Math.max(1, leader.cases),
    LAWS.indexOf(leader.law),
    leader.variant,
  ]);
  return findings.sort(order).map(({ finding }) => finding);
}
