import { exponential } from '../../../src/linalg/exponential.ts';
import { identity, multiply, sideBySide, timesTranspose } from '../../../src/linalg/matrix.ts';
import { concatenate, dot, EPSILON, norm, scale, subtract, type Vector } from '../../../src/linalg/vector.ts';
import { moreSorensen, normalised, shiftedInverse, stationarityError, type UnitBallSolver } from './more-sorensen.ts';
import { noise } from './noise.ts';

const MAX_SQUARINGS = 50;
const RESIDUAL_TOLERANCE = 1e-12;

/** By squaring exp(M), where that eigenvalue dominates. Unlike ml-matrix's QR iteration, this always ends. */
function rightmostEigenvector(M: Vector, size: number): Vector {
  let power = normalised(exponential(M, size));
  for (let k = 0, change = 1; k < MAX_SQUARINGS && change > 8 * EPSILON; k++) {
    const square = normalised(multiply(power, power, size));
    change = norm(subtract(square, power));
    power = square;
  }
  return multiply(power, noise(M, size), size);
}

/**
 * Adachi, Iwata, Nakatsukasa and Takeda's method. On the boundary, ν is the rightmost eigenvalue of the pencil
 * [−I H; H −ccᵀ] + ν[0 I; I 0], and d is parallel to the upper half of its eigenvector. Near the hard case that
 * eigenvalue is defective and half its digits are lost, so a step that is not optimal is left to Moré and Sorensen.
 */
export const adachi: UnitBallSolver = (H, c) => {
  const n = c.length;
  const newton = shiftedInverse(H, n, 0)?.(scale(-1, c));
  if (newton && norm(newton) <= 1) return newton;

  // The pencil times its second matrix, which is its own inverse, and with the upper half scaled by 1/‖c‖.
  const direction = normalised(c);
  const M = concatenate([
    sideBySide(scale(-1, H), timesTranspose(c, direction, 1), n),
    sideBySide(scale(norm(c), identity(n)), scale(-1, H), n),
  ]);
  const eigenvector = rightmostEigenvector(M, 2 * n);
  const d = scale(-Math.sign(dot(c, eigenvector.subarray(n))), normalised(eigenvector.subarray(0, n)));
  const shift = Math.max(0, -dot(c, d) - dot(d, multiply(H, d, n)));
  const optimal =
    norm(d) > 0 &&
    stationarityError(H, c, shift, d) <= RESIDUAL_TOLERANCE * (norm(c) + shift) &&
    shiftedInverse(H, n, shift) !== undefined;
  return optimal ? d : moreSorensen(H, c);
};
