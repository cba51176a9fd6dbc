// Judges of exp, log, distance and transport, against the geodesic that the facts give.
import { norm, subtract, type Numbers } from '../../src/linalg/vector.ts';
import {
  BLIND_SHARE,
  illConditioned,
  nearCutLocus,
  toleranceFor,
  type Accuracy,
  type Tolerance,
} from '../measure/tolerance.ts';
import { allOf, anyOf, equalNumbers, equalVectors, measure, sizeOr, type Verdict } from '../measure/verdict.ts';
import { Frame } from './frame.ts';
import { followGeodesic } from './integrate.ts';
import { judgeSamePoint, pointScale } from './points.ts';
import { toleranceAt } from './tangents.ts';

/** The share of the way to the cut locus that the geodesic leaves, or overshoots, in the factor that comes nearest. */
export function shareLeftToCut({ geometry, x }: Frame, v: Numbers): number {
  return Math.min(
    ...geometry.factors.map(({ facts, of }) => Math.abs(1 - 1 / (facts.cutTime?.(of(x), of(v)) ?? Infinity))),
  );
}

/** Rounding in either end is magnified by the conditioning of both, and grows along the way. */
function toleranceBetween(frame: Frame, v: Numbers, z: Numbers, accuracy: Accuracy): Tolerance {
  const turns = frame.geometry.factors.map(({ facts, of }) => (facts.cutTime ? norm(of(v)) / Math.PI : 0));
  const growth = (1 + frame.length(v) / frame.reach) * Math.max(1, ...turns);
  return toleranceFor(accuracy, z.length, frame.conditioning * frame.geometry.conditioning(z) * growth);
}

export function judgeExp(frame: Frame, v: Numbers, answer: Numbers, accuracy: Accuracy): Verdict {
  const [z] = followGeodesic(frame.geometry, frame.x, v);
  const scale = pointScale(frame.x, z);
  const allowed = toleranceBetween(frame, v, z, accuracy).relative * scale;
  return judgeSamePoint('exp_x(v)', frame.geometry, z, answer, { allowed, scale, change: norm(v) });
}

/** The accuracy is a share of the `size` of the way alone, however short. The rounding of its ends is of their `unit`. */
function allowanceForWay(frame: Frame, v: Numbers, z: Numbers, accuracy: Accuracy, size: number, unit: number) {
  const own = toleranceAt(frame, accuracy);
  const ends = toleranceFor(accuracy, z.length, frame.conditioning * frame.geometry.conditioning(z));
  const error = nearCutLocus(own, shareLeftToCut(frame, v));
  const allowed = (own.relative + error) * size + ends.rounding * unit;
  return { allowed, scale: sizeOr(size, size + unit), terms: size + unit };
}

/** Whether rounding could have put z on the cut locus, where the logarithm need not answer. */
export const isOnCutLocus = (frame: Frame, v: Numbers, accuracy: Accuracy): boolean =>
  shareLeftToCut(frame, v) ** 2 <= toleranceFor(accuracy, v.length).rounding;

/**
 * z is the end of the shortest geodesic from x with velocity v. Near the cut locus v is ill conditioned, and on it not
 * unique, so there any velocity will do that is as short and arrives at z.
 */
export function judgeLog(frame: Frame, v: Numbers, z: Numbers, answer: Numbers, accuracy: Accuracy): Verdict {
  const { geometry, x } = frame;
  // Far out, an error in the metric is an error in any direction, and the longest are stretched the most.
  const size = Math.max(norm(v), frame.stretch * frame.length(v) * Number(frame.length(v) > frame.reach));
  const allowance = allowanceForWay(frame, v, z, accuracy, size, norm(x));
  const direct = equalVectors('log_x(z)', v, answer, allowance);
  const share = shareLeftToCut(frame, v);
  if (direct.ratio < BLIND_SHARE || share > BLIND_SHARE || !(norm(answer) < 2 * norm(v))) return direct;
  const along = frame.tangentPart(answer);
  const [end] = followGeodesic(geometry, x, along);
  // An error in the velocity moves the end by as much, times the metric's stretch there; and a projector twice that.
  const atEnd = { ...allowance, allowed: 2 * allowance.allowed * frame.squeeze * new Frame(geometry, z).stretch };
  const shortest = allOf([
    equalNumbers('the length of log_x(z), which is the distance', frame.length(v), frame.length(along), {
      ...allowance,
      allowed: frame.squeeze * allowance.allowed,
    }),
    judgeSamePoint('exp_x(log_x(z)), which is z', geometry, z, end, atEnd),
    measure('log_x(z), which is tangent', norm(frame.normalPart(answer)), allowance, () => [[...v], [...answer]]),
  ]);
  return anyOf([direct, shortest]).outcome === 'fail' ? shortest : anyOf([direct, shortest]);
}

export function judgeDistance(frame: Frame, v: Numbers, z: Numbers, answer: number, accuracy: Accuracy): Verdict {
  const distance = frame.length(v);
  const allowance = allowanceForWay(frame, v, z, accuracy, distance, norm(frame.x) / frame.stretch);
  return equalNumbers('the distance from x to z', distance, answer, allowance);
}

/** @param end The subject's own exp_x(v). A vector at a subspace may be written in that basis, or in the geodesic's. */
export function judgeTransport(
  frame: Frame,
  v: Numbers,
  w: Numbers,
  answer: Numbers,
  end: Numbers | undefined,
  accuracy: Accuracy,
): Verdict {
  const { geometry, x } = frame;
  const [z, carried] = followGeodesic(geometry, x, v, w);
  const scale = norm(w) + norm(carried);
  const tolerance = toleranceBetween(frame, v, z, accuracy);
  // Formulas that go by the two ends divide by the square of what is left to the cut locus.
  const allowed = (tolerance.relative + illConditioned(tolerance.rounding, shareLeftToCut(frame, v) ** -2)) * scale;
  const inBasisOf = (basis: Numbers): Verdict => {
    const error = norm(subtract(geometry.invariant(answer, basis), geometry.invariant(carried, z)));
    return measure('w after parallel transport', error, { allowed, scale }, () => [[...carried], [...answer]]);
  };
  return anyOf(end ? [inBasisOf(z), inBasisOf(end)] : [inBasisOf(z)]);
}
