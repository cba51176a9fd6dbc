import { orthonormaliseNearby } from '../linalg/polar.ts';
import { toVector, zeros, type Vector } from '../linalg/vector.ts';
import type { Batch } from './copies.ts';

/** out ← sym(XᵀA) for the n × p matrices at `at`. */
function symmetricProduct(n: number, p: number, x: Vector, a: Vector, at: number, out: Vector, outAt: number): void {
  for (let i = 0; i < p; i++) {
    for (let j = 0; j <= i; j++) {
      let total = 0;
      for (let row = at, end = at + n * p; row < end; row += p)
        total += x[row + i] * a[row + j] + x[row + j] * a[row + i];
      out[outAt + i * p + j] = out[outAt + j * p + i] = total / 2;
    }
  }
}

/** A ← A − X·S for the n × p matrices at `at` and a symmetric S. */
function subtractProduct(n: number, p: number, a: Vector, x: Vector, at: number, s: Vector, sAt: number): void {
  for (let row = at, end = at + n * p; row < end; row += p) {
    for (let j = 0, entry = sAt; j < p; j++) {
      let total = 0;
      for (let k = 0; k < p; k++) total += x[row + k] * s[entry++];
      a[row + j] -= total;
    }
  }
}

/** Whether an orthogonal matrix has determinant 1, by Gaussian elimination. */
function isRotation(orthogonal: Vector, n: number): boolean {
  const a = toVector(orthogonal);
  let sign = 1;
  for (let k = 0; k < n; k++) {
    let pivot = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(a[i * n + k]) > Math.abs(a[pivot * n + k])) pivot = i;
    // Adding the pivot's row, unlike exchanging it, keeps the determinant.
    const side = pivot === k ? 0 : a[k * n + k] * a[pivot * n + k] < 0 ? -1 : 1;
    for (let j = k; j < n; j++) a[k * n + j] += side * a[pivot * n + j];
    for (let i = k + 1; i < n; i++)
      for (let j = k + 1; j < n; j++) a[i * n + j] -= (a[i * n + k] / a[k * n + k]) * a[k * n + j];
    sign *= Math.sign(a[k * n + k]);
  }
  return sign > 0;
}

/** `count` matrices, n × p with orthonormal columns, one after another. If `oriented`, they are rotations. */
export function frames(count: number, n: number, p: number, oriented: boolean): Batch {
  const scratch = zeros(p * p);
  return {
    coefficients(x, a) {
      const out = zeros(count * p * p);
      for (let k = 0; k < count; k++) symmetricProduct(n, p, x, a, k * n * p, out, k * p * p);
      return out;
    },
    project(x, a, v, normal) {
      for (let k = 0; k < count; k++) {
        if (v && normal) subtractProduct(n, p, a, v, k * n * p, normal, k * p * p);
        symmetricProduct(n, p, x, a, k * n * p, scratch, 0);
        subtractProduct(n, p, a, x, k * n * p, scratch, 0);
      }
      return a;
    },
    restore(a) {
      for (let at = 0; at < a.length; at += n * p) {
        const frame = a.subarray(at, at + n * p);
        if (!orthonormaliseNearby(frame, n) || (oriented && !isRotation(frame, n))) return false;
      }
      return true;
    },
  };
}
