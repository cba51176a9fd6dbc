import { mapVector, maxAbs, zeros, type Numbers, type Vector } from '../../src/linalg/vector.ts';

/**
 * A point that shows `least` digits or more, as MATLAB's short format does, is taken to be rounded, to no fewer than the
 * `assumed` of C's %g. A double holds `full` digits for certain.
 */
const DIGITS = { least: 5, assumed: 6, full: 15 };

function writtenForm(value: number): { digits: number; exponent: number } {
  // A change of unit may leave 1.2300000000000002 for 1.23.
  const [mantissa, exponent] = Number(Math.abs(value).toPrecision(DIGITS.full)).toExponential().split('e');
  return { digits: value === 0 ? 0 : mantissa.replace('.', '').length, exponent: Number(exponent) };
}

/**
 * How far each number may be from the one that was printed, whether with fixed digits or fixed decimals.
 * Short numbers such as 0.6 and 0.8 are taken to be exact.
 */
export function roundingOf(values: Numbers): Vector {
  // One number in full settles it, and a solver's answer has one near its start.
  if (values.some((value) => writtenForm(value).digits >= DIGITS.full)) return zeros(values.length);
  const forms = Array.from(values, writtenForm);
  const digits = maxAbs(forms.map(({ digits }) => digits));
  const decimals = maxAbs(forms.map(({ digits, exponent }) => Math.max(0, digits - 1 - exponent)));
  if (Math.max(digits, decimals) < DIGITS.least) return zeros(values.length);
  const lastDecimal = 10 ** -Math.max(DIGITS.assumed, decimals);
  const lastDigit = (k: number): number => 10 ** (forms[k].exponent + 1 - Math.max(DIGITS.assumed, digits));
  return mapVector(values, (value, k) => Math.max(lastDecimal, value === 0 ? 0 : lastDigit(k)) / 2);
}
