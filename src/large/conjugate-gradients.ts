import { accumulate, addScaled, copyInto, mix, toVector, withWorkVectors, type Vector } from '../linalg/vector.ts';
import type { Model } from '../riptrm/steps/model.ts';

export interface CgRule {
  /** Whether to stop after `count` iterations, given ⟨r,r⟩ or, with a preconditioner, ⟨r,M⁻¹r⟩. */
  done(residualSquare: number, count: number): boolean;
  /** r ↦ M⁻¹r. It may be written to `into`. */
  readonly precondition?: (residual: Vector, into?: Vector) => Vector;
}

const FEW_PRODUCTS = 8;

type Quadratic = Pick<Model, 'c' | 'inner' | 'apply' | 'project'>;

export interface CgEnd {
  readonly d: Vector;
  readonly interior: boolean;
  /** −m(d), from the recurrences. */
  readonly decrease: number;
}

/**
 * Conjugate gradients on H[d] = −c from d = 0. It ends inside the region when the rule says so, and on the boundary
 * when an iterate would leave the region or the curvature is not positive.
 */
export const conjugateGradients = (model: Quadratic, radius: number, rule: CgRule): CgEnd =>
  conjugateGradientsWithin(model, [radius], rule).get(radius) as CgEnd;

/**
 * The same for several ascending radii, at the cost of the largest: the path does not depend on the radius.
 * A smaller radius that the path leaves within a few products is not worth a vector, and has no entry.
 */
export const conjugateGradientsWithin = (
  model: Quadratic,
  radii: readonly number[],
  rule: CgRule,
): Map<number, CgEnd> => withWorkVectors(4, model.c.length, (vectors) => followPath(model, radii, rule, vectors));

function followPath(
  { c, inner, apply, project }: Quadratic,
  radii: readonly number[],
  { done, precondition }: CgRule,
  [d, residual, direction, room]: Vector[],
): Map<number, CgEnd> {
  const [ends, ahead] = [new Map<number, CgEnd>(), [...radii]];
  copyInto(residual, c);
  let previousSquare = Infinity;
  // Upper bounds on ‖d‖ and ‖direction‖. Far from the boundary they save three inner products in five.
  let reach = 0;
  let stride = 0;
  let decrease = 0;

  for (let count = 0; ; count++) {
    const descent = precondition?.(residual, room) ?? residual;
    const residualSquare = inner(residual, descent);
    if (done(residualSquare, count) || !(residualSquare > 0)) {
      const inside = { d: toVector(d), interior: true, decrease };
      return ahead.reduce((all, radius) => all.set(radius, inside), ends);
    }
    const momentum = residualSquare / previousSquare;
    mix(momentum, direction, -1, descent);
    stride = momentum * stride + Math.sqrt(precondition ? inner(descent, descent) : residualSquare);

    const image = apply(direction, room);
    const curvature = inner(direction, image);
    const stepLength = residualSquare / curvature;
    if (!(curvature > 0 && reach + stepLength * stride < ahead[0])) {
      const [dd, dp, pp] = [inner(d, d), inner(d, direction), inner(direction, direction)];
      for (; ahead.length > 0; ahead.shift()) {
        const toBoundary = distanceToBoundary(dd, dp, pp, ahead[0]);
        if (!(residualSquare >= toBoundary * curvature)) break;
        if (ahead.length > 1 && count < FEW_PRODUCTS) continue;
        const gain = toBoundary * (residualSquare - (toBoundary * curvature) / 2);
        ends.set(ahead[0], { d: addScaled(d, toBoundary, direction), interior: false, decrease: decrease + gain });
      }
      if (ahead.length === 0) return ends;
      [reach, stride] = [Math.sqrt(dd), Math.sqrt(pp)];
    }
    accumulate(d, stepLength, direction);
    accumulate(residual, stepLength, image);
    // No iteration lowers the part off the space. Once that was all that is left, CG would follow it to the boundary.
    if (project) copyInto(residual, project(residual));
    decrease += (stepLength * residualSquare) / 2;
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
