import { constraintsHessian } from '../../src/functions/constraints-hessian.ts';
import { termSizesAt } from '../../src/functions/shake.ts';
import { valuesIn } from '../../src/functions/values.ts';
import { concatenate, norm, unitVector, zeros, type Vector } from '../../src/linalg/vector.ts';
import { arbitraryVector } from '../../src/oracle-linalg/arbitrary.ts';
import type { TermSizes } from '../../src/riptrm/problem.ts';
import type { Estimate } from '../measure/estimate.ts';
import type { Tolerance } from '../measure/tolerance.ts';
import type { Derivatives } from './derivatives.ts';
import { probedRowLengths } from './linear.ts';

/**
 * f or one g_i at a point, with first-order bounds on how far a correct subject's value and gradient may lie from ours.
 * Each has three parts: the subject's own relative error; rounding, which in a sum is proportional to the sizes of its
 * terms (Higham, Accuracy and Stability of Numerical Algorithms, chapter 4); and the next derivative times the
 * uncertainty of x.
 */
export interface LocalFunction extends Estimate {
  /** ‖egrad‖ */
  readonly steepness: number;
  /** The length of the Riemannian gradient. */
  readonly slope: Estimate;
  /** A bound on the terms of its Riemannian Hessian. */
  readonly hessianSize: number;
}

/**
 * For functions that do not report their term sizes, these are measured, and a Hessian product along an arbitrary
 * direction gives the curvature. Where the gradients are not written out, all the constraints share one.
 */
function measureTermSizes(
  { problem, values, frame: { x }, rows }: Derivatives,
  slopes: readonly number[],
): TermSizes[] {
  const [count, v, sizesOf] = [values.constraints.length, arbitraryVector(x.length, 0), termSizesAt(problem, x)];
  const ofConstraints = (y: Vector): number => norm(constraintsHessian(values, y)(v));
  const shared = rows ? undefined : ofConstraints(arbitraryVector(count, 0));
  const ofValues = sizesOf(valuesIn);
  const ofSlopes = concatenate([
    [norm(sizesOf((each) => each.objectiveGradient()))],
    sizesOf((each) => each.jacobian(v)),
  ]);
  return slopes.map((slope, j) => {
    const bend =
      j === 0 ? norm(values.lagrangianHessian(zeros(count))(v)) : (shared ?? ofConstraints(unitVector(count, j - 1)));
    return { hessian: 2 * bend, gradient: slope + ofSlopes[j], value: ofValues[j] };
  });
}

/** f, and then each g_i. `uncertainty` is that of x, as a share of it. */
export function localFunctions(at: Derivatives, tolerance: Tolerance, uncertainty: number): LocalFunction[] {
  const [{ values, frame, rows }, { relative, rounding }] = [at, tolerance];
  const { x, geometry, stretch, bend } = frame;
  // An error in x also tilts the tangent space, which turns a gradient.
  const [shift, tilt] = [uncertainty * norm(x), uncertainty * frame.conditioning * geometry.imbalance(x)];
  const isFlat = geometry.factors.every(({ facts }) => !facts.tangency && !facts.metric);
  const euclidean =
    rows?.map(({ egrad }) => norm(egrad)) ??
    (isFlat ? at.slopes() : probedRowLengths((v) => values.jacobian(v), x.length));
  const steepnesses = [norm(values.objectiveGradient()), ...euclidean];
  const sizes = values.termSizes?.() ?? measureTermSizes(at, steepnesses);
  return [values.objective, ...values.constraints].map((value, j) => {
    const [steepness, terms] = [steepnesses[j], sizes[j]];
    const egradError = (relative + tilt) * steepness + rounding * terms.gradient + shift * terms.hessian;
    return {
      value,
      error: relative * Math.abs(value) + rounding * terms.value + shift * steepness,
      steepness,
      // Coordinate k is egrad·eₖ, and no eₖ is longer than `stretch`.
      slope: { value: j === 0 ? norm(at.gradient) : at.slopes()[j - 1], error: stretch * egradError },
      // ⟨Hess[e], e⟩ = ehess[e]·e + egrad·turn(e, e), and a unit geodesic accelerates by about stretch·bend.
      hessianSize: stretch * (stretch * terms.hessian + terms.gradient * bend),
    };
  });
}
