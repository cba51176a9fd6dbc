/** The value below which the fraction q of the numbers lie, interpolated linearly. NaN for no numbers. */
export function quantile(values: readonly number[], q: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  const position = q * (sorted.length - 1);
  const [below, above] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
  return below === above ? (below ?? NaN) : below + (position % 1) * (above - below);
}

export const median = (values: readonly number[]): number => quantile(values, 0.5);
