import { describe, expect, it } from 'vitest';
import { arbitraryVector } from './arbitrary.ts';
import { multiply, transposeTimes } from './matrix.ts';
import { recoverSparse } from './recover-sparse.ts';
import { barrierSolver, planElimination } from './sparse-ldl.ts';
import { fromDense, toDense } from './sparse.ts';
import { addScaled, entrywise, maxAbs, subtract, zeros } from './vector.ts';

const [rows, columns] = [300, 200];
const sized = (share) =>
  arbitraryVector(rows * columns, 3).map((entry) => (Math.abs(entry) < share ? 1 + entry / share / 2 : 0));
const KINDS = {
  differences: zeros(rows * columns).map((_, k) => [1, -1][(k % columns) - Math.floor(k / columns)] ?? 0),
  scattered: sized(0.015),
  'scattered, with two full rows': sized(0.015).fill(2, 0, 2 * columns),
};

describe.each(Object.entries(KINDS))('a Jacobian of %s', (_, dense) => {
  it('is recovered from fewer products than it has rows', () => {
    let products = 0;
    const found = recoverSparse({
      rows,
      columns,
      times: (v) => (products++, multiply(dense, v, columns)),
      transposeTimes: (w) => (products++, transposeTimes(dense, w, rows)),
    });
    expect(maxAbs(subtract(toDense(found), dense))).toBeLessThan(1e-13);
    expect(found.values).toHaveLength(dense.filter(Boolean).length);
    expect(products).toBeLessThan(rows / 2);
  });

  it('gives the inverse of σI + JᵀWJ, for weights of any size', () => {
    const jacobian = fromDense(dense, rows);
    const weights = arbitraryVector(rows, 1).map((entry) => 1e5 ** entry);
    const x = arbitraryVector(columns, 2);
    const b = addScaled(transposeTimes(dense, entrywise(weights, multiply(dense, x, columns)), rows), 3, x);
    expect(maxAbs(subtract(barrierSolver(planElimination(jacobian), jacobian, 3, weights)(b), x))).toBeLessThan(1e-8);
  });
});

it('a matrix with too many full rows is not read', () => {
  const full = { rows: 3000, columns: 3000, times: (v) => zeros(3000).fill(v.reduce((a, b) => a + b)) };
  expect(recoverSparse({ ...full, transposeTimes: () => expect.unreachable() })).toBeUndefined();
});
