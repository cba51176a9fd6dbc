// Whether a symmetric matrix is positive definite, by Cholesky's factorisation A = L·Lᵀ. No row of L begins before the
// same row of A does, so a banded matrix costs little.
import { accumulate, dot, unitVector, type Vector } from '../linalg/vector.ts';

/**
 * From the rows of A, each up to the diagonal and perhaps without its leading zeros. They are overwritten. Undefined if
 * A is positive definite, and otherwise a vector with v·Av ≤ 0.
 */
export function nonpositiveDirection(rows: readonly Vector[]): Vector | undefined {
  for (const [k, row] of rows.entries()) {
    const last = row.length - 1;
    for (let j = 0; j < last; j++) {
      const above = rows[k - last + j];
      let rest = row[j];
      for (let i = j - 1, at = above.length - 2; i >= 0 && at >= 0; i--, at--) rest -= row[i] * above[at];
      row[j] = rest / above[above.length - 1];
    }
    row[last] = Math.sqrt(row[last] - dot(row.subarray(0, last), row.subarray(0, last)));
    if (row[last] > 0) continue;
    // Solves Lᵀv = e_k, with 1 for the pivot that failed.
    row[last] = 1;
    const v = unitVector(rows.length, k);
    for (let j = k; j >= 0; j--) {
      const before = rows[j].length - 1;
      accumulate(v.subarray(j - before, j), -(v[j] /= rows[j][before]), rows[j].subarray(0, before));
    }
    return v;
  }
  return undefined;
}
