// The entries are small halves, which are summed exactly in any order. Sizes have several panels, odd ends, and each
// width of tile and strip.
import { describe, expect, it, vi } from 'vitest';
import { arbitraryVector } from '../arbitrary.ts';
import { addPlainProduct, multiply, symmetricPart, timesTranspose, transpose, transposeTimes } from '../matrix.ts';
import { fromDense } from '../sparse.ts';
import { concatenate, copyInto, maxAbs, subtract, sum, tabulate, toVector, withWorkVectors, zeros } from '../vector.ts';
import { addSimdProduct, resident } from './product.ts';
import { addSimdSparseProduct } from './sparse-product.ts';
import { simdDot, simdMix, simdProjectColumns } from './vectors.ts';
import { createWorkspace } from './workspace.ts';

const halves = (count, seed) => arbitraryVector(count, seed).map((entry) => Math.round(9 * entry) + 0.5);
const expectSame = (actual, expected) => expect(maxAbs(subtract(actual, expected))).toBe(0);

describe('WebAssembly gives what plain loops do', () => {
  it.each([
    [13, 17, 7],
    [700, 9, 5],
    [9, 700, 4],
    [201, 201, 1],
    [200, 200, 3],
    [1, 150, 140],
    [2, 40, 302],
    [40, 1, 42],
  ])('for a product of %i × %i × %i', (n, k, p) => {
    const [a, b, onto] = [halves(n * k, 1), halves(k * p, 2), halves(n * p, 3)];
    const expected = addPlainProduct(toVector(onto), a, b, k, false, false);
    expect(addSimdProduct(toVector(onto), a, b, k, false)).toBe(true);
    for (const kept of [(m) => m, resident, (m) => [...m]]) {
      expectSame(multiply(kept(a), kept(b), k, toVector(onto)), expected);
      expectSame(transposeTimes(kept(transpose(a, n)), kept(b), k, toVector(onto)), expected);
      expectSame(timesTranspose(kept(a), kept(transpose(b, k)), k, toVector(onto)), expected);
    }
  });

  it.each([200, 201, 203])('for a symmetric matrix of order %i times a vector', (n) => {
    const [a, x, onto] = [symmetricPart(halves(n * n, 1), n), halves(n, 2), halves(n, 3)];
    expectSame(multiply(resident(a, true), x, n, toVector(onto)), addPlainProduct(onto, a, x, n, false, false));
  });

  it.each([1, 2, 3, 12, 13, 27])('for a sparse matrix with an empty row, times two matrices of width %i', (width) => {
    const [rows, columns] = [70, 53];
    const a = halves(rows * columns, 1).map((entry, k) => (entry > 1 && k >= columns ? entry : 0));
    const xs = [2, 3].map((seed) => halves(columns * width, seed));
    const products = xs.map((x) => addPlainProduct(zeros(rows * width), a, x, columns, false, false));
    const onto = halves(2 * rows * width, 4);
    for (const turned of [false, true]) {
      const laidOut = (matrices) => concatenate(matrices.map((m) => (turned ? transpose(m, m.length / width) : m)));
      const expected = laidOut(products).map((entry, k) => onto[k] - 2 * entry);
      expectSame(addSimdSparseProduct(toVector(onto), -2, fromDense(a, rows), laidOut(xs), width, turned), expected);
    }
  });

  it.each([259, 1000])('for vectors of %i entries, copied in or lent', (length) => {
    const [a, b] = [halves(length, 1), halves(length, 2)];
    withWorkVectors(2, length, (lent) => {
      for (const [u, v] of [[toVector(a), b], lent.map((room, k) => copyInto(room, [a, b][k]))]) {
        expect(simdDot(u, v)).toBe(sum(a.map((entry, i) => entry * b[i])));
        // An inner loan, and the copies that it leads to, leave the outer one alone.
        withWorkVectors(1, length, ([inner]) => expect(simdDot(inner, a)).toBe(0));
        expectSame(
          simdMix(3, u, -2, v),
          a.map((entry, i) => 3 * entry - 2 * b[i]),
        );
      }
    });
  });

  it('for the projection of columns', () => {
    const [rows, columns] = [7, 43];
    const [x, a, v] = [1, 2, 3].map((seed) => halves(rows * columns, seed));
    const normal = halves(columns, 4);
    const pulled = a.map((entry, k) => entry - normal[k % columns] * v[k]);
    const radial = (j) => sum(tabulate(rows, (i) => x[i * columns + j] * pulled[i * columns + j]));
    const expected = pulled.map((entry, k) => entry - radial(k % columns) * x[k]);
    expectSame(simdProjectColumns(columns, x, a, v, normal), expected);
    expectSame(simdProjectColumns(columns, x, pulled), expected);
  });
});

it('leaves the work to plain loops where there is no WebAssembly', () => {
  const ones = zeros(200 * 200).fill(1);
  vi.stubGlobal('WebAssembly', undefined);
  const outcome = [createWorkspace(10), resident(ones) === ones];
  vi.unstubAllGlobals();
  expect(outcome).toEqual([undefined, true]);
});
