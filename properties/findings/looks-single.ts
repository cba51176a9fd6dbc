import { digitsOf } from '../cases/round.ts';

/** A float32 printed in decimal needs no more digits than this: C's FLT_DECIMAL_DIG. */
const SINGLE_DIGITS = 9;
/** Any decimal this short survives a float32, and so says nothing: C's FLT_DIG. */
const TELLING_DIGITS = 6;

/** Nor does a number with under half of a float32's 24 bits, such as what rounding leaves of a difference of doubles. */
const TELLING_BITS = 12;

const hasFewBits = (value: number): boolean =>
  Number.isInteger(value / 2 ** (Math.floor(Math.log2(Math.abs(value))) - TELLING_BITS + 1));

export function numbersIn(value: unknown): number[] {
  if (typeof value === 'number') return [value];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(numbersIn) : [];
}

function isFloat32(value: number): boolean {
  const [digits, single] = [digitsOf(value), Math.fround(value)];
  return single === value || (digits <= SINGLE_DIGITS && Number(single.toPrecision(digits)) === value);
}

/** Whether every number of an answer that is not round is a float32. Undefined if all are round. */
export function looksSingle(answer: unknown): boolean | undefined {
  const telling = numbersIn(answer).filter((value) => digitsOf(value) > TELLING_DIGITS && !hasFewBits(value));
  return telling.length > 0 ? telling.every(isFloat32) : undefined;
}
