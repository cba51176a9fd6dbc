import { expect, it } from 'vitest';
import { polynomialValue } from '../../src/functions/polynomial.ts';
import { drawConstraint } from './functions.ts';
import { arbitraryOf } from './recipe-arbitrary.ts';

it('draws a constraint that holds in either order of summation, however large its terms', () => {
  const x = [30.1, 1000.7];
  const constraints = arbitraryOf((draw) => drawConstraint(draw, { kind: 'euclidean', n: 2 }, x, 1e-10));
  for (let index = 0; index < 200; index++) {
    const g = constraints.at({ stream: 1, index }).testCase;
    expect(Math.min(polynomialValue(g, x), polynomialValue(g.toReversed(), x))).toBeGreaterThan(0);
  }
});
