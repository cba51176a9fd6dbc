import { expect, test } from 'vitest';
import { multiply } from '../linalg/matrix.ts';
import { dot, tabulate } from '../linalg/vector.ts';
import { arbitraryVector } from './arbitrary.ts';
import { nonpositiveDirection } from './cholesky.ts';
import { symmetricEigen } from './decompositions.ts';

test.each([0, 1, 2, 3])(
  'a matrix with ragged rows has a direction exactly if an eigenvalue is negative: %d',
  (seed) => {
    const [n, entries] = [8, arbitraryVector(64, seed)];
    const first = (i) => Math.floor(i * Math.abs(entries[i * n + n - 1]));
    const entry = (i, j) => (j > i ? entry(j, i) : j < first(i) ? 0 : entries[i * n + j]);
    const matrix = (shift) => tabulate(n * n, (k) => entry(Math.floor(k / n), k % n) + (k % (n + 1) ? 0 : shift));
    const rowsOf = (a) => Array.from({ length: n }, (_, i) => a.slice(i * n + first(i), i * n + i + 1));
    const [least] = symmetricEigen(matrix(0), n).values;
    expect(nonpositiveDirection(rowsOf(matrix(1e-9 - least)))).toBeUndefined();
    for (const a of [matrix(-1e-9 - least), matrix(-0.3 - least)]) {
      const v = nonpositiveDirection(rowsOf(a));
      expect(dot(v, multiply(a, v, n))).toBeLessThan(0);
    }
  },
);
