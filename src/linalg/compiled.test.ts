// Each kernel, as WebAssembly and as it stands, against its definition. The entries are mostly small halves, which are
// summed exactly in any order. Sizes have odd ends, several strips, and each width of tile.
import { describe, expect, it } from 'vitest';
import { arbitraryVector } from './arbitrary.ts';
import { compiled, constant } from './compiled.ts';
import { polarFactor } from './decompositions.ts';
import { heapFor } from './heap.ts';
import * as eigen from './kernels/eigen.ts';
import * as frames from './kernels/frames.ts';
import * as products from './kernels/products.ts';
import { addSparseProducts } from './kernels/sparse-products.ts';
import * as unitVectors from './kernels/unit-vectors.ts';
import * as vectors from './kernels/vectors.ts';
import { identity, scaleColumns, symmetricPart, transpose } from './matrix.ts';
import { fromDense } from './sparse.ts';
import { add, addScaled, concatenate, dot, EPSILON, maxAbs, mix, scale, subtract, sum } from './vector.ts';
import { tabulate, toVector, withWorkVectors, zeros } from './vector.ts';

const halves = (count, seed) => arbitraryVector(count, seed).map((entry) => Math.round(9 * entry) + 0.5);
const expectNear = (actual, expected, error = 0) => {
  expect(actual.length).toBe(expected.length);
  expect(maxAbs(subtract(actual, expected))).toBeLessThanOrEqual(error);
};
const times = (a, b, inner, turnA = false) => {
  const [left, columns] = [turnA ? transpose(a, inner) : a, b.length / inner];
  return tabulate((a.length / inner) * columns, (k) =>
    sum(tabulate(inner, (l) => left[Math.floor(k / columns) * inner + l] * b[l * columns + (k % columns)])),
  );
};
const each = (count, make) => Array.from({ length: count }, (_, k) => make(k));

/** The result, or the first parameter as the kernel leaves it. */
const asItStands = (kernel, ...given) => kernel(...given) ?? given[0];
function asWebAssembly(kernel, ...given) {
  // The stand-in has the kernel's name, and fails the test if it is run.
  const standIn = Object.defineProperty(() => expect.unreachable(), 'name', { value: kernel.name });
  // Short arrays would not be worth a call, so a long one goes along.
  return compiled(standIn, kernel === eigen.eigensystem ? 2 : 1)(...given, zeros(256)) ?? given[0];
}

