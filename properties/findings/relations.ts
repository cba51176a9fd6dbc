// What one failure has to do with another, by the evidence that a report holds. docs/verdicts.md has the same rules.
import { inFixture } from '../../oracles/fixtures/stored-answers.ts';
import type { FixtureLabel } from '../fixtures/schemas.ts';
import { isWholeRun, ONLY_VARIANT, type Law } from '../law.ts';
import { follows } from '../laws.ts';
import type { Breach } from '../runner/counterexample.ts';
import { failedVariants, type FailedVariant, type LawResult } from '../runner/results.ts';
import type { Hint } from './hint.ts';

/** One law's failure on one variant. */
export interface LawFailure extends FailedVariant {
  readonly law: Law;
  readonly result: LawResult;
}

export const isFixture = ({ law }: LawFailure): boolean => law.probe.share === 0;
/** A solver has one loop and one model for all manifolds, where it has a geometry for each. */
export const isOnProblem = ({ failure }: LawFailure): boolean => 'problem' in Object(failure.case);
export const hasHint = ({ failure }: LawFailure, ...kinds: Hint['kind'][]): boolean =>
  kinds.some((kind) => kind === failure.cause?.kind);

const isOnEnding = ({ law }: LawFailure): boolean => law.id.startsWith('convergence/');
const methodsOf = ({ law }: LawFailure): string => law.probe.needs.join();
const isFactorOf = (factor: LawFailure, product: LawFailure): boolean =>
  product.variant === 'product' && factor.variant !== 'product' && product.failure.involves.includes(factor.variant);
const isAtSamePlace = (effect: LawFailure, cause: LawFailure): boolean =>
  cause.variant === effect.variant || isFactorOf(cause, effect);

/** Its law follows the other, or measures by the method that the other judges. */
const restsOn = ({ law }: LawFailure, { law: basic }: LawFailure): boolean =>
  follows(law, basic) || (!!law.probe.byDifferences && law.probe.needs.indexOf(basic.probe.needs[0]) > 0);

/** How the other law fails in this failure's own case, if it does. */
export function breachOf(own: LawFailure, other: LawFailure): Breach | undefined {
  const { excerpt, record = 0, method, alsoBreaks = [] } = own.failure;
  const [law, variant] = [other.law.id, other.variant];
  if (excerpt) {
    // An audit has one run, in which each law is shown at the first record that breaks it, with the one before.
    const lead = record - (other.failure.record ?? 0);
    return lead >= 0 ? { law, variant, isSameRecord: lead === 0, beforeShrinking: lead > 1 } : undefined;
  }
  // A case that always gets the same answer shows another fault than one whose answers vary.
  if (method === other.failure.method && hasHint(own, 'varying answers') !== hasHint(other, 'varying answers'))
    return undefined;
  const breach = alsoBreaks.find((each) => each.law === law && each.variant === variant);
  return breach && !breach.isError === !other.failure.error ? breach : undefined;
}

/** The more basic fault shows in the effect's own case, and is large enough there to account for it. */
export function isShownCause(effect: LawFailure, cause: LawFailure): boolean {
  const breach = effect === cause ? undefined : breachOf(effect, cause);
  if (!breach || (breach.isMild && effect.failure.severity !== 'digits')) return false;
  // A run that ends in an error shows only its first iteration, where a wrong number proves nothing.
  if (effect.failure.error && isWholeRun(effect.law.probe) && !breach.isError) return false;
  return restsOn(effect, cause) || (isFactorOf(cause, effect) && !isOnProblem(cause));
}

/** The laws of geometry that change with the metric: with its scale, or only with its geodesics. */
const METRIC_LAWS = {
  scale: ['gradient', 'hessian', 'distance', 'pullback-gradient', 'pullback-hessian', 'fixtures'],
  geodesics: ['exp', 'log', 'transport', 'retraction-second-order'],
};

/** The subject has another metric, and the effect's law depends on how that differs. */
function dependsOnMetric(effect: LawFailure, cause: LawFailure): boolean {
  const [group, name] = effect.law.id.split('/');
  if (effect.law === cause.law || !isAtSamePlace(effect, cause)) return false;
  if (METRIC_LAWS.geodesics.includes(name)) return hasHint(cause, 'other metric');
  return (group !== 'geometry' || METRIC_LAWS.scale.includes(name)) && hasHint(cause, 'other metric', 'scaled metric');
}

