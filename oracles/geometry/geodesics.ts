// Judges of exp, log, distance and transport, against a geodesic found by integration.
import { maxAbs, norm, subtract, type Numbers } from '../../src/linalg/vector.ts';
import type { Frame } from './frame.ts';
import { followGeodesic } from './integrate.ts';
import { judgeSamePoint, pointScale } from './points.ts';
import { illConditioned, toleranceFor } from '../measure/tolerance.ts';
import { anyOf, equalNumbers, equalVectors, measure, type Verdict } from '../measure/verdict.ts';

/** The largest share of its injectivity radius that v covers in any factor. */
function shareOfInjectivity(frame: Frame, v: Numbers): number {
  return maxAbs(
    frame.geometry.factors.map(({ facts, offset, size }) => {
      const own = [...v].map((value, k) => (k >= offset && k < offset + size ? value : 0));
      return frame.length(own) / (facts.injectivityRadius ?? Infinity);
    }),
  );
}

function relativeBetween(frame: Frame, v: Numbers, z: Numbers, accuracy: number, sensitiveToCutLocus: boolean): number {
  const conditioning = frame.conditioning * frame.geometry.conditioning(z) * (1 + frame.length(v) / frame.reach);
  const { rounding, relative } = toleranceFor(accuracy, z.length, conditioning);
  return sensitiveToCutLocus ? relative + illConditioned(rounding, (1 - shareOfInjectivity(frame, v)) ** -2) : relative;
}

export function judgeExp(frame: Frame, v: Numbers, answer: Numbers, accuracy: number): Verdict {
  const [z] = followGeodesic(frame.geometry, frame.x, v);
  const scale = pointScale(frame.x, z);
  return judgeSamePoint('exp_x(v)', frame.geometry, z, answer, {
    allowed: relativeBetween(frame, v, z, accuracy, false) * scale,
    scale,
  });
}

/** z is the end of the shortest geodesic from x with velocity v. */
export function judgeLog(frame: Frame, v: Numbers, z: Numbers, answer: Numbers, accuracy: number): Verdict {
  const scale = norm(v) + Math.min(norm(frame.x), frame.stretch * frame.reach);
  return equalVectors('log_x(z)', v, answer, { allowed: relativeBetween(frame, v, z, accuracy, true) * scale, scale });
}

export function judgeDistance(frame: Frame, v: Numbers, z: Numbers, answer: number, accuracy: number): Verdict {
  const distance = frame.length(v);
  const scale = distance + Math.min(frame.squeeze * norm(frame.x), frame.reach);
  return equalNumbers('the distance from x to z', distance, answer, {
    allowed: relativeBetween(frame, v, z, accuracy, true) * scale,
    scale,
  });
}

/** @param end The subject's own exp_x(v). A vector at a subspace may be written in that basis, or in the geodesic's. */
export function judgeTransport(
  frame: Frame,
  v: Numbers,
  w: Numbers,
  answer: Numbers,
  end: Numbers | undefined,
  accuracy: number,
): Verdict {
  const { geometry, x } = frame;
  const [z, carried] = followGeodesic(geometry, x, v, w);
  const scale = norm(w) + norm(carried);
  const allowance = { allowed: relativeBetween(frame, v, z, accuracy, true) * scale, scale };
  const inBasisOf = (basis: Numbers): Verdict => {
    const error = norm(subtract(geometry.invariant(answer, basis), geometry.invariant(carried, z)));
    return measure('w after parallel transport', error, allowance, () => [[...carried], [...answer]]);
  };
  return anyOf(end ? [inBasisOf(z), inBasisOf(end)] : [inBasisOf(z)]);
}
