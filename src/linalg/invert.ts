import { identity } from './matrix.ts';
import { accumulate, concatenate, toVector, zeros, type Numbers, type Vector } from './vector.ts';

/**
 * Gauss-Jordan elimination with partial pivoting. The product of the pivots is the determinant.
 * A singular matrix has an inverse of NaN.
 */
export function invert(a: Numbers, n: number): { inverse: Vector; pivots: Vector } {
  const [entries, unit] = [toVector(a), identity(n)];
  const rowOf = (matrix: Vector, i: number): Vector => matrix.subarray(i * n, (i + 1) * n);
  const rows = Array.from({ length: n }, (_, i) => concatenate([rowOf(entries, i), rowOf(unit, i)]));
  const pivots = zeros(n);
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
    const pivot = rows[best][k];
    if (pivot === 0) return { inverse: unit.fill(NaN), pivots };
    pivots[k] = best === k ? pivot : -pivot;
    const scaled = rows[best].map((entry) => entry / pivot);
    rows[best] = rows[k];
    rows[k] = scaled;
    for (let i = 0; i < n; i++) if (i !== k) accumulate(rows[i], -rows[i][k], scaled);
  }
  return { inverse: concatenate(rows.map((row) => row.subarray(n))), pivots };
}
