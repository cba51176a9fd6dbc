import { addScaled, scale, zeros } from '../../linalg/vector.ts';
import type { Step } from './model.ts';

/** The relative residual at which CG may stop, far from a solution. Section 5.2 takes Pymanopt's default. */
const KAPPA = 0.1;

/**
 * Steihaug and Toint's truncated conjugate gradients on H[d] = −c (Section 5.2). Its first iterate is the Cauchy step,
 * and every later one lowers the model. It ends on the boundary if an iterate would leave the region, or the curvature
 * is not positive. Otherwise it ends at a residual of ‖c‖·min(‖c‖, κ), or after as many iterations as dimensions.
 */
export const truncatedCgStep: Step = ({ dimension, c, inner, apply, project = (v) => v }, radius) => {
  let d = zeros(c.length);
  let residual = c;
  let direction = scale(-1, c);
  let square = inner(c, c);
  if (square === 0) return d;
  const target = square * Math.min(square, KAPPA ** 2);

  for (let count = 0; count < dimension; count++) {
    const image = apply(direction);
    const curvature = inner(direction, image);
    const toBoundary = distanceToBoundary(inner(d, d), inner(d, direction), inner(direction, direction), radius);
    if (square >= toBoundary * curvature) return addScaled(d, toBoundary, direction);

    const stepLength = square / curvature;
    d = addScaled(d, stepLength, direction);
    // No iteration lowers the part off the tangent space. Once only that was left, CG would follow it to the boundary.
    residual = project(addScaled(residual, stepLength, image));
    const nextSquare = inner(residual, residual);
    if (nextSquare <= target) break;
    direction = addScaled(scale(-1, residual), nextSquare / square, direction);
    square = nextSquare;
  }
  return d;
};

/** The t ≥ 0 with ‖d + t·p‖ = radius, from the inner products of d and p, in the form that does not cancel. */
export function distanceToBoundary(dd: number, dp: number, pp: number, radius: number): number {
  const room = Math.max(0, radius * radius - dd);
  const root = Math.sqrt(dp * dp + pp * room);
  return dp > 0 ? room / (dp + root) : (root - dp) / pp;
}
