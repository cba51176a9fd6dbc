// What one failure has to do with another, by the evidence that a report holds.
import { inFixture } from '../../oracles/fixtures/stored-answers.ts';
import type { FixtureLabel } from '../fixtures/schemas.ts';
import { isWholeRun, ONLY_VARIANT, type Law } from '../law.ts';
import { follows } from '../laws.ts';
import type { Breach } from '../runner/counterexample.ts';
import { failedVariants, type FailedVariant, type LawResult } from '../runner/results.ts';
import type { Hint } from './hint.ts';

/** One law's failure on one variant. */
export type LawFailure = FailedVariant & { readonly law: Law; readonly result: LawResult };

export const isFixture = ({ law }: LawFailure): boolean => law.probe.share === 0;
export const hasHint = ({ failure }: LawFailure, kind: Hint['kind']): boolean => failure.cause?.kind === kind;
/** A solver has one loop and one model for all manifolds, where it has a geometry for each. */
export const isOnProblem = ({ failure }: LawFailure): boolean => 'problem' in Object(failure.case);
const isOnEnding = ({ law }: LawFailure): boolean => law.id.startsWith('convergence/');
const methodsOf = ({ law }: LawFailure): string => law.probe.needs.join();
/** Its case has the manifold or the step on which the other fails. */
const involves = ({ variant, failure }: FailedVariant, other: LawFailure): boolean =>
  [variant, ONLY_VARIANT, ...failure.involves].includes(other.variant);

/** Its law follows the other, or measures by the method that the other judges. */
const restsOn = ({ law }: LawFailure, { law: basic }: LawFailure): boolean =>
  follows(law, basic) || (!!law.probe.byDifferences && law.probe.needs.indexOf(basic.probe.needs[0]) > 0);

/** How the other law fails in this failure's own case, if it does. */
export function breachOf(own: LawFailure, other: LawFailure): Breach | undefined {
  const { excerpt, record = 0, alsoBreaks = [] } = own.failure;
  const [law, variant, lead] = [other.law.id, other.variant, record - (other.failure.record ?? 0)];
  // An audit has one run, in which each law is shown at the first record that breaks it, with the one before.
  if (excerpt) return lead >= 0 ? { law, variant, isSameRecord: lead === 0, beforeShrinking: lead > 1 } : undefined;
  return alsoBreaks.find(
    (each) => each.law === law && each.variant === variant && !each.isError === !other.failure.error,
  );
}

/** The more basic fault shows in the effect's own case, and is large enough there to account for it. */
export function isShownCause(effect: LawFailure, cause: LawFailure): boolean {
  const breach = effect === cause ? undefined : breachOf(effect, cause);
  return !!breach && restsOn(effect, cause) && (!breach.isMild || effect.failure.severity === 'digits');
}

const FREE_OF_METRIC = /^geometry\/(dimension|projection|metric|retraction-(?!second-order))/;

/** The pattern of all the failures points to this cause, though it was not seen in the effect's own case. */
export function isLikelyCause(effect: LawFailure, cause: LawFailure): boolean {
  const { severity, error, method } = effect.failure;
  if (effect === cause || !involves(effect, cause)) return false;
  // A product fails where one of its factors does.
  if (effect.law === cause.law) return effect.variant === 'product' && !isOnProblem(cause);
  if (hasHint(cause, 'other metric') && !FREE_OF_METRIC.test(effect.law.id)) return severity === 'wrong' && !error;
  // A small error in every iteration is enough to keep a run from converging.
  const isLargeEnough = cause.failure.severity !== 'digits' || severity === 'digits' || isOnEnding(effect);
  // A fixture goes with the generated cases of its method. Any other law of one operation has only its case to go by.
  if (!isOnProblem(effect) && isFixture(effect)) return methodsOf(cause) === method && isLargeEnough;
  if (!isOnProblem(effect) && effect.law.probe.needs.length === 1) return false;
  if (restsOn(effect, cause) && isLargeEnough) return true;
  // To fail on the same manifolds or steps alone points to a fault of theirs. A fault on problems belongs to none.
  const isConfined =
    effect.result.variants.some(({ status }) => status === 'pass') &&
    failedVariants(effect.result).every((each) => cause.variant !== ONLY_VARIANT && involves(each, cause));
  return isConfined && !isOnProblem(cause) && (restsOn(effect, cause) || isOnProblem(effect));
}

/** One answer breaks both laws; in a run, at one record. Each field of a barrier's answer has its own formula. */
export function sharesAnswer(a: LawFailure, b: LawFailure): boolean {
  const breach = a.variant === b.variant && methodsOf(a) === methodsOf(b) ? breachOf(a, b) : undefined;
  return breach !== undefined && (isWholeRun(a.law.probe) ? breach.isSameRecord === true : !isOnProblem(a));
}

/** The subject's message without what differs from case to case. A malformed answer is known only by its place. */
function errorIn(each: LawFailure): string {
  const { error, what, actual } = each.failure;
  if (error === 'malformed') return `${what} ${isOnProblem(each) || each.variant}`;
  const label = isFixture(each) ? inFixture(each.failure.case as FixtureLabel, '') : '';
  return `${error} ${what} ${String(actual).replace(label, '')}`.replace(/-?\d[\d.e+-]*/g, '');
}

/** Losses of digits are alike if their largest errors are within this factor. More joins two faults, less splits one. */
const ALIKE = 30;

/** Two failures that nothing else explains have one cause. */
export function isSameFault(a: LawFailure, b: LawFailure): boolean {
  const [{ hint, error, severity }, other] = [a.failure, b.failure];
  if (hint !== undefined && hint === other.hint) return a.variant === b.variant || !hasHint(a, 'varying answers');
  if (error || other.error) return errorIn(a) === errorIn(b);
  // Nothing in a run that merely ends badly says where it went wrong.
  if (a.law !== b.law) return isOnEnding(a) && isOnEnding(b);
  if (isOnProblem(a)) return true;
  // A law of one operation loses about as many digits on both variants, or fails on all of three or more.
  if (severity !== other.severity || hint !== other.hint) return false;
  if (severity === 'digits')
    return Math.abs(Math.log(Number(a.largestRatio) / Number(b.largestRatio))) <= Math.log(ALIKE);
  const judged = a.result.variants.filter(({ cases, variant }) => cases > 0 && variant !== 'product');
  return judged.length > 2 && judged.every(({ failure }) => failure);
}