describe.each([
  ['as WebAssembly', asWebAssembly],
  ['as they stand', asItStands],
])('kernels %s', (_, run) => {
  it.each([
    [13, 17, 7],
    [300, 9, 5],
    [5, 8200, 4],
    [41, 41, 1],
    [20, 70, 15],
    [1, 50, 40],
    [2, 40, 102],
    [40, 1, 42],
    [3, 3, 3],
    [2, 4, 3],
  ])('multiply %i × %i × %i, with each matrix by rows or by columns', (n, k, p) => {
    const [a, b, onto] = [halves(n * k, 1), halves(k * p, 2), halves(n * p, 3)];
    const expected = add(onto, times(a, b, k));
    const laid = (m, rows, turned) =>
      turned ? [transpose(m, rows), Int32Array.of(0), 1, rows] : [toVector(m), Int32Array.of(0), m.length / rows, 1];
    for (let turns = 0; turns < 8; turns++) {
      const matrices = [...laid(onto, n, turns & 1), ...laid(a, n, turns & 2), ...laid(b, k, turns & 4)];
      expectNear(run(products.addProducts, ...matrices, n, k, p, 1), laid(expected, n, turns & 1)[0]);
    }
  });

  it.each([1, 2, 3, 6, 7, 10, 12, 13, 16, 17, 35])('multiply two matrices of width %i by a sparse one', (width) => {
    const [rows, columns] = [30, 23];
    const a = halves(rows * columns, 1).map((entry, k) => (entry > 1 && k >= columns ? entry : 0));
    const [{ starts, indices, values }, onto] = [fromDense(a, rows), halves(2 * rows * width, 4)];
    const xs = [2, 3].map((seed) => halves(columns * width, seed));
    for (const turned of [false, true]) {
      const laid = (matrices) => concatenate(matrices.map((m) => (turned ? transpose(m, m.length / width) : m)));
      expectNear(
        run(addSparseProducts, toVector(onto), -2, starts, indices, values, rows, columns, laid(xs), width, turned, 2),
        addScaled(onto, -2, laid(xs.map((x) => times(a, x, columns)))),
      );
    }
  });

  it('work along runs', () => {
    const [a, b] = [halves(40, 1), halves(40, 2)];
    expect(run(vectors.dotRuns, a, 1, b, 2, 27)).toBe(sum(tabulate(27, (i) => a[i + 1] * b[i + 2])));
    const mixed = a.map((entry, i) => (i >= 1 && i < 28 ? 3 * entry - 2 * b[i + 1] : entry));
    expectNear(run(vectors.mixRuns, toVector(a), 1, b, 2, 27, 3, -2), mixed);
    expect(run(vectors.largestIn, toVector([9, 1, -3, 2]), 1, 3)).toBe(3);
    expect(run(vectors.largestIn, toVector([1, NaN, 2]), 0, 3)).toBeNaN();
  });

  it('project columns', () => {
    const [rows, columns] = [7, 11];
    const [[x, a, v], normal] = [[1, 2, 3].map((seed) => halves(rows * columns, seed)), halves(columns, 4)];
    const pulled = subtract(a, scaleColumns(v, normal));
    const radial = tabulate(columns, (j) => sum(tabulate(rows, (i) => x[i * columns + j] * pulled[i * columns + j])));
    for (const from of [a, pulled]) {
      const projected = run(
        unitVectors.projectUnitVectors,
        toVector(from),
        x,
        v,
        normal,
        from === a,
        columns,
        rows,
        columns,
        1,
      );
      expectNear(projected, subtract(pulled, scaleColumns(x, radial)));
    }
  });

  it.each([
    [3, 3],
    [4, 2],
    [30, 7],
  ])('project onto frames of %i × %i, and find the nearest', (n, p) => {
    const [xs, as, vs] = [1, 2, 3].map((seed) => each(2, (k) => halves(n * p, 10 * seed + k)));
    const pulls = each(2, (k) => halves(p * p, k));
    const expected = each(2, (k) => {
      const pulled = add(as[k], times(vs[k], pulls[k], p));
      return subtract(pulled, times(xs[k], symmetricPart(times(xs[k], pulled, n, true), p), p));
    });
    expectNear(
      run(frames.projectFrames, ...[as, xs, vs, pulls].map(concatenate), true, 2, n, p),
      concatenate(expected),
    );

    const near = each(2, (k) => addScaled(scale(1 + 9 * k, polarFactor(xs[k], n)), 0.01, as[k]));
    const found = concatenate(near);
    expect(run(frames.orthonormaliseFrames, found, 2, n, p)).toBeTruthy();
    expectNear(found, concatenate(near.map((a) => polarFactor(a, n))), 1e-14);
    expect(run(frames.orthonormaliseFrames, zeros(n * p).fill(1), 1, n, p)).toBeFalsy();
  });

  it.each([1, 2, 5, 20])('diagonalise symmetric matrices of order %i, at any scale', (n) => {
    const matrices = [1, 1e-200, 1e200, 0].map((size, k) => scale(size, symmetricPart(halves(n * n, k), n)));
    matrices.forEach((a) => {
      const [own, rows] = [zeros(n), zeros(n * n)];
      run(eigen.eigensystem, own, rows, a, n);
      const error = 40 * n * EPSILON;
      expectNear(times(rows, rows, n, true), identity(n), error);
      expectNear(times(scaleColumns(transpose(rows, n), own), rows, n), a, error * maxAbs(a));
    });
  });
});

describe('the heap', () => {
  const [a, b] = [halves(1000, 1), halves(1000, 2)];
  const product = sum(a.map((entry, i) => entry * b[i]));

  it('keeps a loan apart from inner ones, and from the copies of a call', () => {
    withWorkVectors(1, 1000, ([outer]) => {
      mix(0, outer, 1, a);
      withWorkVectors(1, 1000, ([inner]) => expect(dot(inner, b)).toBe(0));
      expect(dot(outer, b)).toBe(product);
    });
  });

  it('still has a constant right after others have pushed it out, and a loan after a larger heap has come', () => {
    const [kept, { generation, half }] = [constant(a), heapFor(0)];
    expect(dot(kept, b)).toBe(product);
    const filler = zeros(half / 256).fill(1);
    for (let k = 0; k < 40; k++) expect(dot(constant(filler), filler)).toBe(filler.length);
    expect(heapFor(0).generation).not.toBe(generation);
    expect(dot(kept, b)).toBe(product);
    withWorkVectors(1, 1000, ([lent]) => {
      mix(0, lent, 1, a);
      expect(heapFor(half).half).toBeGreaterThan(half);
      expect([dot(lent, b), dot(kept, b)]).toEqual([product, product]);
    });
  });
});
