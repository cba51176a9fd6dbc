import { expect, test } from 'vitest';
import { call, coordinate, power, print, product, quotient, sum } from './formula.ts';

const [x, y] = [0, 1].map(coordinate);

test.each([
  [sum(1, product(-1, 1, power(y, 4))), '1 - x[1]^4'],
  [product(-1, sum(x, -0.1)), '-(x[0] - 0.1)'],
  [product(0.1, 21, x), '0.1 * 21 * x[0]'],
  [quotient(1, product(2, x)), '1 / (2 * x[0])'],
  [power(call('abs', sum(x, y)), 2.5), 'abs(x[0] + x[1])^2.5'],
  [sum([[-2, 0, 1, 0], [1]]), '-2 * x[0]^2 * x[1] + 1'],
])('formula %# is printed with the brackets that it needs', (formula, text) => expect(print(formula)).toBe(text));
