// The method's truncated CG again, with a preconditioner, a stopping rule of the caller's, and no allocation in its loop.
import { accumulate, addScaled, copyInto, mix, toVector, withWorkVectors, type Vector } from '../linalg/vector.ts';
import { distanceToBoundary } from '../riptrm/steps/truncated-cg.ts';

/** A linear map that may write its result to `into`, which is not v. */
export type Operator = (v: Vector, into?: Vector) => Vector;

export interface Quadratic {
  readonly c: Vector;
  inner(u: Vector, v: Vector): number;
  readonly apply: Operator;
  /** It may overwrite v. */
  project?(v: Vector): Vector;
}

export interface CgRule {
  /** Whether to stop after `count` iterations, given ⟨r,r⟩ or, with a preconditioner, ⟨r,M⁻¹r⟩. */
  done(residualSquare: number, count: number): boolean;
  /** r ↦ M⁻¹r */
  readonly precondition?: Operator;
}

export interface CgEnd {
  readonly d: Vector;
  /** False if an iterate would have left the region, or the curvature was not positive. */
  readonly interior: boolean;
}

export const conjugateGradients = (model: Quadratic, radius: number, rule: CgRule): CgEnd =>
  withWorkVectors(4, model.c.length, (vectors) => followPath(model, radius, rule, vectors));

function followPath(
  { c, inner, apply, project }: Quadratic,
  radius: number,
  { done, precondition }: CgRule,
  [d, residual, direction, room]: Vector[],
): CgEnd {
  copyInto(residual, c);
  let previousSquare = Infinity;
  // Upper bounds on ‖d‖ and ‖direction‖. Far from the boundary they save three inner products in five.
  let reach = 0;
  let stride = 0;

  for (let count = 0; ; count++) {
    const descent = precondition?.(residual, room) ?? residual;
    const residualSquare = inner(residual, descent);
    if (done(residualSquare, count) || !(residualSquare > 0)) return { d: toVector(d), interior: true };
    const momentum = residualSquare / previousSquare;
    mix(momentum, direction, -1, descent);
    stride = momentum * stride + Math.sqrt(precondition ? inner(descent, descent) : residualSquare);

    const image = apply(direction, room);
    const curvature = inner(direction, image);
    const stepLength = residualSquare / curvature;
    if (!(curvature > 0 && reach + stepLength * stride < radius)) {
      const [dd, dp, pp] = [inner(d, d), inner(d, direction), inner(direction, direction)];
      const toBoundary = distanceToBoundary(dd, dp, pp, radius);
      if (residualSquare >= toBoundary * curvature) return { d: addScaled(d, toBoundary, direction), interior: false };
      [reach, stride] = [Math.sqrt(dd), Math.sqrt(pp)];
    }
    accumulate(d, stepLength, direction);
    accumulate(residual, stepLength, image);
    if (project) copyInto(residual, project(residual));
    reach += stepLength * stride;
    previousSquare = residualSquare;
  }
}
