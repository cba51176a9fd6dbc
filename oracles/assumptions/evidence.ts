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

/** What was measured about one assumption. */
export interface Evidence {
  readonly violated: boolean;
  /** The measurement in a sentence, whichever way it came out. */
  readonly summary: string;
  readonly curve: Curve;
}

export const valuesOf = (points: readonly Sample[]): number[] => points.map(([, y]) => y);
export const isFiniteSample = ([x, y]: Sample): boolean => Number.isFinite(x) && Number.isFinite(y);
