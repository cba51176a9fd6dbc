import { scaleQuantile } from 'd3-scale';

/** As the box plots take it. NaN for no numbers. */
export const median = (values: readonly number[]): number => scaleQuantile(values, [0, 1]).quantiles()[0] ?? NaN;
