import { describe, expect, it } from 'vitest';
import { NonFiniteMatrixError } from '../linalg/non-finite.ts';
import { identity, multiply, scaleColumns, symmetricPart, timesTranspose, transposeTimes } from '../linalg/matrix.ts';
import { dot, entrywise, maxAbs, scale, subtract, tabulate, zeros } from '../linalg/vector.ts';
import { arbitraryVector } from './arbitrary.ts';
import { orientation, positiveDefiniteSolver, singularSystem, symmetricEigen } from './decompositions.ts';
import { exponential } from './exponential.ts';
import { eigenByRotations, singularByRotations } from './jacobi.ts';
import { orthonormalise } from './orthonormalise.ts';

const expectNear = (a, b, unit = 1) => expect(maxAbs(subtract(a, b))).toBeLessThanOrEqual(1e-13 * unit);
const expectOrthonormal = (q, rows) => expectNear(transposeTimes(q, q, rows), identity(q.length / rows));

const MATRICES = {
  dense: (n, p) => arbitraryVector(n * p, 1),
  zero: (n, p) => zeros(n * p),
  ones: (n, p) => zeros(n * p).fill(1),
  'one row': (n, p) => tabulate(n * p, (k) => (k < p ? k + 1 : 0)),
  graded: (n, p) => arbitraryVector(n * p, 2).map((entry, k) => entry * 1e-30 ** (k % p)),
  huge: (n, p) => scale(1e300, arbitraryVector(n * p, 3)),
  tiny: (n, p) => scale(1e-290, arbitraryVector(n * p, 4)),
};

describe.each(Object.entries(MATRICES))('a matrix that is %s', (name, make) => {
  const inRange = name !== 'huge' && name !== 'tiny';

  it.each([1, 2, 3, 8, 9, 30])('of order %i is the product of its eigensystem', (n) => {
    const a = symmetricPart(make(n, n), n);
    for (const { values, vectors } of [symmetricEigen(a, n), ...(inRange ? [eigenByRotations(a.slice(), n)] : [])]) {
      expectOrthonormal(vectors, n);
      expectNear(timesTranspose(scaleColumns(vectors, values), vectors, n), a, maxAbs(a));
      expect(values).toEqual(values.slice().sort());
    }
  });

  it.each([
    [1, 1],
    [3, 3],
    [2, 5],
    [300, 4],
    [20, 12],
    [12, 20],
  ])('of %i × %i is the product of its SVD', (n, p) => {
    const a = make(n, p);
    for (const { left, values, right } of [
      singularSystem(a, n),
      ...(inRange && n >= p ? [singularByRotations(a, n)] : []),
    ]) {
      expectOrthonormal(left, n);
      expectOrthonormal(right, p);
      expectNear(timesTranspose(scaleColumns(left, values), right, values.length), a, maxAbs(a));
      expect(values).toEqual(values.map(Math.abs).sort().reverse());
    }
  });
});

it('refuses a matrix that is not finite', () => {
  for (const routine of [symmetricEigen, singularSystem, orientation, positiveDefiniteSolver])
    expect(() => routine([1, NaN, 0, 1], 2)).toThrow(NonFiniteMatrixError);
});

it('tells a rotation from a reflection, at any scale', () => {
  expect(orientation([0, 1, 0, 0, 0, 1, 1, 0, 0], 3)).toBe(1);
  expect(orientation(scale(1e-200, [0, 1, 0, 1, 0, 0, 0, 0, 1]), 3)).toBe(-1);
  expect(orientation([1, 2, 0, 0], 2)).toBe(0);
});

it('solves with a positive definite matrix in mixed units, and with no other', () => {
  const x = positiveDefiniteSolver([2e-40, 1, 1, 2e40], 2)([3e-20, 3e20]);
  expectNear(entrywise(x, [1e-20, 1e20]), [1, 1]);
  expect(positiveDefiniteSolver([1, 2, 2, 1], 2)).toBeUndefined();
});

it.each([0, 1e-9, 0.3, 40])('exponentiates a turn by %f', (t) => {
  expectNear(exponential([0, -t, t, 0], 2), [Math.cos(t), -Math.sin(t), Math.sin(t), Math.cos(t)]);
});

it('orthonormalises in a metric, against given vectors, and leaves out what is dependent', () => {
  const lower = (v) => multiply([4, 0, 0, 0, 2, 1, 0, 1, 2], v, 3);
  const against = [Float64Array.of(0.5, 0, 0)];
  const candidates = [
    [1, 1, 0],
    [2, 2, 0],
    [0, 1, 1e-6],
    [3, 0, 0],
  ];
  const basis = [...against, ...orthonormalise(candidates, { lower, against, negligible: 1e-12 })];
  expect(basis).toHaveLength(3);
  expectNear(
    basis.flatMap((u) => basis.map((v) => dot(lower(u), v))),
    identity(3),
  );
  expect(orthonormalise(candidates, { limit: 1 })).toEqual([Float64Array.of(1, 0, 0)]);
});
