// Which constraints are active, and which of those are degenerate. At an inexact point neither g nor y is ever zero.
import { maxAbs, norm, type Numbers } from '../../src/linalg/vector.ts';
import { once } from '../../src/once.ts';
import type { LocalProblem } from '../barrier/local-problem.ts';
import type { Form } from '../measure/form.ts';
import { DEPENDENT_ANGLE, MARGIN } from '../measure/tolerance.ts';
import { normalOf } from '../products/span.ts';
import { distancesInside, slopeOf, type Standard } from './first-order.ts';

export interface Active {
  readonly index: number;
  /** Its gradient is only rounding. */
  readonly vanishes: boolean;
  readonly distance: number;
  /** Its multiplier counts as zero. Never so for an equality, which holds on both sides whatever its multiplier. */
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

/** For a constraint's unit gradient n: ‖Hess L[n]‖, and how far the point's last digits may change grad L along n. */
function pullsOf(local: LocalProblem, { apply }: Form, standard: Standard): (index: number) => [number, number] {
  const probed = once(() => [local.probedLengths(apply), standard.rowChanges(apply)]);
  return (i) => {
    if (!local.hasRows) return [probed()[0][i] / slopeOf(local.g[i]), probed()[1][i] / slopeOf(local.g[i])];
    const pull = apply(normalOf(local, i));
    return [norm(pull), standard.change(pull)];
  };
}

/**
 * Near the central path y·g ≈ μ. A constraint with a positive multiplier then lies about μ away, and a degenerate one
 * about √μ, with a force y‖grad g‖ of about curvature times distance. `hessian` is Hess L, or 0 if that is not finite.
 */
export function findActiveSet(local: LocalProblem, y: Numbers, hessian: Form, accuracy: PointAccuracy): ActiveSet {
  const { tolerance, shift, imbalance, allowed, noise } = accuracy;
  const pullOf = pullsOf(local, hessian, accuracy);
  const borderline: number[] = [];
  const distances = distancesInside(local, accuracy);
  const active = local.g.flatMap((g, index): Active[] => {
    const slope = slopeOf(g);
    const vanishes = slope <= noise.slopes[index];
    if (local.isEquality(index)) return [{ index, vanishes, distance: 0, degenerate: false }];
    const distance = Math.max(0, distances[index]);
    if (distance > 0 && y[index] * g.value > allowed) return [];
    const mu = Math.min(Math.abs(y[index] * g.value), tolerance);
    const blur = (MARGIN * Math.min(imbalance, tolerance)) / accuracy.scale + 2 * accuracy.shiftAcross(index);
    const reach = Math.sqrt((MARGIN * mu) / accuracy.scale) + Math.min(blur, Math.sqrt(blur));
    if (!(distance <= reach)) {
      if (distance < BORDER * reach) borderline.push(index);
      return [];
    }
    const [curvature, change] = vanishes ? [0, 0] : pullOf(index);
    const slack = curvature * MARGIN * distance + change + 2 * imbalance;
    const force = vanishes ? y[index] : y[index] * slope;
    const nearSlack = force < BORDER * slack && force > (distance <= blur ? slack / BORDER : slack);
    const perhapsInactive = distance > blur && BORDER * force < curvature * distance;
    if (nearSlack || perhapsInactive) borderline.push(index);
    return [{ index, vanishes, distance, degenerate: force <= slack }];
  });
  const inexactness = MARGIN * (shift + maxAbs(active.map(({ distance }) => distance)));
  return { active, borderline, angle: Math.min(DEPENDENT_ANGLE.least + inexactness, DEPENDENT_ANGLE.most) };
}

/** Those of the constraints that have a gradient. */
export const indicesOf = (constraints: readonly Active[]): number[] =>
  constraints.filter(({ vanishes }) => !vanishes).map(({ index }) => index);
