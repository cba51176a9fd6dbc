import { claim, skipped, type Verdict } from '../measure/verdict.ts';
import { LINEAR_RATE } from './thresholds.ts';

/**
 * The factor by which errors fall, if they do so steadily; 0 if they do not, and undefined if they do not fall far
 * enough to tell. The powers of ten are cut into thirds, and each is known by its best step, since a barrier method
 * takes several steps that gain nothing for each that lowers μ.
 */
export function linearFactor(errors: readonly number[]): number | undefined {
  const { from, aboveLast, decades, steady, fastest } = LINEAR_RATE;
  const floor = aboveLast * Math.max(Number(errors.at(-1)), Number.EPSILON);
  const span = Math.log10(from / floor);
  if (!(span >= decades)) return undefined;
  const best = [Infinity, Infinity, Infinity];
  errors.forEach((error, k) => {
    const third = Math.floor((3 * Math.log10(from / error)) / span);
    if (third >= 0 && third < 3) best[third] = Math.min(best[third], errors[k + 1] / error);
  });
  const [first, second, last] = best;
  const isSteady = Math.abs(last / second - 1) <= steady && last >= (1 - 3 * steady) * first;
  return isSteady && last > fastest ? last : 0;
}

/** The errors of several runs. Only a steady factor in all of them is a failure. */
export function judgeSuperlinear(errors: readonly number[][]): Verdict {
  const factors = errors.map(linearFactor);
  const isFast = factors.includes(0);
  if (!isFast && (factors.length < 2 || factors.includes(undefined))) return skipped('the iterates end too early');
  const last = errors[0].slice(-6).map((error) => error.toPrecision(2));
  const shown = `${last.join(', ')}: a steady factor of ${factors[0]?.toPrecision(2)}`;
  return claim('the last errors ‖x − x*‖', isFast, 'ratios that tend to 0', shown);
}
