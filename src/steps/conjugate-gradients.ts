import { accumulate, toVector, zeros, type Vector } from '../linalg/vector.ts';
import type { Model } from './model.ts';

export interface CgRule {
  /** Whether to stop after `count` iterations, given ⟨r,r⟩ or, with a preconditioner, ⟨r,M⁻¹r⟩. */
  done(residualSquare: number, count: number): boolean;
  /** r ↦ M⁻¹r */
  readonly precondition?: (residual: Vector) => Vector;
}

/**
 * Conjugate gradients on H[d] = −c from d = 0. It ends inside the region when the rule says so, and on the boundary
 * when an iterate would leave the region or the curvature is not positive.
 */
export function conjugateGradients(
  { c, inner, apply }: Pick<Model, 'c' | 'inner' | 'apply'>,
  radius: number,
  { done, precondition }: CgRule,
): { d: Vector; interior: boolean } {
  const d = zeros(c.length);
  const residual = toVector(c);
  const direction = zeros(c.length);
  const room = zeros(c.length);
  let previousSquare = Infinity;
  // Upper bounds on ‖d‖ and ‖direction‖. Far from the boundary they save three inner products in five.
  let reach = 0;
  let stride = 0;

  for (let count = 0; ; count++) {
    const descent = precondition?.(residual) ?? residual;
    const residualSquare = inner(residual, descent);
    if (!(residualSquare > 0) || done(residualSquare, count)) return { d, interior: true };
    const momentum = residualSquare / previousSquare;
    for (let i = 0; i < d.length; i++) direction[i] = momentum * direction[i] - descent[i];
    stride = momentum * stride + Math.sqrt(precondition ? inner(descent, descent) : residualSquare);

    const image = apply(direction, room);
    const curvature = inner(direction, image);
    const stepLength = residualSquare / curvature;
    if (!(curvature > 0 && reach + stepLength * stride < radius)) {
      const [dd, pp] = [inner(d, d), inner(direction, direction)];
      const toBoundary = distanceToBoundary(dd, inner(d, direction), pp, radius);
      if (residualSquare >= toBoundary * curvature) return { d: accumulate(d, toBoundary, direction), interior: false };
      [reach, stride] = [Math.sqrt(dd), Math.sqrt(pp)];
    }
    accumulate(d, stepLength, direction);
    accumulate(residual, stepLength, image);
    reach += stepLength * stride;
    previousSquare = residualSquare;
  }
}

/** The t ≥ 0 with ‖d + t·p‖ = radius, in the form that does not cancel. */
function distanceToBoundary(dd: number, dp: number, pp: number, radius: number): number {
  const room = Math.max(0, radius * radius - dd);
  const root = Math.sqrt(dp * dp + pp * room);
  return dp > 0 ? room / (dp + root) : (root - dp) / pp;
}
