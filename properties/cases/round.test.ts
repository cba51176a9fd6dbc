import { expect, it } from 'vitest';
import { roundTo, tidy } from './round.ts';

it('rounds to significant digits in the direction asked', () => {
  expect([roundTo(2, 1.234, 'down'), roundTo(2, 1.234, 'up'), roundTo(1, -0.25, 'up'), roundTo(3, 0.3, 'up')]).toEqual([
    1.2, 1.3, -0.2, 0.3,
  ]);
});

it('never rounds a number just below a power of ten down to zero', () => {
  expect(roundTo(1, 9.99999999999998e-11, 'down')).toBe(9e-11);
});

it('removes rounding, and nothing larger', () => {
  expect(tidy([0.8 * 0.8, 1e-17, 1 / 3, 1e-12])).toEqual([0.64, 0, 1 / 3, 1e-12]);
});
