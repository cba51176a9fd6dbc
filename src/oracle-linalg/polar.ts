import { identity, multiply, transposeTimes } from '../linalg/matrix.ts';
import { accumulate, EPSILON, norm, zeros, type Vector } from '../linalg/vector.ts';
import { orientation } from './decompositions.ts';

/** A step squares ‖I − QᵀQ‖, so from below 1/2 it reaches rounding within this many. */
const STEPS = 7;

/**
 * The polar factors of `count` nearly orthonormal matrices, one after another, by Björck and Bowie's iteration (1971).
 * Undefined if one is far from orthonormal, or if they must be `oriented` and one is a reflection.
 */
export function nearestFrames(a: Vector, count: number, rows: number, oriented = false): Vector | undefined {
  const [frames, size] = [zeros(a.length), a.length / count];
  const unit = identity(size / rows);
  for (let at = 0; at < a.length; at += size) {
    let q = a.subarray(at, at + size);
    for (let step = 0, error = Infinity; step < STEPS && error ** 2 > EPSILON / 4; step++) {
      const excess = accumulate(transposeTimes(q, q, rows), -1, unit);
      error = norm(excess);
      if (!(error < 0.5)) return undefined;
      q = accumulate(multiply(q, excess, size / rows), -2, q);
      for (let k = 0; k < size; k++) q[k] /= -2;
    }
    if (oriented && orientation(q, rows) < 0) return undefined;
    frames.set(q, at);
  }
  return frames;
}
