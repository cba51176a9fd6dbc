import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  determinant,
  NonFiniteMatrixError,
  polarFactor,
  positiveDefiniteSolver,
  singularSystem,
  symmetricEigen,
} from './decompositions.ts';
import { exponential, identity, multiply, scaleColumns, timesTranspose, transpose, transposeTimes } from './matrix.ts';
import { orthonormalise } from './orthonormalise.ts';
import { dot, maxAbs, subtract, tabulate, toVector, zeros } from './vector.ts';

const seeded = { seed: 1, numRuns: 100 };
const side = fc.integer({ min: 1, max: 9 });
const entries = (count) => fc.array(fc.integer({ min: -9, max: 9 }), { minLength: count, maxLength: count });
const matrix = fc.tuple(side, side).chain(([n, p]) => fc.tuple(fc.constant(n), fc.constant(p), entries(n * p)));
const expectNear = (actual, expected) => expect(maxAbs(subtract(actual, expected))).toBeLessThan(1e-11);

describe('vectors', () => {
  it('are zero and share no entry, however many buffers they fill', () => {
    const vectors = Array.from({ length: 400 }, (_, k) => zeros((k * 37) % 1100));
    vectors.forEach((vector, k) => {
      expect(maxAbs(vector)).toBe(0);
      vector.fill(k);
    });
    expect(vectors.every((vector, k) => vector.length === (k * 37) % 1100 && vector.every((v) => v === k))).toBe(true);
  });
});

describe('products', () => {
  it('agree with the definition for every shape, blocked or not', () => {
    const shapes = fc
      .tuple(side, side, side)
      .chain(([n, k, p]) => fc.tuple(fc.constant([n, k, p]), entries(n * k), entries(k * p)));
    fc.assert(
      fc.property(shapes, ([[n, k, p], a, b]) => {
        const expected = tabulate(n * p, (e) =>
          dot(
            a.slice(Math.floor(e / p) * k).slice(0, k),
            b.filter((_, i) => i % p === e % p),
          ),
        );
        expectNear(multiply(a, b, k), expected);
        expectNear(transposeTimes(transpose(a, n), b, k), expected);
        expectNear(timesTranspose(a, transpose(b, k), k), expected);
      }),
      seeded,
    );
  });

  it('exponentiate a generator to its rotation', () => {
    expectNear(exponential([0, -5, 5, 0], 2), [Math.cos(5), -Math.sin(5), Math.sin(5), Math.cos(5)]);
    expect(exponential([Infinity], 1)[0]).toBeNaN();
  });
});

describe('decompositions', () => {
  it('rebuild wide and tall matrices from their singular values', () => {
    fc.assert(
      fc.property(matrix, ([n, , a]) => {
        const { left, values, right } = singularSystem(a, n);
        expectNear(timesTranspose(scaleColumns(left, values), right, values.length), a);
      }),
      seeded,
    );
  });

  it('give orthonormal eigenvectors for a repeated eigenvalue that is one ulp from symmetric', () => {
    const { values, vectors } = symmetricEigen([2, 1, 1, 1 + 2 ** -52, 2, 1, 1, 1, 2], 3);
    expectNear(values, [1, 1, 4]);
    expectNear(transposeTimes(vectors, vectors, 3), identity(3));
  });

  it('refuse NaN, on which they would loop', () => {
    for (const factorise of [symmetricEigen, singularSystem, polarFactor, determinant, positiveDefiniteSolver]) {
      expect(() => factorise([1, NaN, 0, 1], 2)).toThrow(NonFiniteMatrixError);
    }
  });

  it('solve with a positive definite matrix and with no other', () => {
    expectNear(positiveDefiniteSolver([2, 1, 1, 3], 2)([4, 7]), [1, 2]);
    expect(positiveDefiniteSolver([1, 2, 2, 1], 2)).toBeUndefined();
  });
});

describe('orthonormalise', () => {
  it('drops dependent vectors, and respects a metric and given vectors', () => {
    const lower = (v) => v.map((value, i) => (i + 1) * value);
    const against = [toVector([1, 0, 0])];
    const found = orthonormalise(
      [
        [1, 1, 1],
        [2, 2, 2],
        [5, 0, 0],
      ],
      { lower, against, negligible: 1e-12 },
    );
    expect(found).toHaveLength(1);
    expectNear(found[0], [0, 1 / Math.sqrt(5), 1 / Math.sqrt(5)]);
  });
});
