import { addScaled, maxAbs, norm, type Vector } from '../linalg/vector.ts';
import { arbitraryVector } from '../oracle-linalg/arbitrary.ts';
import { factorsOf, factsOf } from '../registry/index.ts';
import type { Problem } from '../riptrm/problem.ts';

/** Each costs a gradient, and makes it less likely that all land where the objective is flat. */
const PROBES = 4;
/**
 * An objective whose slopes all lie below this is small in scale: a residual of 1e-8 would leave it under six digits.
 */
export const SMALL_SLOPE = 1e-2;

/** Tried in turn where every probe has left the objective's domain, as they do that of `logm`. */
const SHORTER = [0.03, 0.001];

/** Symmetric where the point is: a function of a matrix is far dearer off the symmetric ones. */
function heading({ manifold }: Problem, size: number, seed: number): Vector {
  const v = arbitraryVector(size, seed);
  for (const { spec, offset, size } of factorsOf(manifold)) {
    const mirrored = factsOf(spec).mirror?.(v.subarray(offset, offset + size));
    if (mirrored) v.set(mirrored, offset);
  }
  return v;
}

function* finiteSlopes(problem: Problem, x: Vector): Generator<number, void, void> {
  const slopeAt = (point: Vector): number => norm(problem.evaluate(point).objectiveGradient());
  const probe = (reach: number, seed: number): number => slopeAt(addScaled(x, reach, heading(problem, x.length, seed)));
  const own = slopeAt(x);
  if (own < Infinity) yield own;
  let found = false;
  for (const [seed, reach] of [...Array<number>(PROBES).fill(1), ...SHORTER].entries()) {
    if (found && reach < 1) return;
    const slope = probe(reach, seed);
    found ||= slope < Infinity;
    if (slope < Infinity) yield slope;
  }
}

/** The steepest of the objective's Euclidean slopes at x and at a few points about a unit away. */
export const typicalSlope = (problem: Problem, x: Vector): number => maxAbs([...finiteSlopes(problem, x)]);

/** The factor on a default tolerance: 1, unless the objective is so small that every point would pass. */
export const toleranceScale = (slope: number): number => Math.min(1, slope / SMALL_SLOPE || 1);

/** `toleranceScale` of the typical slope near x. The first steep slope settles it. */
export function toleranceScaleAt(problem: Problem, x: Vector): number {
  let steepest = 0;
  for (const slope of finiteSlopes(problem, x)) if ((steepest = Math.max(steepest, slope)) >= SMALL_SLOPE) break;
  return toleranceScale(steepest);
}
