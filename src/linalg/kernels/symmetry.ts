import type { double, Doubles, int } from './machine.ts';
import { largestIn } from './vectors.ts';

/** @inline The size of the terms that a product such as W·X·W sums for the entry (i, j), as far as the result shows it. */
export function scaleOfEntry(a: Doubles, at: int, i: int, j: int, n: int): double {
  const onDiagonal = Math.sqrt(Math.abs(a[at + i * n + i])) * Math.sqrt(Math.abs(a[at + j * n + j]));
  return Math.max(Math.abs(a[at + i * n + j]), onDiagonal);
}

/** Whether each matrix is finite, and symmetric but for rounding: such a product is never exactly symmetric. */
export function areSymmetric(a: Doubles, count: int, n: int): boolean {
  const rounding = Number.EPSILON * (4 * n + 16);
  for (let at = 0; at < count * n * n; at += n * n)
    for (let i = 0; i < n; i++)
      for (let j = 0; j <= i; j++)
        if (!(Math.abs(a[at + i * n + j] - a[at + j * n + i]) <= rounding * scaleOfEntry(a, at, i, j, n))) return false;
  return largestIn(a, 0, count * n * n) < Infinity;
}
