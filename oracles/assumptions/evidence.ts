// What is measured along a run, and the trends that can be read from it.
import { brief } from '../../src/formats/certificate.ts';
import { dot, sum } from '../../src/linalg/vector.ts';
import { GROWTH, SHORTEST, UNABATED } from '../measure/tolerance.ts';

export type Sample = readonly [x: number, y: number];

/** Measurements, ready to be plotted. */
export interface Curve {
  readonly x: string;
  readonly y: string;
  /** `log` and `signed-log` apply to y alone. */
  readonly scale: 'linear' | 'log' | 'signed-log' | 'log-log';
  readonly points: readonly Sample[];
  /** The orders to compare with, on a log-log plot. */
  readonly slopes?: readonly number[];
  /** A value to compare with. */
  readonly level?: { readonly value: number; readonly label: string };
}

export interface Measurement {
  /** In a sentence, whichever way it came out. */
  readonly summary: string;
  readonly curve: Curve;
}

/** What was measured about one assumption. */
export type Evidence = Measurement & { readonly violated: boolean };

export const valuesOf = (points: readonly Sample[]): number[] => points.map(([, y]) => y);
export const isFiniteSample = ([x, y]: Sample): boolean => Number.isFinite(x) && Number.isFinite(y);

/** Whether the running maximum rises through all four quarters, and is still rising at the end. */
export function keepsRising(values: readonly number[]): boolean {
  if (values.length < SHORTEST.outer) return false;
  const peakBy = (share: number): number => Math.max(...values.slice(0, Math.floor(share * values.length)));
  const [second, third, last] = [2, 3, 4].map((quarter) => peakBy(quarter / 4) - peakBy((quarter - 1) / 4));
  const tail = peakBy(1) - peakBy(7 / 8);
  return Math.min(second, third) > 0 && last >= UNABATED.pace * Math.max(second, third) && tail >= UNABATED.tail * last;
}

/** Whether the values have gained `growth` times the first (or times 1, if that is more), and show no sign of stopping. */
export function looksUnbounded(values: readonly number[], growth: number = GROWTH.steady): boolean {
  return (values.at(-1) ?? NaN) - values[0] >= growth * Math.max(1, Math.abs(values[0])) && keepsRising(values);
}

/** The exponent of the power law that fits best, by least squares on the logarithms. */
export function fittedPower(points: readonly Sample[]): number {
  const [xs, ys] = [0, 1].map((k) => {
    const logs = points.map((point) => Math.log(point[k]));
    const mean = sum(logs) / logs.length;
    return logs.map((value) => value - mean);
  });
  return dot(xs, ys) / dot(xs, xs);
}

export const lastQuarter = <Item>(items: readonly Item[]): Item[] => items.slice(Math.floor((3 * items.length) / 4));

/** For a summary: "goes from 1 to 2e9". */
export function change(points: readonly Sample[]): string {
  const values = valuesOf(points);
  if (values.length === 0) return 'could not be measured';
  const [first, last] = [values[0], values[values.length - 1]].map(brief);
  return values.every((value) => brief(value) === first) ? `stays at ${first}` : `goes from ${first} to ${last}`;
}
