import { expect, test } from 'vitest';
import { EPSILON, scale, subtract, sum, tabulate } from '../linalg/vector.ts';
import { seededRandom, shake } from './shake.ts';

test('a shake moves by up to two roundings, to both sides, and leaves zero alone', () => {
  const ones = tabulate(1000, Math.sign);
  const moves = scale(1 / (2 * EPSILON), subtract(shake(ones, seededRandom(0)), ones));
  expect([moves[0], Math.min(...moves), Math.max(...moves)]).toEqual([0, -1, 1]);
  expect(Math.abs(sum(moves))).toBeLessThan(100);
});
