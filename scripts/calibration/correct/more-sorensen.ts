import { identity, multiply } from '../../../src/linalg/matrix.ts';
import { add, addScaled, dot, EPSILON, norm, scale, toVector, zeros, type Vector } from '../../../src/linalg/vector.ts';
import { noise } from './noise.ts';

/** The global minimiser of c·d + ½ d·Hd over ‖d‖ ≤ 1, where ‖H‖ + ‖c‖ = 1 in the Frobenius norm. */
export type UnitBallSolver = (H: Vector, c: Vector) => Vector;

/** b ↦ (H + νI)⁻¹b by Cholesky's factorisation; undefined unless that matrix is positive definite. */
export function shiftedInverse(H: Vector, n: number, shift: number): ((b: Vector) => Vector) | undefined {
  const factor = addScaled(H, shift, identity(n));
  const row = (i: number, length: number): Vector => factor.subarray(i * n, i * n + length);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      const rest = factor[i * n + j] - dot(row(i, j), row(j, j));
      if (i === j && !(rest > 0)) return undefined;
      factor[i * n + j] = i === j ? Math.sqrt(rest) : rest / factor[j * n + j];
    }
  }
  return (b) => {
    const x = toVector(b);
    for (let i = 0; i < n; i++) x[i] = (x[i] - dot(row(i, i), x)) / factor[i * n + i];
    for (let i = n - 1; i >= 0; i--) {
      for (let k = i + 1; k < n; k++) x[i] -= factor[k * n + i] * x[k];
      x[i] /= factor[i * n + i];
    }
    return x;
  };
}

/** ‖(H + νI)d + c‖ */
export const stationarityError = (H: Vector, c: Vector, shift: number, d: Vector): number =>
  norm(add(addScaled(multiply(H, d, d.length), shift, d), c));

export const normalised = (a: Vector): Vector => scale(1 / norm(a), a);

/** From d inside the ball to its boundary along ±z, by the shorter way. */
function toBoundary(d: Vector, z: Vector): Vector {
  const [along, room] = [dot(d, z), Math.max(0, 1 - dot(d, d))];
  return addScaled(d, room / (along + (along < 0 ? -1 : 1) * Math.sqrt(along * along + room)), z);
}

/**
 * Moré and Sorensen (1983): Newton's method on 1/‖d(ν)‖ = 1, kept in a bracket, with one Cholesky factorisation
 * for each ν. If the bracket closes first, the case is hard, and inverse iteration supplies the missing direction.
 */
export const moreSorensen: UnitBallSolver = (H, c) => {
  const n = c.length;
  let [low, high, shift] = [0, 2, 0];
  let inside = { d: zeros(n), solve: (b: Vector) => b };
  while (high - low > 2 * EPSILON * Math.max(1, high)) {
    const solve = shiftedInverse(H, n, shift);
    let newton = NaN;
    if (solve) {
      const d = solve(scale(-1, c));
      const length = norm(d);
      if (shift === 0 && length <= 1) return d;
      if (Math.abs(length - 1) <= 16 * EPSILON) return normalised(d);
      if (length < 1) [high, inside] = [shift, { d, solve }];
      newton = shift + (dot(d, d) / dot(d, solve(d))) * (length - 1);
    }
    if (high !== shift) low = shift;
    // A step of at least ε lets the bracket close from both sides.
    shift =
      newton > low && newton < high ? Math.min(Math.max(newton, low + EPSILON), high - EPSILON) : (low + high) / 2;
  }

  const { d, solve } = inside;
  if (low === 0) return d;
  const inverseIteration = (z: Vector): Vector => normalised(solve(z));
  const hard = toBoundary(d, inverseIteration(inverseIteration(inverseIteration(noise(c, n)))));
  const steep = toBoundary(d, inverseIteration(d));
  return stationarityError(H, c, high, steep) < stationarityError(H, c, high, hard) ? steep : hard;
};
