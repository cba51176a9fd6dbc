// What is measured about an assumption. Function 0 is f, and function i + 1 is g_i.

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

/** What a run shows of an assumption, in a sentence and a curve, whichever way it came out. */
export interface Evidence {
  readonly violated: boolean;
  readonly summary: string;
  readonly curve: Curve;
}

/** What shows a violation. Whatever found it, it is measured from the point or path alone. */
export interface Witness {
  readonly summary: string;
  readonly curve?: Curve;
  readonly point?: number[];
  /** It ends at the point. */
  readonly path?: number[][];
  /** Where the path tends, if that is off the manifold. */
  readonly limit?: number[];
  /** The active constraints at fault. */
  readonly active?: readonly number[];
  /** The way in which a singular point was left. */
  readonly direction?: number[];
}
