// Which constraints are active, and which of those are degenerate. At an inexact point neither g nor y is ever zero.
import { multiply } from '../../src/linalg/matrix.ts';
import { orthonormalise } from '../../src/linalg/orthonormalise.ts';
import { maxAbs, norm, scale, zeros, type Numbers, type Vector } from '../../src/linalg/vector.ts';
import type { LocalProblem } from '../barrier/local-problem.ts';
import { DEPENDENT_ANGLE, MARGIN } from '../measure/tolerance.ts';
import { distancesInside, slopeOf, type Standard } from './first-order.ts';

export interface Active {
  readonly index: number;
  /** The unit gradient, or zero where the gradient vanishes. */
  readonly normal: Vector;
  readonly distance: number;
  /** Its multiplier counts as zero. */
  readonly degenerate: boolean;
}

export interface ActiveSet {
  readonly active: readonly Active[];
  /** Constraints that lie within a factor of three of being classed differently. */
  readonly borderline: readonly number[];
  /** Below this angle, gradients count as dependent. */
  readonly angle: number;
}

export interface PointAccuracy extends Standard {
  /** ‖grad L‖ or the tolerance, whichever is less, plus its rounding error. */
  readonly imbalance: number;
  /** The most that a KKT point's residual could be. A constraint whose y·g alone is more has not been reached. */
  readonly allowed: number;
}

const BORDER = 3;

/**
 * Near the central path y·g ≈ μ. A constraint with a positive multiplier then lies about μ away, and a degenerate one
 * about √μ, with a force y‖grad g‖ of about curvature times distance. `hessian` is Hess L, or 0 if that is not finite.
 */
export function findActiveSet(local: LocalProblem, y: Numbers, hessian: Vector, accuracy: PointAccuracy): ActiveSet {
  const { tolerance, shift, imbalance, allowed, noise } = accuracy;
  const { dimension } = local.frame;
  const borderline: number[] = [];
  const distances = distancesInside(local, accuracy);
  const active = local.g.flatMap((g, index): Active[] => {
    const distance = Math.max(0, distances[index]);
    if (distance > 0 && y[index] * g.value > allowed) return [];
    const mu = Math.min(Math.abs(y[index] * g.value), tolerance);
    const blur = (MARGIN * Math.min(imbalance, tolerance)) / accuracy.scale + 2 * shift;
    const reach = Math.sqrt((MARGIN * mu) / accuracy.scale) + Math.min(blur, Math.sqrt(blur));
    if (!(distance <= reach)) {
      if (distance < BORDER * reach) borderline.push(index);
      return [];
    }
    const slope = slopeOf(g);
    const vanishes = slope <= noise.slopes[index];
    const normal = vanishes ? zeros(dimension) : scale(1 / slope, g.gradient.value);
    const pull = multiply(hessian, normal, dimension);
    const curvature = norm(pull);
    const slack = curvature * MARGIN * distance + accuracy.change(pull) + 2 * imbalance;
    const force = vanishes ? y[index] : y[index] * slope;
    const nearSlack = force < BORDER * slack && force > (distance <= blur ? slack / BORDER : slack);
    const perhapsInactive = distance > blur && BORDER * force < curvature * distance;
    if (nearSlack || perhapsInactive) borderline.push(index);
    return [{ index, normal, distance, degenerate: force <= slack }];
  });
  const inexactness = MARGIN * (shift + maxAbs(active.map(({ distance }) => distance)));
  return { active, borderline, angle: Math.min(DEPENDENT_ANGLE.least + inexactness, DEPENDENT_ANGLE.most) };
}

/** An orthonormal basis of the span of the constraints' gradients. */
export const spanOf = (constraints: readonly Active[], angle: number): Vector[] =>
  orthonormalise(
    constraints.map(({ normal }) => normal),
    { negligible: angle },
  );
