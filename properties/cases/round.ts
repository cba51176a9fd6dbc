import { EPSILON, mapVector, maxAbs, toList, type Numbers } from '../../src/linalg/vector.ts';

/** The powers of ten that doubles hold exactly. */
const POWERS = Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));

/** To so many significant digits. Printing a number and reading it back would be a tenth of the time of a `verify`. */
export function toDigits(value: number, digits: number): number {
  const power = POWERS[digits - 1 - Math.floor(Math.log10(Math.abs(value)))];
  return power && digits < 15 ? Math.round(value * power) / power : Number(value.toPrecision(digits));
}

/**
 * A number within a few roundings of a short decimal becomes that decimal: 0.6400000000000001 reads 0.64.
 * Short is half of a double's digits, so that a number is seldom that near one by chance.
 */
export function tidyNumber(value: number, scale = Math.abs(value)): number {
  if (Math.abs(value) <= 4 * EPSILON * scale) return 0;
  if (Number.isInteger(value) && Math.abs(value) < 1e8) return value;
  const short = toDigits(value, 8);
  return Math.abs(short - value) <= 4 * EPSILON * scale ? short : value;
}

/** Tidies each entry, within the rounding of the largest. */
export function tidy(values: Numbers): number[] {
  const scale = maxAbs(values);
  return toList(mapVector(values, (value) => tidyNumber(value, scale)));
}

/** The next number of `digits` significant digits below or above. From 14 on, that is within its own rounding. */
export function roundTo(digits: number, value: number, direction: 'down' | 'up'): number {
  if (value === 0 || digits >= 14) return value + 0;
  // log10 rounds a number just below a power of ten up to it, and that would be rounded down to zero.
  const guess = Math.floor(Math.log10(Math.abs(value)));
  const exponent = Math.abs(value) < (POWERS[guess] ?? Number(`1e${guess}`)) ? guess - 1 : guess;
  const unit = 10 ** (exponent - digits + 1);
  const units = tidyNumber(value / unit);
  return toDigits((direction === 'down' ? Math.floor(units) : Math.ceil(units)) * unit, digits);
}

export const digitsOf = (value: number): number =>
  Math.abs(value)
    .toExponential()
    .replace(/\.|e.*/g, '').length;

/** Whether each is zero or of an ordinary size, as docs/verdicts.md defines that. */
export const areModest = (...values: (number | Numbers)[]): boolean =>
  values
    .map((value) => (typeof value === 'number' ? Math.abs(value) : maxAbs(value)))
    .every((size) => size === 0 || (size >= 1e-3 && size <= 1e3));
