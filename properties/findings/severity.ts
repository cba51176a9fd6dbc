import { LOST_DIGITS } from '../../oracles/measure/tolerance.ts';
import type { Verdict } from '../../oracles/measure/verdict.ts';

/** The most serious first: wrong on ordinary input, wrong only at special points or extreme scales, or merely inexact. */
export const SEVERITIES = ['wrong', 'edge', 'digits'] as const;
export type Severity = (typeof SEVERITIES)[number];

/** Lower is more serious. What was never measured is taken to be serious. */
export const rankOf = (severity: Severity = 'wrong'): number => SEVERITIES.indexOf(severity);

/** Whether an error is more than a right formula can lose. */
function isGross({ ratio, share = 0, rate }: Verdict, accuracy: number): boolean {
  // A remainder that follows a power of t is a term of a formula. One that has levelled off is noise.
  const [finer, finest] = rate?.samples.slice(-2) ?? [];
  if (rate && !(finest.size > LOST_DIGITS.level * finer.size)) return true;
  const error = ratio * Math.max(accuracy, LOST_DIGITS.rounding);
  return (
    error > Math.max(LOST_DIGITS.most, Math.sqrt(accuracy)) ||
    (share > LOST_DIGITS.share && error > Math.max(LOST_DIGITS.half, 10 * accuracy))
  );
}

/** Of one failing case. */
export function severityOf(verdict: Verdict, isOrdinary: boolean, accuracy: number): Severity {
  if (!isGross(verdict, accuracy)) return 'digits';
  return isOrdinary ? 'wrong' : 'edge';
}
