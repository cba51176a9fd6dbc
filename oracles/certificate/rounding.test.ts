import { expect, it } from 'vitest';
import { roundingOf } from './rounding.ts';

it.each([
  ['short numbers, which are exact', [0.6, 0.8], [0, 0]],
  ['a number in full', [1 / 3, 0.123456], [0, 0]],
  ['eight digits', [1234.5678, 0.12345678], [5e-5, 5e-9]],
  ['eight decimals', [0.00001234, 0], [5e-9, 5e-9]],
])('knows how far printing has moved %s', (_, values, expected) => {
  expect([...roundingOf(values)].map((move) => Number(move.toPrecision(3)))).toEqual(expected);
});
