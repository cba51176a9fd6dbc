import { arbitraryVector } from '../../linalg/arbitrary.ts';
import { add, maxAbs, norm, type Vector } from '../../linalg/vector.ts';
import type { Problem } from '../../solver/problem.ts';

const PROBES = 4;
/** An objective whose slopes all lie below this is small in scale. */
const SMALL_SLOPE = 1e-2;

/** The objective's Euclidean slopes at x and at a few points about a unit away, ascending, where finite and not zero. */
export function slopesNear(problem: Problem, x: Vector): number[] {
  const points = [x, ...Array.from({ length: PROBES }, (_, seed) => add(x, arbitraryVector(x.length, seed)))];
  const slopes = points.map((point) => norm(problem.evaluate(point).objectiveGradient()));
  return slopes.filter((slope) => slope > 0 && slope < Infinity).sort((a, b) => a - b);
}

export const typicalSlope = (problem: Problem, x: Vector): number => maxAbs(slopesNear(problem, x));

/** The factor on a default tolerance: 1, unless the objective is so small that every point would pass. */
export const toleranceScale = (slope: number): number => Math.min(1, slope / SMALL_SLOPE || 1);
