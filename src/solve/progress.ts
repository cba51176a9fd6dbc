// How far an iterate is from a KKT point, in the user's units and beside the objective's own scale.
import { hessianAt } from '../large/model.ts';
import { probeOf } from '../large/preconditioner.ts';
import { entrywise, mapVector, norm, quotients, type Vector } from '../linalg/vector.ts';
import { length } from '../manifolds/manifold.ts';
import { lagrangianEgrad, lagrangianHessian, type Iterate } from '../riptrm/iterate.ts';

/**
 * By default the residual must also be within this share of the objective's scale, so that a small objective is solved
 * as well as any other. It is a tenth of the default tolerance, which so decides alone on most problems of ordinary scale.
 */
export const RELATIVE_TOLERANCE = 1e-9;
/**
 * The gap y·g is an error in the objective, so it is held to the objective's slope, which a stiff coordinate does not
 * inflate. At an interior minimum that vanishes, and this share of the scale stands in: 1e-13 in all, a few hundred ε.
 */
const LEAST_SLOPE = 1e-4;

/** By how much the objective changes over a step of one unit, in units that are multiplied by any `factors`. */
export function scaleAt(iterate: Iterate, factors?: Vector): { slope: number; scale: number } {
  const { manifold, space, values, y } = iterate;
  const times = (v: Vector): Vector => (factors ? entrywise(factors, v) : v);
  const probe = space.project(probeOf(manifold));
  const hessian = y.length === 0 ? hessianAt(iterate).apply : lagrangianHessian(iterate, y);
  const curvature = length(space, times(hessian(times(probe)))) / length(space, probe);
  // The normal part counts too, since the projection's rounding is proportional to it.
  const egrad = values.objectiveGradient();
  const slope = length(space, times(space.lower ? space.gradient(egrad) : egrad));
  return { slope, scale: slope + (curvature || 0) };
}

export interface Residuals {
  /** The KKT residual in the user's units. */
  readonly residual: number;
  /** ‖grad L‖ and ‖y∘g‖ in the run's units, where both have the objective's. */
  readonly gradient: number;
  readonly gap: number;
}

export function residualsAt(iterate: Iterate, units: Vector): Residuals {
  const { space, y, values } = iterate;
  const gradient = space.gradient(lagrangianEgrad(iterate, y));
  const gap = norm(entrywise(y, values.constraints));
  const outside = norm(mapVector(values.constraints, (g) => Math.min(0, g)));
  const residual = Math.hypot(length(space, quotients(gradient, units)), gap, outside, space.violation());
  return { residual, gradient: length(space, gradient), gap };
}

export interface Progress extends Residuals {
  readonly scale: number;
  /** The gradient and the gap that are negligible for that scale. */
  readonly negligible: { readonly gradient: number; readonly gap: number };
}

/** @param firstScale At a minimum as flat as that of x⁴ the scale itself vanishes, so it keeps a share of this. */
export function progressAt(iterate: Iterate, units: Vector, firstScale = 0): Progress {
  const own = scaleAt(iterate);
  const scale = Math.max(own.scale, RELATIVE_TOLERANCE * firstScale);
  const gap = RELATIVE_TOLERANCE * Math.max(own.slope, LEAST_SLOPE * scale);
  return { ...residualsAt(iterate, units), scale, negligible: { gradient: RELATIVE_TOLERANCE * scale, gap } };
}
