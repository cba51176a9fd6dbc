import { BLIND_SHARE, errorOf, LOST_DIGITS, toleranceFor, type Accuracy } from '../../oracles/measure/tolerance.ts';
import { exceedsLostDigits, type Verdict } from '../../oracles/measure/verdict.ts';

/** The most serious first: wrong on ordinary input, wrong only at special points or extreme scales, or merely inexact. */
export const SEVERITIES = ['wrong', 'edge', 'digits'] as const;
export type Severity = (typeof SEVERITIES)[number];

/** Lower is more serious. What was never measured is taken to be serious. */
export const rankOf = (severity: Severity = 'wrong'): number => SEVERITIES.indexOf(severity);

/** Whether an error is more than a right formula can lose. */
function isGross({ ratio, shares, rate }: Verdict, accuracy: Accuracy): boolean {
  // A remainder that follows a power of t is a term of a formula. One that has levelled off is noise.
  const [finer, finest] = rate?.samples.slice(-2) ?? [];
  if (rate && !(finest.size > LOST_DIGITS.level * finer.size)) return true;
  // Where differences widen the allowance, the ratio understates an error that is plainly most of the answer.
  if (BLIND_SHARE * ratio > 1 && (shares?.ofTerms ?? 0) > BLIND_SHARE) return true;
  const { epsilon, rounding } = toleranceFor(accuracy, 1);
  const unit = Math.max(errorOf(accuracy), rounding);
  // Each overstates the relative error in some laws: the ratio where rounding is all that is allowed.
  const error = Math.min(ratio * unit, shares?.ofTerms || Infinity);
  return exceedsLostDigits(error, shares?.ofChange, unit, epsilon);
}

/** Of one failing case. */
export function severityOf(verdict: Verdict, isOrdinary: boolean, accuracy: Accuracy): Severity {
  if (verdict.isLoose ?? !isGross(verdict, accuracy)) return 'digits';
  return isOrdinary ? 'wrong' : 'edge';
}
