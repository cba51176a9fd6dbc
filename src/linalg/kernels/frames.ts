// `count` matrices of n × p, one after another, that have or should have orthonormal columns.
import { room, type double, type Doubles, type int } from './machine.ts';
import { addProductAt, stripFor } from './products.ts';

/** @inline A += X·S for the frames at `at`. */
// prettier-ignore
function addTimes(a: Doubles, x: Doubles, at: int, s: Doubles, sAt: int, n: int, p: int, strip: Doubles): void {
  addProductAt(a, at, p, 1, x, at, p, 1, s, sAt, p, 1, n, p, p, strip);
}

/** @inline S ← −sym(XᵀA) for the frames at `at`. X times this cancels the normal part of A. */
// prettier-ignore
function correction(s: Doubles, sAt: int, x: Doubles, a: Doubles, at: int, n: int, p: int, strip: Doubles): void {
  for (let k = 0; k < p * p; k++) s[sAt + k] = 0;
  addProductAt(s, sAt, p, 1, x, at, 1, p, a, at, p, 1, p, n, p, strip);
  for (let i = 0; i < p; i++)
    for (let j = 0; j <= i; j++) s[sAt + i * p + j] = s[sAt + j * p + i] = -(s[sAt + i * p + j] + s[sAt + j * p + i]) / 2;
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
