// The polar factor of a well-conditioned matrix from products alone, by the Newton-Schulz iteration
// Y ← Y + Y·(I − YᵀY)/2 (Higham, Functions of Matrices, section 8.3). It is several times cheaper than an SVD.
import { polarFactor } from './decompositions.ts';
import { multiply, transposeTimes } from './matrix.ts';
import { dot, EPSILON, norm, toVector, type Vector } from './vector.ts';

/** Enough for singular values within a factor of about 10 of each other. */
const MAX_STEPS = 12;

/** Replaces A by the nearest matrix with orthonormal columns. False, with A spoilt, if A is too badly conditioned. */
export function orthonormaliseNearby(a: Vector, rows: number): boolean {
  const columns = a.length / rows;
  for (let step = 0; step < MAX_STEPS; step++) {
    const correction = transposeTimes(a, a, rows);
    const size = step === 0 ? norm(correction) : 1;
    for (let k = 0; k < correction.length; k++) correction[k] = (Number(k % (columns + 1) === 0) - correction[k]) / 2;
    const defect = dot(correction, correction);
    if (step === 0 && !(defect < 0.1)) {
      // It converges to the polar factor if no singular value is above √3.
      for (let k = 0; k < a.length; k++) a[k] /= Math.sqrt(size / 2);
      continue;
    }
    multiply(toVector(a), correction, columns, a);
    // The step has squared the defect.
    if (defect < EPSILON / 16) return true;
  }
  return false;
}

/** Below this many entries an SVD costs next to nothing. */
const FEW_ENTRIES = 64;

/** `polarFactor`, sooner for a large matrix that is not far from orthonormal. */
export function nearestFrame(a: Vector, rows: number): Vector {
  const frame = toVector(a);
  return a.length >= FEW_ENTRIES && orthonormaliseNearby(frame, rows) ? frame : polarFactor(a, rows);
}
