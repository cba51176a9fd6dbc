// The active constraints at a point, and whether gradients cancel there. Each holds to rounding, in every coordinate by
// itself, so that no choice of units makes a witness: a small angle or a small multiplier is not enough.
import { valuesIn } from '../../../src/functions/values.ts';
import { column } from '../../../src/linalg/matrix.ts';
import { allFinite, combine, mapVector, maxAbs, tabulate, type Numbers } from '../../../src/linalg/vector.ts';
import { arbitraryVector } from '../../../src/oracle-linalg/arbitrary.ts';
import { singularSystem } from '../../../src/oracle-linalg/decompositions.ts';
import type { Problem } from '../../../src/riptrm/problem.ts';
import { DEFAULT_ACCURACY, nearUnderflow, NEGLIGIBLE } from '../../measure/tolerance.ts';
import { Reading, type Measured } from './reading.ts';

/** Weights below these shares of the largest are tried as zero. Each try is checked, so more of them only cost time. */
const NEGLIGIBLE_WEIGHTS = [1e-4, 1e-8, 1e-12, 0];
/** What a constraint's size is read from: points this share of the coordinates away, which is near but not rounding. */
const NEARBY = [0.1, -0.1];
/** So many fit on about two lines of a report. */
const MOST_LISTED = 6;

export const listed = (items: readonly string[]): string =>
  items.slice(0, MOST_LISTED).join('; ') + (items.length > MOST_LISTED ? `; ${items.length - MOST_LISTED} more` : '');

/** Weights, not all zero, with which the gradients cancel to within their errors. The SVD only proposes them. */
export function cancellingWeights(gradients: readonly Measured[]): Float64Array | undefined {
  if (gradients.length === 0 || !gradients.every(({ value, error }) => allFinite(value) && allFinite(error))) return;
  const [values, errors] = [gradients.map(({ value }) => value), gradients.map(({ error }) => error)];
  const [size, count] = [values[0].length, values.length];
  // Rows and columns are scaled so that the errors are alike.
  const first = errors.map((error) => maxAbs(error) || 1);
  const rows = tabulate(size, (k) => maxAbs(errors.map((error, i) => error[k] / first[i])) || 1);
  const units = errors.map((error) => maxAbs(mapVector(error, (entry, k) => entry / rows[k])) || 1);
  const matrix = tabulate(Math.max(size, count) * count, (at) => {
    const [k, i] = [Math.floor(at / count), at % count];
    return k < size ? values[i][k] / rows[k] / units[i] : 0;
  });
  const least = column(singularSystem(matrix, Math.max(size, count)).right, count, count - 1);
  return NEGLIGIBLE_WEIGHTS.map((share) =>
    mapVector(least, (weight, i) => (Math.abs(weight) > share * maxAbs(least) ? weight / units[i] : 0)),
  ).find((weights) => {
    const allowed = combine(size, errors, weights.map(Math.abs));
    return combine(size, values, weights).every((entry, k) => Math.abs(entry) <= allowed[k]);
  });
}

/** Undefined unless x is feasible. No printed point lies exactly on a curved boundary, so an active g may be below 0. */
export function activeSetAt(problem: Problem, x: Numbers) {
  const reading = new Reading(problem, x);
  const { value, error } = reading.values;
  const frame = reading.geometry.defect(x) <= DEFAULT_ACCURACY ? reading.frame() : undefined;
  if (!frame || !allFinite(value)) return undefined;
  const nearby = [0, 1].flatMap((seed) => {
    const way = mapVector(arbitraryVector(x.length, seed), (entry, k) => entry * (Math.abs(x[k]) || 1));
    return NEARBY.map((share) => valuesIn(problem.evaluate(combine(x.length, [x, way], [1, share]))));
  });
  // A constraint that is zero all around, by underflow, saturation or sheer rounding, is not active.
  const isSharp = (j: number): boolean =>
    nearby.some((values) => Math.abs(values[j]) > Math.max(error[j] / NEGLIGIBLE, nearUnderflow(0)));
  const active = [...value.keys()].filter((j) => j > 0 && Math.abs(value[j]) <= error[j] && isSharp(j));
  if (value.some((g, j) => j > 0 && g < 0 && !active.includes(j))) return undefined;
  return { reading, frame, active, gradients: active.map((j) => reading.gradient(j, frame)) };
}
