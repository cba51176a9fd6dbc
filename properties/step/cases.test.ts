import { expect, test } from 'vitest';
import { Subproblem } from '../../oracles/step/subproblem.ts';
import { arbitraryOf } from '../cases/recipe-arbitrary.ts';
import { drawSubproblem } from './cases.ts';

test('generated subproblems have their optimum both inside the region and on its boundary', () => {
  const source = arbitraryOf((draw) => drawSubproblem(draw, 'non-zero'));
  const cases = Array.from({ length: 40 }, (_, index) => source.at({ stream: 1, index }).testCase);
  const isInside = cases.map((posed) => Subproblem.sent(posed, 0).optimum().multiplier === 0);
  expect(new Set(isInside)).toEqual(new Set([true, false]));
});
