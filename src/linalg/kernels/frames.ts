// `count` matrices of n × p, one after another, that have or should have orthonormal columns.
import { room, type double, type Doubles, type int } from './machine.ts';
import { addProductAt, stripFor } from './products.ts';

/** @inline A += X·S for the frames at `at`. */
// prettier-ignore
function addTimes(a: Doubles, x: Doubles, at: int, s: Doubles, sAt: int, n: int, p: int, strip: Doubles): void {
  addProductAt(a, at, p, 1, x, at, p, 1, s, sAt, p, 1, n, p, p, strip);
}

/** @inline Entry (i, j) of XᵀA, for 3 × 3 frames. */
function meeting(x: Doubles, i: int, a: Doubles, j: int): double {
  return x[i] * a[j] + x[i + 3] * a[j + 3] + x[i + 6] * a[j + 6];
}

/** @inline S ← −sym(XᵀA) for the frames at `at`. X times this cancels the normal part of A. */
// prettier-ignore
function correction(s: Doubles, sAt: int, x: Doubles, a: Doubles, at: int, n: int, p: int, strip: Doubles): void {
  if (n === 3 && p === 3) {
    s[sAt] = -meeting(x, at, a, at);
    s[sAt + 4] = -meeting(x, at + 1, a, at + 1);
    s[sAt + 8] = -meeting(x, at + 2, a, at + 2);
    s[sAt + 1] = s[sAt + 3] = -(meeting(x, at, a, at + 1) + meeting(x, at + 1, a, at)) / 2;
    s[sAt + 2] = s[sAt + 6] = -(meeting(x, at, a, at + 2) + meeting(x, at + 2, a, at)) / 2;
    s[sAt + 5] = s[sAt + 7] = -(meeting(x, at + 1, a, at + 2) + meeting(x, at + 2, a, at + 1)) / 2;
  } else {
    for (let k = 0; k < p * p; k++) s[sAt + k] = 0;
    addProductAt(s, sAt, p, 1, x, at, 1, p, a, at, p, 1, p, n, p, strip);
    for (let i = 0; i < p; i++)
      for (let j = 0; j <= i; j++)
        s[sAt + i * p + j] = s[sAt + j * p + i] = -(s[sAt + i * p + j] + s[sAt + j * p + i]) / 2;
  }
}

export function corrections(out: Doubles, x: Doubles, a: Doubles, count: int, n: int, p: int): void {
  for (let k = 0, strip = stripFor(n); k < count; k++) correction(out, k * p * p, x, a, k * n * p, n, p, strip);
}

/** For each frame: A ← A + V·pull, if `pulled`, and then A ← A − X·sym(XᵀA). */
// prettier-ignore
export function projectFrames(
  a: Doubles, x: Doubles, v: Doubles, pull: Doubles, pulled: boolean, count: int, n: int, p: int,
): void {
  for (let k = 0, s = room(p * p), strip = stripFor(n); k < count; k++) {
    if (pulled) addTimes(a, v, k * n * p, pull, k * p * p, n, p, strip);
    correction(s, 0, x, a, k * n * p, n, p, strip);
    addTimes(a, x, k * n * p, s, 0, n, p, strip);
  }
}

/** Enough for singular values within a factor of about 10 of each other. */
const MAX_STEPS = 12;

/**
 * Replaces each frame by its polar factor, by the Newton-Schulz iteration Y ← Y + Y·(I − YᵀY)/2 (Higham, Functions of
 * Matrices, section 8.3), which is several times cheaper than an SVD. False, with A spoilt, if one is ill conditioned.
 */
export function orthonormaliseFrames(a: Doubles, count: int, n: int, p: int): boolean {
  const before = room(count * n * p),
    s = room(p * p),
    strip = stripFor(n);
  for (let at = 0; at < count * n * p; at += n * p) {
    for (let step = 0; ; step++) {
      if (step === MAX_STEPS) return false;
      correction(s, 0, a, a, at, n, p, strip);
      let square: double = 0,
        defect: double = 0;
      for (let k = 0; k < p * p; k++) square += s[k] * s[k];
      for (let k = 0; k < p * p; k += p + 1) s[k] += 1;
      for (let k = 0; k < p * p; k++) defect += (s[k] /= 2) * s[k];
      if (step === 0 && !(defect < 0.1)) {
        // It converges to the polar factor if no singular value is above √3.
        for (let k = at, unit = Math.sqrt(Math.sqrt(square) / 2); k < at + n * p; k++) a[k] /= unit;
        continue;
      }
      for (let k = at; k < at + n * p; k++) before[k] = a[k];
      addTimes(a, before, at, s, 0, n, p, strip);
      // The step has squared the defect.
      if (defect < Number.EPSILON / 16) break;
    }
  }
  return true;
}

/** Whether each of these orthogonal matrices has determinant 1, by Gaussian elimination. */
export function areRotations(orthogonal: Doubles, count: int, n: int): boolean {
  for (let frame = 0, a = room(n * n); frame < count; frame++) {
    for (let k = 0; k < n * n; k++) a[k] = orthogonal[frame * n * n + k];
    let sign: double = 1;
    for (let k = 0; k < n; k++) {
      let pivot = k;
      for (let i = k + 1; i < n; i++) if (Math.abs(a[i * n + k]) > Math.abs(a[pivot * n + k])) pivot = i;
      // Adding the pivot's row, unlike exchanging it, keeps the determinant.
      const side: double = pivot === k ? 0 : a[k * n + k] * a[pivot * n + k] < 0 ? -1 : 1;
      for (let j = k; j < n; j++) a[k * n + j] += side * a[pivot * n + j];
      for (let i = k + 1; i < n; i++)
        for (let j = k + 1; j < n; j++) a[i * n + j] -= (a[i * n + k] / a[k * n + k]) * a[k * n + j];
      sign *= Math.sign(a[k * n + k]);
    }
    if (!(sign > 0)) return false;
  }
  return true;
}
