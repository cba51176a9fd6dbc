// Witnesses beside a point where a formula is singular. Values and slopes are read along a curve through it, at
// distances that halve, and the powers that a smooth function has are eliminated. A kink leaves a lower power behind.
import { addScaled, allFinite, concatenate, dot, type Numbers } from '../../../src/linalg/vector.ts';
import { projectPoint } from '../../../src/registry/nearest-point.ts';
import type { Problem } from '../../../src/riptrm/problem.ts';
import { fitOrder, halvings, type Fit, type RateSample } from '../../measure/rate.ts';
import { SINGULAR_ORDER, ZERO_MARGIN } from '../../measure/tolerance.ts';
import { functionName, gradientIn, Reading, type Measured } from './reading.ts';
import type { Witness, Witnesses } from './witness.ts';

const DISTANCES = halvings(2 ** -3, 32);

type Series = readonly RateSample[];

const combined = (a: RateSample, factor: number, b: RateSample): RateSample => ({
  t: a.t,
  remainder: [a.remainder[0] + factor * b.remainder[0]],
  noise: a.noise + Math.abs(factor) * b.noise,
});

/** Richardson's elimination of the terms in these powers of t. */
const without = (series: Series, ...powers: number[]): Series =>
  powers.reduce((rest, power) => rest.slice(1).map((fine, k) => combined(rest[k], -(2 ** power), fine)), series);

/** The order at the shortest distances that rounding lets one see, if those just before them agree. */
function steadyOrder(series: Series): Fit | undefined {
  const finest = fitOrder(series);
  const [a, b] = [1, 3].map((back) => finest && fitOrder(series.slice(0, series.indexOf(finest.window[2]) - back)));
  return a && b && Math.abs(a.order - b.order) <= SINGULAR_ORDER.drift ? a : undefined;
}

/** `direction` points from x into the feasible set, and its length is one over which the problem changes. */
export function besideSingularity(problem: Problem, x: Numbers, direction: Numbers): Witnesses {
  // A function may be undefined at the point itself, but none may exclude it.
  const atCentre = new Reading(problem, x);
  const centre = atCentre.values;
  if (centre.value.some((g, j) => j > 0 && g < -centre.error[j])) return {};

  function readAt(t: number) {
    const z = projectPoint(problem.manifold, addScaled(x, t, direction));
    const reading = z && new Reading(problem, z);
    const v = reading?.isInside && Number.isFinite(reading.values.value[0]) && reading.frame()?.tangentPart(direction);
    if (!reading || !v) return undefined;
    const slopes = reading.measure(
      (values) => concatenate([[dot(values.objectiveGradient(), v)], values.jacobian(v)]),
      ZERO_MARGIN.value,
    );
    return { values: reading.values, slopes };
  }
  const [ahead, behind] = [1, -1].map((sign) => DISTANCES.map((t) => readAt(sign * t)));
  const seriesOf = (side: typeof ahead, part: 'values' | 'slopes', j: number): Series =>
    side.map((found, k) => {
      const measured: Measured | undefined = found?.[part];
      return { t: DISTANCES[k], remainder: [measured?.value[j] ?? NaN], noise: measured?.error[j] ?? NaN };
    });

  /** +1 or −1 if the series grows or falls without bound as t falls. */
  function runsAway(series: Series): number {
    const fit = steadyOrder(without(series, 0));
    return fit && fit.order < SINGULAR_ORDER.flat ? -Math.sign(fit.window[0].remainder[0]) : 0;
  }
  // Where f is infinite the point is outside its domain, and no run comes near.
  if (!ahead[ahead.length - 1] || runsAway(seriesOf(ahead, 'values', 0)) > 0) return {};

  const all = Array.from({ length: problem.constraintCount + 1 }, (_, j) => j);
  const constraints = all.slice(1);
  function witness(j: number, series: Series, y: string, summary: string, slopes?: number[]): Witness {
    const points = series.flatMap(({ t, remainder: [value], noise }) =>
      Math.abs(value) > noise ? [[t, Math.abs(value)] as const] : [],
    );
    const curve = { x: 'distance t from the point', y, scale: 'log-log', points, slopes } as const;
    return { summary, point: [...x], direction: [...direction], functions: [j], curve };
  }

  function unbounded(functions: number[], part: 'values' | 'slopes'): Witness | undefined {
    for (const j of functions) {
      const series = seriesOf(ahead, part, j);
      const order = steadyOrder(without(series, 0))?.order ?? NaN;
      if (!(order < SINGULAR_ORDER.flat)) continue;
      const what = `${part === 'slopes' ? 'the slope of ' : ''}${functionName(problem, j)}`;
      const law = order < -SINGULAR_ORDER.flat ? `t^${order.toFixed(2)}` : 'log t';
      // The distances end, and log(t + 1e-20) has the same course over them. Only the point itself tells the two apart.
      const there = part === 'values' ? [centre.value[j]] : gradientIn(problem.evaluate(atCentre.x), j);
      const isSuspicion = allFinite(there);
      const summary = `At feasible points a distance t away, ${what} ${j === 0 ? 'falls' : 'grows'} like ${law}. At the point itself it is ${isSuspicion ? '' : 'not '}finite.`;
      return { ...witness(j, series, part === 'slopes' ? '|slope|' : '|value|', summary), isSuspicion };
    }
    return undefined;
  }

  /** A Lipschitz gradient leaves the order 1 or more in a slope, and a Lipschitz Hessian 2. */
  function rough(functions: number[], needed: 1 | 2): Witness | undefined {
    for (const j of functions) {
      const [right, left] = [ahead, behind].map((side) => seriesOf(side, 'slopes', j));
      const across = (sign: number): Series => right.map((sample, k) => combined(sample, sign, left[k]));
      for (const series of [without(right, 0, 1, 2), without(across(-1), 1), without(across(1), 0, 2)]) {
        const order = steadyOrder(series)?.order ?? Infinity;
        if (order > needed - SINGULAR_ORDER.short) continue;
        const power = Number(order.toFixed(2)) + 0;
        const summary = `At feasible points a distance t away, the slope of ${functionName(problem, j)} has a term in t^${power}; a Lipschitz ${needed === 1 ? 'gradient' : 'Hessian'} allows none below t^${needed} but a ${needed === 1 ? 'constant' : 'smooth one'}.`;
        return witness(j, series, 'what is not smooth in the slope', summary, [needed]);
      }
    }
    return undefined;
  }

  return {
    'bounded-objective': () => unbounded([0], 'values'),
    'bounded-constraints': () => unbounded(constraints, 'values') ?? unbounded(constraints, 'slopes'),
    'bounded-constraint-gradients': () => unbounded(constraints, 'slopes'),
    'radial-lipschitz-gradient': () => rough(constraints, 1),
    'radial-lipschitz-hessian': () => rough(all, 2),
    'lipschitz-hessian': () => rough(all, 2),
  };
}
