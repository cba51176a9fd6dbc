// Whether a quantity that is measured along a path grows without bound.
import { addScaled, mapVector, norm, scale, type Numbers, type Vector } from '../../../src/linalg/vector.ts';
import type { Geometry } from '../../geometry/geometry.ts';
import type { Estimate } from '../../measure/estimate.ts';
import { GROWTH, HORIZON } from '../../measure/tolerance.ts';
import type { Sample } from '../evidence.ts';

/** A sample counts if its error is below this share of a change. */
const CLEAR = 0.3;
/** This share of the way back to a path's start is well clear of the edge of a cone, and hardly moves a smooth function. */
const OFF_EDGE = 1e-3;

/** Whether each quarter of the way gains about as much as the one before, which a logarithm does and no bounded function. */
function isUnabated(samples: readonly Sample[]): boolean {
  const [from, to] = [samples[0][0], samples[samples.length - 1][0]];
  const marks = [0, 1, 2, 3, 4].map((k) => samples.findLast(([depth]) => depth <= from + (k * (to - from)) / 3.999));
  const paces = [1, 2, 3, 4].map((k) => {
    const [before, after] = [marks[k - 1], marks[k]];
    return before && after ? (after[1] - before[1]) / (after[0] - before[0]) : NaN;
  });
  // The first quarter holds the way onto the path.
  return to - from >= HORIZON.span && paces[1] > 0 && [2, 3].every((k) => paces[k] >= HORIZON.pace * paces[k - 1]);
}

/** Both envelopes must rise, since either alone may do so by chance where a bounded function oscillates. */
export function isUnbounded(samples: readonly Sample[], reachesHorizon: boolean): boolean {
  const values = samples.map(([, value]) => value);
  if (Math.max(...values) >= HORIZON.value && values[0] < Math.sqrt(HORIZON.value)) return true;
  const upper = samples.map(([depth], k): Sample => [depth, Math.max(...values.slice(0, k + 1))]);
  const lower = samples.map(([depth], k): Sample => [depth, Math.min(...values.slice(k))]);
  return reachesHorizon && isUnabated(upper) && isUnabated(lower);
}

/** The estimates whose error is small beside the last change that could be seen. So one that levels off is kept. */
export function clearOf(estimates: readonly (Estimate | undefined)[]): { k: number; value: number }[] {
  const clear: { k: number; value: number }[] = [];
  let seen = 0;
  estimates.forEach((estimate, k) => {
    if (!estimate || !Number.isFinite(estimate.value)) return;
    const gain = Math.abs(estimate.value - (clear.at(-1)?.value ?? 0));
    if (estimate.error < CLEAR * gain) seen = gain;
    if (k === 0 || estimate.error <= CLEAR * seen) clear.push({ k, value: estimate.value });
  });
  return clear;
}

/** Whether a remote point is so by its size, and not only by being near the edge of a cone. */
export const isFarOut = ({ factors }: Geometry, x: Numbers): boolean =>
  norm(x) >= GROWTH.explosive || factors.every(({ facts }) => !facts.edge);

/**
 * `last` without what makes it remote: coordinates that have grown since `middle` are put back, and it is drawn in
 * from any edge. A bounded quantity may creep up while other coordinates drift off, and then keeps its gain here.
 */
export function drawnIn(geometry: Geometry, first: Numbers, middle: Numbers, last: Numbers, end: Numbers): Vector {
  // Where a path has ended at an edge, its size shows nothing.
  const hasGrown = isFarOut(geometry, end);
  const near = mapVector(last, (entry, k) =>
    hasGrown && Math.abs(entry) > GROWTH.steady * Math.abs(middle[k]) ? middle[k] : entry,
  );
  return addScaled(scale(1 - OFF_EDGE, near), OFF_EDGE, first);
}
