import { accumulate, addScaled, scale, toVector, zeros } from '../linalg/vector.ts';
import type { Step } from './model.ts';

/**
 * Steihaug and Toint's truncated conjugate gradients. It forms no matrix, and ends
 * - on the boundary, when an iterate would leave the region or the curvature is not positive;
 * - inside, when the residual is at most ‖c‖·min(‖c‖, 0.1), or after as many iterations as dimensions.
 */
export const truncatedCgStep: Step = ({ dimension, c, inner, apply }, radius) => {
  const d = zeros(c.length);
  const residual = toVector(c);
  let direction = scale(-1, c);
  let residualSquare = inner(c, c);
  const targetSquare = residualSquare * Math.min(residualSquare, 0.01);

  for (let k = 0; k < dimension && residualSquare > targetSquare; k++) {
    const image = apply(direction);
    const curvature = inner(direction, image);
    const toBoundary = distanceToBoundary(inner(d, d), inner(d, direction), inner(direction, direction), radius);
    if (residualSquare >= toBoundary * curvature) return accumulate(d, toBoundary, direction);

    const stepLength = residualSquare / curvature;
    accumulate(d, stepLength, direction);
    accumulate(residual, stepLength, image);
    const previousSquare = residualSquare;
    residualSquare = inner(residual, residual);
    direction = addScaled(scale(-1, residual), residualSquare / previousSquare, direction);
  }
  return d;
};

/** The t ≥ 0 with ‖d + t·p‖ = radius, in the form that does not cancel for ⟨d,p⟩ ≥ 0. */
function distanceToBoundary(dd: number, dp: number, pp: number, radius: number): number {
  const room = radius * radius - dd;
  return room > 0 ? room / (dp + Math.sqrt(dp * dp + pp * room)) : 0;
}
