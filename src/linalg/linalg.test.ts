import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  invert,
  determinant,
  NonFiniteMatrixError,
  polarFactor,
  positiveDefiniteSolver,
  singularSystem,
  symmetricEigen,
} from './decompositions.ts';
import { exponential } from './exponential.ts';
import { identity, multiply, scaleColumns, timesTranspose, transpose, transposeTimes } from './matrix.ts';
import { orthonormalise } from './orthonormalise.ts';
import { dot, maxAbs, norm, subtract, tabulate, toVector, zeros } from './vector.ts';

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
    for (const factorise of [symmetricEigen, singularSystem, polarFactor, positiveDefiniteSolver]) {
      expect(() => factorise([1, NaN, 0, 1], 2)).toThrow(NonFiniteMatrixError);
    }
  });

  it('solve with a positive definite matrix and with no other', () => {
    expectNear(positiveDefiniteSolver([2, 1, 1, 3], 2)([4, 7]), [1, 2]);
    expect(positiveDefiniteSolver([1, 2, 2, 1], 2)).toBeUndefined();
  });
});

describe('at any scale', () => {
  const exponent = fc.oneof(fc.integer({ min: -323, max: 306 }), fc.constantFrom(-323, -308, -162, 0, 155, 306));
  /** Entries of up to four scales, which are unrelated or evenly graded. */
  const scales = fc.oneof(
    fc.array(exponent, { minLength: 1, maxLength: 4 }),
    fc.tuple(exponent, fc.nat(110)).map(([top, gap]) => [0, 1, 2, 3].map((k) => top - k * gap)),
  );
  const entry = fc.tuple(fc.oneof(fc.constant(0), fc.integer({ min: -9, max: 9 })), fc.nat(3));
  const wild = fc
    .tuple(side, side, scales, fc.array(entry, { minLength: 81, maxLength: 81 }))
    .map(([n, p, powers, all]) => [n, p, all.map(([digit, k]) => Number(`${digit}e${powers[k % powers.length]}`))]);
  const many = { seed: 1, numRuns: 300 };

  function expectFactors(a, rows, left, values, right) {
    const [k, size] = [values.length, maxAbs(a) || 1];
    expectNear(transposeTimes(left, left, rows), identity(k));
    expectNear(transposeTimes(right, right, a.length / rows), identity(k));
    const rebuilt = timesTranspose(
      scaleColumns(
        left,
        values.map((value) => value / size),
      ),
      right,
      k,
    );
    const error = maxAbs(
      subtract(
        rebuilt,
        a.map((value) => value / size),
      ),
    );
    expect(error).toBeLessThan(1e-13 + Number.MIN_VALUE / size);
  }

  it('eigensystems, singular systems and norms are accurate', () => {
    fc.assert(
      fc.property(wild, ([n, p, all]) => {
        const symmetric = tabulate(n * n, (k) => all[Math.min(k, (k % n) * n + Math.floor(k / n))]);
        const eigen = symmetricEigen(symmetric, n);
        expectFactors(symmetric, n, eigen.vectors, eigen.values, eigen.vectors);
        const a = all.slice(0, n * p);
        const { left, values, right } = singularSystem(a, n);
        expectFactors(a, n, left, values, right);
        expect(Math.abs(norm(a) - Math.hypot(...a))).toBeLessThanOrEqual(1e-14 * Math.hypot(...a) + Number.MIN_VALUE);
        expect(positiveDefiniteSolver(symmetric, n)?.(all.slice(0, n)) ?? []).not.toContain(NaN);
      }),
      many,
    );
  });

  it('chains of small entries do not underflow into a wrong rotation', () => {
    const entries = { 6: 4, 7: 2, 12: -3, 22: 9, 26: -2e99, 32: -5, 33: -2e99, 35: 5e99, 50: -1e99, 53: 8, 62: 8 };
    const a = tabulate(63, (k) => entries[k] ?? 0);
    const { left, values, right } = singularSystem(a, 9);
    expectFactors(a, 9, left, values, right);
  });

  it('solutions follow the scale of each row', () => {
    const power = fc.integer({ min: -530, max: 510 }).map((k) => 2 ** k);
    fc.assert(
      fc.property(power, power, (s, t) => {
        const [x, y] = positiveDefiniteSolver([2 * s * s, s * t, s * t, 3 * t * t], 2)([4 * s, 7 * t]);
        expectNear([x * s, y * t], [1, 2]);
      }),
      seeded,
    );
  });

  it('the largest numbers do not overflow on the way', () => {
    expect([...symmetricEigen([0, 1e308, 1e308, 0], 2).values].map((value) => value / 1e308)).toEqual([
      expect.closeTo(-1, 14),
      expect.closeTo(1, 14),
    ]);
    expect(determinant([1e308, 1e308, 1e308, 1e308], 2)).toBe(0);
    expect([norm([Number.MAX_VALUE]), norm([Infinity, 1]), norm([NaN]), norm([])]).toEqual([
      Number.MAX_VALUE,
      Infinity,
      NaN,
      0,
    ]);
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

it.each([1, 1e-200, 1e200])('pivots keep the sign of a determinant of any size, at scale %d', (size) => {
  const { inverse, pivots } = invert([0, size, 2 * size, 0], 2);
  expect([...inverse].map((entry) => entry * size)).toEqual([0, 0.5, 1, 0].map((entry) => expect.closeTo(entry, 14)));
  expect((pivots[0] / size) * (pivots[1] / size)).toBe(-2);
});
