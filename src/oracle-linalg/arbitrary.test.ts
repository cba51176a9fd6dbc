import { describe, expect, it } from 'vitest';
import { arbitraryVector as ofSolver } from '../linalg/arbitrary.ts';
import { dot, maxAbs, sum, tabulate } from '../linalg/vector.ts';
import { arbitraryVector as ofOracles } from './arbitrary.ts';

const orthantOf = (v) => v.reduce((bits, entry) => 2 * bits + Number(entry > 0), 0);

describe.each([
  ['solver', ofSolver],
  ['oracles', ofOracles],
])('the arbitrary vectors of the %s', (_, arbitraryVector) => {
  const long = arbitraryVector(8 * 5120, 0);

  it.each([
    ['successive seeds', (k) => arbitraryVector(8, k)],
    ['one entry of successive seeds', (k) => tabulate(8, (j) => arbitraryVector(1, 8 * k + j)[0])],
    ['successive entries', (k) => long.subarray(8 * k, 8 * k + 8)],
  ])('reach all 256 orthants of 8 dimensions evenly, over %s', (_, draw) => {
    const counts = new Array(256).fill(0);
    for (let k = 0; k < 5120; k++) counts[orthantOf(draw(k))]++;
    expect(Math.min(...counts)).toBeGreaterThan(0);
    // χ² with 255 degrees of freedom has a standard deviation of 22.6.
    expect(Math.abs(sum(counts.map((count) => (count - 20) ** 2 / 20)) - 255)).toBeLessThan(4 * 22.6);
  });

  it('fill (−1, 1) uniformly, and depend on the seed alone', () => {
    expect(maxAbs(long)).toBeLessThan(1);
    expect(dot(long, long) / long.length).toBeCloseTo(1 / 3, 2);
    expect(arbitraryVector(5, 0)).toEqual(long.subarray(0, 5));
  });
});

it('gives the oracles vectors that are uncorrelated with the solver’s', () => {
  expect(Math.abs(dot(ofSolver(10_000, 0), ofOracles(10_000, 0)))).toBeLessThan((4 * Math.sqrt(10_000)) / 3);
});
