import { norm, type Numbers } from '../../src/linalg/vector.ts';
import { once } from '../../src/once.ts';
import type { SolverOptions } from '../../src/riptrm/options.ts';
import { within, type Estimate } from '../measure/estimate.ts';
import { toleranceFor, type Accuracy } from '../measure/tolerance.ts';
import { jointly, measure, type Shown, type Verdict } from '../measure/verdict.ts';

export interface Clipping {
  readonly y: number;
  /** y + dy */
  readonly stepped: Estimate;
  /** The constraint at the new point. */
  readonly g: Estimate;
  readonly mu: number;
  readonly options: Pick<SolverOptions, 'clipLower' | 'clipUpper'>;
}

export type ClipRequest = Record<'y' | 'dy' | 'g', readonly number[]> & Pick<Clipping, 'mu' | 'options'>;

export function clippingsOf({ y, dy, g, mu, options }: ClipRequest, accuracy: Accuracy): Clipping[] {
  const { rounding } = toleranceFor(accuracy, 1);
  const stepped = y.map((yi, i) => ({ value: yi + dy[i], error: rounding * (yi + Math.abs(dy[i])) }));
  return y.map((yi, i) => ({ y: yi, stepped: stepped[i], g: within(g[i], rounding), mu, options }));
}

/** The term that decides the clipped value, and that value. */
export function clipped(clipping: Clipping, stepped = clipping.stepped.value, g = clipping.g.value): [string, number] {
  const [{ y, mu }, { clipLower, clipUpper }] = [clipping, clipping.options];
  const lower = { clipLower, 'clipLower·y': clipLower * y, 'clipLower·μ/g': (clipLower * mu) / g };
  const upper = { clipUpper, y, 'clipUpper/μ': clipUpper / mu, 'clipUpper/g': clipUpper / g };
  const floor = Object.entries(lower).reduce((a, b) => (b[1] < a[1] ? b : a));
  const ceiling = Object.entries(upper).reduce((a, b) => (b[1] > a[1] ? b : a));
  if (stepped < floor[1]) return floor;
  return stepped > ceiling[1] ? ceiling : ['y + dy', stepped];
}

/** The result rises with y + dy and falls with g, so the ends of their ranges bound it. */
export function judgeClipping(clippings: readonly Clipping[], answer: Numbers, relative: number): Verdict {
  const right = clippings.map((each) => clipped(each)[1]);
  const [shared, shown] = [relative * norm(right), once((): [Shown, Shown] => [right, [...answer]])];
  const entries = clippings.map((clipping, i) => {
    const [{ stepped, g }, [term, expected]] = [clipping, clipped(clipping)];
    const [, least] = clipped(clipping, stepped.value - stepped.error, g.value + g.error);
    const [, most] = clipped(clipping, stepped.value + stepped.error, Math.max(0, g.value - g.error));
    const allowed = (answer[i] < expected ? expected - least : most - expected) + shared;
    const what = `the new y, whose entry ${i} is ${term}`;
    return measure(what, Math.abs(answer[i] - expected), { allowed, scale: expected }, shown);
  });
  return jointly(entries);
}
