import { add, addScaled, norm, subtract, type Numbers } from '../../src/linalg/vector.ts';
import { halvings, judgeOrder } from '../measure/rate.ts';
import {
  BLIND_SHARE,
  FIRST_ORDER_BEND,
  RETRACTION_BEND,
  toleranceFor,
  type Accuracy,
  type Tolerance,
} from '../measure/tolerance.ts';
import { measure, sizeOr, skipped, type Verdict } from '../measure/verdict.ts';
import type { Frame } from './frame.ts';
import { judgeOnManifold, pointScale } from './points.ts';
import { allowanceAt } from './tangents.ts';

/** The subject's R_x(tv) at each step size. */
export type Curve = readonly { readonly t: number; readonly point: number[] }[];

/** The last of so many halvings is 1e-4 of the reach, whose cube is below the default accuracy. */
const STEP_SIZES = 12;
const NOT_SHORT = skipped('the step is not short');

/** Step sizes along v for a rate, starting where the step is a quarter of `reach`. */
export const stepSizes = (frame: Frame, v: Numbers, reach = frame.reach): number[] =>
  halvings(reach / (4 * frame.length(v)), STEP_SIZES);

export function judgeRetractsOntoManifold(frame: Frame, v: Numbers, z: Numbers, accuracy: Accuracy): Verdict {
  // Orthonormalising x + v through its Gram matrix magnifies rounding by ‖v‖².
  const conditioning = frame.conditioning * (1 + (frame.length(v) / frame.reach) ** 2);
  return judgeOnManifold('R_x(v)', frame.geometry, z, toleranceFor(accuracy, z.length, conditioning).relative);
}

/** A short step lands within a multiple of ‖v‖² of x + v, and the zero step on x. The tolerance is that of x and z. */
export function judgeShortStep(frame: Frame, v: Numbers, z: Numbers, { relative, rounding }: Tolerance): Verdict {
  const share = frame.length(v) / frame.reach;
  if (RETRACTION_BEND * share >= 1) return NOT_SHORT;
  const straight = add(frame.x, v);
  const bend = RETRACTION_BEND * frame.stretch * frame.reach * share ** 2;
  const size = pointScale(frame.x, z) + norm(v);
  const isLost = norm(v) < (3 * rounding * size) / BLIND_SHARE;
  // The bend is part of the claim. What is left of the step beyond it is what shows a retraction that stands still.
  const scale = (isLost ? size : sizeOr(norm(v), size)) - bend;
  const allowance = { allowed: relative * size + 2 * norm(frame.normalPart(v)), scale, terms: size };
  const [what, excess] = ['R_x(v), which is x + v up to terms in ‖v‖²', frame.geometry.separation(straight, z) - bend];
  const verdict = measure(what, excess, allowance, () => [[...straight], [...z]]);
  return verdict.outcome !== 'fail' && 2 * bend > norm(v) ? NOT_SHORT : verdict;
}

/** That of a second-order retraction is within a multiple of ‖v‖³ of the geodesic. One step can only refute this. */
export function judgeSecondOrderStep(frame: Frame, v: Numbers, z: Numbers, { relative }: Tolerance): Verdict {
  const share = frame.length(v) / frame.reach;
  if (RETRACTION_BEND * share >= 1) return NOT_SHORT;
  const { geometry, x, stretch, reach } = frame;
  const geodesic = addScaled(add(x, v), 1 / 2, geometry.turn(x)(v, v));
  const [size, drift] = [pointScale(x, z) + norm(v), FIRST_ORDER_BEND * stretch * reach * share ** 2];
  const excess = geometry.separation(geodesic, z) - RETRACTION_BEND * stretch * reach * share ** 3;
  const allowance = { allowed: relative * size + 2 * norm(frame.normalPart(v)), scale: drift, terms: size };
  const what = 'R_x(v), which follows the geodesic up to terms in ‖v‖³ unless it is in firstOrderRetractions';
  return measure(what, excess, allowance, () => [[...geodesic], [...z]]);
}

/** R_x(tv) agrees with the geodesic x + tv + t²a/2 through its term in t^degree. */
export function judgeRetractionOrder(
  frame: Frame,
  v: Numbers,
  curve: Curve,
  degree: 1 | 2,
  accuracy: Accuracy,
): Verdict {
  const { geometry, x } = frame;
  const acceleration = geometry.turn(x)(v, v);
  const samples = curve.map(({ t, point }) => {
    const taylor = addScaled(addScaled(x, t, v), degree === 2 ? (t * t) / 2 : 0, acceleration);
    const remainder = subtract(geometry.invariant(point), geometry.invariant(taylor));
    return { t, remainder, noise: allowanceAt(frame, accuracy, pointScale(x, taylor)).allowed };
  });
  const what = degree === 1 ? '‖R_x(tv) − x − tv‖' : 'the distance from R_x(tv) to the geodesic';
  const speed = frame.length(v) / frame.reach;
  const bound = RETRACTION_BEND * frame.stretch * frame.reach * speed ** (degree + 3);
  return judgeOrder(what, samples, degree + 1, norm(v) * speed ** (degree - 1), bound);
}
