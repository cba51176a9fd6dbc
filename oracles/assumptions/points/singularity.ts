// Witnesses beside a point where a formula is singular. Values and slopes are read along a curve through it, at
// distances that halve, and the powers that a smooth function has are eliminated. A kink leaves a lower power behind.
import { addScaled, allFinite, concatenate, dot, type Numbers } from '../../../src/linalg/vector.ts';
import { projectPoint } from '../../../src/registry/nearest-point.ts';
import type { Evaluation, Problem } from '../../../src/riptrm/problem.ts';
import { eliminate, fitOrder, halvings, type Fit, type RateSample } from '../../measure/rate.ts';
import type { Witness } from '../evidence.ts';
import { SINGULAR_ORDER, ZERO_MARGIN } from '../thresholds.ts';
import { functionName, gradientIn, Reading } from './reading.ts';

/** Down to 6e-11 of the problem's lengths, where a difference from the point still has five digits. */
const DISTANCES = halvings(2 ** -3, 32);

type Series = readonly RateSample[];
type Part = 'values' | 'slopes';

const combined = (a: RateSample, factor: number, b: RateSample): RateSample => ({
  t: a.t,
  remainder: [a.remainder[0] + factor * b.remainder[0]],
  noise: a.noise + Math.abs(factor) * b.noise,
});

/** Richardson's elimination of the terms in these powers of t. */
const without = (series: Series, ...powers: number[]): Series => powers.reduce(eliminate, series);

/** The order at the shortest distances that rounding lets one see, if those just before them agree. */
function steadyOrder(series: Series): Fit | undefined {
  const finest = fitOrder(series);
  const [a, b] = [1, 3].map((back) => finest && fitOrder(series.slice(0, series.indexOf(finest.window[2]) - back)));
  return a && b && Math.abs(a.order - b.order) <= SINGULAR_ORDER.drift ? a : undefined;
}

/** The fit of a series that grows or falls without bound as t falls. */
function divergence(series: Series): Fit | undefined {
  const fit = steadyOrder(without(series, 0));
  return fit && fit.order < SINGULAR_ORDER.flat ? fit : undefined;
}

export interface Singularity {
  readonly constraints: number[];
  /** That one of these functions has a pole, in its value or its slope. */
  unbounded(functions: number[], part: Part): Witness | undefined;
  /** A Lipschitz gradient leaves the order 1 or more in a slope, and a Lipschitz Hessian 2. */
  rough(functions: number[], needed: 1 | 2): Witness | undefined;
}

/** `direction` points from x into the feasible set, and its length is one over which the problem changes. */
export function singularityAt(problem: Problem, x: Numbers, direction: Numbers): Singularity | undefined {
  // A function may be undefined at the point itself, but none may exclude it.
  const centre = new Reading(problem, x);
  if (!centre.mayBeFeasible) return undefined;

  function readAt(t: number) {
    const z = projectPoint(problem.manifold, addScaled(x, t, direction));
    const reading = z && new Reading(problem, z);
    const v = reading?.isInside && Number.isFinite(reading.values.value[0]) && reading.frame()?.tangentPart(direction);
    if (!reading || !v) return undefined;
    const slopesIn = (at: Evaluation) => concatenate([[dot(at.objectiveGradient(), v)], at.jacobian(v)]);
    return { values: reading.values, slopes: reading.measure(slopesIn, ZERO_MARGIN.value) };
  }
  const [ahead, behind] = [1, -1].map((sign) => DISTANCES.map((t) => readAt(sign * t)));
  const seriesOf = (side: typeof ahead, part: Part, j: number): Series =>
    side.map((at, k) => ({
      t: DISTANCES[k],
      remainder: [at?.[part].value[j] ?? NaN],
      noise: at?.[part].error[j] ?? NaN,
    }));
  // Where f tends to +∞ the point is outside its domain, and no run comes near.
  if (!ahead.at(-1) || (divergence(seriesOf(ahead, 'values', 0))?.window[0].remainder[0] ?? 0) < 0) return undefined;

  function witness(series: Series, y: string, finding: string, slopes?: number[]): Witness {
    const visible = series.filter(({ remainder: [value], noise }) => Math.abs(value) > noise);
    const points = visible.map(({ t, remainder: [value] }) => [t, Math.abs(value)] as const);
    const curve = { x: 'distance t from the point', y, scale: 'log-log', points, slopes } as const;
    const summary = `At feasible points a distance t away, ${finding}.`;
    return { summary, point: [...x], direction: [...direction], curve };
  }

  const unbounded: Singularity['unbounded'] = (functions, part) => {
    for (const j of functions) {
      const series = seriesOf(ahead, part, j);
      const fit = divergence(series);
      // The distances end, and log(t + 1e-20) has the same course over them. Only the point itself tells the two apart.
      if (!fit || allFinite(part === 'values' ? [centre.values.value[j]] : gradientIn(problem.evaluate(centre.x), j)))
        continue;
      const what = `${part === 'slopes' ? 'the slope of ' : ''}${functionName(problem, j)}`;
      const law = fit.order < -SINGULAR_ORDER.flat ? `t^${fit.order.toFixed(2)}` : 'log t';
      return witness(series, `|${what}|`, `${what} diverges like ${law}. At the point itself it is not finite`);
    }
    return undefined;
  };

  const rough: Singularity['rough'] = (functions, needed) => {
    for (const j of functions) {
      const [right, left] = [ahead, behind].map((side) => seriesOf(side, 'slopes', j));
      const across = (sign: number): Series => right.map((sample, k) => combined(sample, sign, left[k]));
      for (const series of [without(right, 0, 1, 2), without(across(-1), 1), without(across(1), 0, 2)]) {
        const order = steadyOrder(series)?.order ?? Infinity;
        if (order > needed - SINGULAR_ORDER.short) continue;
        const derivative = needed === 1 ? 'gradient' : 'Hessian';
        const finding = `the slope of ${functionName(problem, j)} has a term in t^${Number(order.toFixed(2))} that is not smooth; with a Lipschitz ${derivative}, any such term would be of order ${needed} or more`;
        return witness(series, 'what is not smooth in the slope', finding, [needed]);
      }
    }
    return undefined;
  };
  return { constraints: Array.from({ length: problem.constraintCount }, (_, i) => i + 1), unbounded, rough };
}
