// The trends that can be read from finitely many values.
import { brief } from '../../../src/formats/certificate.ts';
import { plural } from '../../../src/formats/spelling.ts';
import { dot, sum, toVector } from '../../../src/linalg/vector.ts';
import type { Evaluation } from '../../../src/riptrm/problem.ts';
import type { Evidence, Sample } from '../evidence.ts';
import { GROWTH, PROBES, SHORTEST, UNABATED } from '../thresholds.ts';
import type { Iterate, Measure, RunHistory } from './history.ts';

export const valuesOf = (points: readonly Sample[]): number[] => points.map(([, y]) => y);
export const lastQuarter = <Item>(items: readonly Item[]): Item[] => items.slice(Math.floor((3 * items.length) / 4));

/** The few at which a costly quantity is measured: evenly spaced, and ending with the last. */
export const spaced = <Item>(items: readonly Item[]): Item[] =>
  items.filter((_, k) => (items.length - 1 - k) % Math.ceil(items.length / PROBES.iterates) === 0);

/** Whether the running maximum rises through all four quarters, and is still rising at the end. */
export function keepsRising(values: readonly number[]): boolean {
  if (values.length < SHORTEST.outer) return false;
  const peakBy = (share: number): number => Math.max(...values.slice(0, Math.floor(share * values.length)));
  const [second, third, last] = [2, 3, 4].map((quarter) => peakBy(quarter / 4) - peakBy((quarter - 1) / 4));
  const tail = peakBy(1) - peakBy(7 / 8);
  return Math.min(second, third) > 0 && last >= UNABATED.pace * Math.max(second, third) && tail >= UNABATED.tail * last;
}

/** Whether the values have gained `growth` times the first (or times 1, if that is more), and show no sign of stopping. */
export const looksUnbounded = (values: readonly number[], growth: number = GROWTH.steady): boolean =>
  (values.at(-1) ?? NaN) - values[0] >= growth * Math.max(1, Math.abs(values[0])) && keepsRising(values);

/** The exponent of the power law that fits best, by least squares on the logarithms. NaN for fewer than two points. */
export function fittedPower(points: readonly Sample[]): number {
  const [xs, ys] = [0, 1].map((k) => {
    const logs = points.map((point) => Math.log(point[k]));
    return logs.map((value) => value - sum(logs) / logs.length);
  });
  return dot(xs, ys) / dot(xs, xs);
}

/** For a summary: "goes from 1 to 2e9". */
export function change(points: readonly Sample[]): string {
  const values = valuesOf(points).map((value) => brief(value));
  if (values.length === 0) return 'could not be measured';
  return new Set(values).size === 1 ? `stays at ${values[0]}` : `goes from ${values[0]} to ${values.at(-1)}`;
}

/** Whether a positive quantity grows without bound. */
export function growthOf(run: RunHistory, y: string, measure: Measure): Evidence {
  const measured = run.samples(spaced(run.trendIterates()), measure);
  // Where rounding comes to hide the quantity, the trend is read up to its peak.
  const values = valuesOf(measured);
  const points = values.at(-1) === 0 ? measured.slice(0, values.indexOf(Math.max(...values)) + 1) : measured;
  return {
    violated: looksUnbounded(valuesOf(points)),
    summary: `The ${y} ${change(points)} along the run.`,
    curve: { x: 'iteration', y, scale: 'log', points },
  };
}

/** Whether `sign` times a value of the problem does. A run that blows up may overflow before it shows a trend. */
export function growthOfValue(run: RunHistory, y: string, sign: number, read: (at: Evaluation) => number): Evidence {
  const along = (iterates: Iterate[]): Sample[] =>
    iterates
      .map(({ index, x }): Sample => [index, read(run.setting.problem.evaluate(toVector(x)))])
      .filter(([, value]) => Number.isFinite(value));
  const points = along(run.records());
  const [all, trend] = [points, along(run.trendIterates())].map((each) => each.map(([, value]) => sign * value));
  const explodes = !run.converged && Math.max(...all) - all[0] > GROWTH.explosive * Math.max(1, Math.abs(all[0]));
  return {
    // A run that converges should come to rest, so there a smaller growth is already telling.
    violated: explodes || looksUnbounded(trend, run.converged ? GROWTH.unsettled : GROWTH.steady),
    summary: `${y} ${change(points)} in ${plural(run.counts.all, 'iteration')}.`,
    curve: { x: 'iteration', y, scale: sign < 0 ? 'signed-log' : 'log', points },
  };
}