/** The effect's law fails only where the cause does: on that manifold, or with that step. */
function isConfinedTo(effect: LawFailure, cause: LawFailure): boolean {
  const isSamePlace = isAtSamePlace(effect, cause);
  const passesElsewhere = effect.result.variants.some(
    ({ variant, status }) => status === 'pass' && variant !== 'product',
  );
  if (isSamePlace && restsOn(effect, cause)) return effect.variant !== ONLY_VARIANT && passesElsewhere;
  if (!failedVariants(effect.result).every(({ failure }) => failure.involves.includes(cause.variant))) return false;
  return restsOn(effect, cause) || (isSamePlace && passesElsewhere && isOnProblem(effect) && !isOnProblem(cause));
}

/** The pattern of all the failures points to this cause, though it was not seen in the effect's own case. */
export function isLikelyCause(effect: LawFailure, cause: LawFailure, all: readonly LawFailure[]): boolean {
  const { severity, error, method } = effect.failure;
  // A fixture goes with the generated cases of its method, if those fail too.
  const judgesItsMethod = (other: LawFailure): boolean => isFixture(effect) && methodsOf(other) === method;
  if (
    dependsOnMetric(effect, cause) &&
    !all.some((other) => other.variant === effect.variant && judgesItsMethod(other))
  )
    return severity === 'wrong' && !error;
  if (judgesItsMethod(cause) && !isFixture(cause) && !isWholeRun(effect.law.probe) && isAtSamePlace(effect, cause))
    return cause.failure.severity !== 'digits' || severity === 'digits';
  if (effect.law === cause.law) return isFactorOf(cause, effect) && !isOnProblem(effect);
  // A law of one operation is explained only by what its own case shows.
  if (!isOnProblem(effect) && effect.law.probe.needs.length === 1) return false;
  // A small error in every iteration is enough to keep a run from converging.
  if (isOnEnding(effect) && restsOn(effect, cause) && breachOf(effect, cause)) return true;
  return isConfinedTo(effect, cause);
}

/** One answer breaks both laws; in a run, at one record. Each field of a barrier's answer has its own formula. */
export function sharesAnswer(a: LawFailure, b: LawFailure): boolean {
  const breach = a !== b && a.variant === b.variant && methodsOf(a) === methodsOf(b) ? breachOf(a, b) : undefined;
  return breach !== undefined && (isWholeRun(a.law.probe) ? breach.isSameRecord === true : !isOnProblem(a));
}

/** The subject's message, without the fixture's name and the numbers, which differ from case to case. */
function messageIn(each: LawFailure): string {
  const label = isFixture(each) ? inFixture(each.failure.case as FixtureLabel, '') : '';
  return String(each.failure.actual)
    .replace(label, '')
    .replace(/-?\d[\d.e+-]*/g, '');
}

/** A malformed answer has no message of the subject's, so it is known only by its place. */
const isSameError = (a: LawFailure, b: LawFailure): boolean =>
  a.failure.error === b.failure.error &&
  a.failure.what === b.failure.what &&
  (a.failure.error === 'malformed' ? isOnProblem(a) || a.variant === b.variant : messageIn(a) === messageIn(b));

/** Losses of digits are alike if their largest errors are within this factor. More joins two faults, less splits one. */
const ALIKE = 30;

/** A law of one operation loses about as many digits on both variants, or fails on all of three or more. */
function failsAlike(a: LawFailure, b: LawFailure): boolean {
  if (a.failure.severity !== b.failure.severity || a.failure.hint !== b.failure.hint) return false;
  const spread = Math.abs(Math.log((a.largestRatio ?? NaN) / (b.largestRatio ?? NaN)));
  if (a.failure.severity === 'digits') return spread <= Math.log(ALIKE);
  const judged = a.result.variants.filter(({ cases, variant }) => cases > 0 && variant !== 'product');
  return judged.length > 2 && judged.every(({ failure }) => failure);
}

/** Two failures that nothing else explains have one cause. */
export function isSameFault(a: LawFailure, b: LawFailure): boolean {
  if (hasHint(a, 'single precision') && hasHint(b, 'single precision')) return true;
  if (hasHint(a, 'varying answers') && hasHint(b, 'varying answers')) return a.variant === b.variant;
  if (a.failure.error || b.failure.error) return isSameError(a, b);
  if (a.failure.hint !== undefined && a.failure.hint === b.failure.hint) return true;
  // Nothing in a run that merely ends badly says where it went wrong.
  if (a.law !== b.law) return isOnEnding(a) && isOnEnding(b);
  return isOnProblem(a) || failsAlike(a, b);
}
