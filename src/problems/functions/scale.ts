import { arbitraryVector } from '../../linalg/arbitrary.ts';
import { add, maxAbs, norm, type Vector } from '../../linalg/vector.ts';
import type { Problem } from '../../solver/problem.ts';

const PROBES = 4;
/** An objective whose slopes all lie below this is small in scale. */
const SMALL_SLOPE = 1e-2;

/** The objective's steepest Euclidean slope at x and at a few points about a unit away. */
export function typicalSlope(problem: Problem, x: Vector): number {
  const points = [x, ...Array.from({ length: PROBES }, (_, seed) => add(x, arbitraryVector(x.length, seed)))];
  return maxAbs(points.map((point) => norm(problem.evaluate(point).objectiveGradient())).filter(Number.isFinite));
}

/** The factor on a default tolerance: 1, unless the objective is so small that every point would pass. */
export const toleranceScale = (slope: number): number => Math.min(1, slope / SMALL_SLOPE || 1);
