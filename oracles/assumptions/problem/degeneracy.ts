// Witnesses that a point fails LICQ or strict complementarity. Each holds to rounding, in every coordinate by itself,
// so that no choice of units makes one: a small angle or a small multiplier is not enough.
import { brief } from '../../../src/formats/certificate.ts';
import { column } from '../../../src/linalg/matrix.ts';
import {
  allFinite,
  combine,
  mapVector,
  maxAbs,
  norm,
  tabulate,
  zeros,
  type Numbers,
  type Vector,
} from '../../../src/linalg/vector.ts';
import { arbitraryVector } from '../../../src/oracle-linalg/arbitrary.ts';
import { singularSystem } from '../../../src/oracle-linalg/decompositions.ts';
import type { Problem } from '../../../src/riptrm/problem.ts';
import { DEFAULT_ACCURACY, RESOLVED } from '../../measure/tolerance.ts';
import type { Witness } from './witness.ts';
import { functionName, Reading, valuesIn, type Measured } from './reading.ts';

/** Weights below one of these shares of the largest are tried as zero. */
const NEGLIGIBLE_WEIGHTS = [1e-4, 1e-8, 1e-12, 0];
/** A constraint is probed this share of the point's size away. */
const PROBE = 0.1;
const UNDERFLOW = 1e-200;
const MOST_NAMED = 6;

/** Weights, not all zero, with which the gradients cancel to within their errors. The SVD only proposes them. */
function cancelling(gradients: readonly Measured[]): Vector | undefined {
  if (gradients.length === 0 || !gradients.every(({ value, error }) => allFinite(value) && allFinite(error))) return;
  const [size, count] = [gradients[0].value.length, gradients.length];
  const first = gradients.map(({ error }) => maxAbs(error) || 1);
  const rows = tabulate(size, (k) => maxAbs(gradients.map(({ error }, i) => error[k] / first[i])) || 1);
  const units = gradients.map(({ error }) => maxAbs(mapVector(error, (entry, k) => entry / rows[k])) || 1);
  const matrix = zeros(Math.max(size, count) * count);
  gradients.forEach(({ value }, i) =>
    value.forEach((entry, k) => (matrix[k * count + i] = entry / rows[k] / units[i])),
  );
  const least = column(singularSystem(matrix, Math.max(size, count)).right, count, count - 1);
  const [values, errors] = [gradients.map(({ value }) => value), gradients.map(({ error }) => error)];
  return NEGLIGIBLE_WEIGHTS.map((share) =>
    mapVector(least, (weight, i) => (Math.abs(weight) > share * maxAbs(least) ? weight / units[i] : 0)),
  ).find((weights) => {
    const allowed = combine(size, errors, weights.map(Math.abs));
    return combine(size, values, weights).every((entry, k) => Math.abs(entry) <= allowed[k]);
  });
}

/** The constraints that are zero here, and are not so all around by underflow, saturation or sheer rounding. */
function activeAt(problem: Problem, { x, values: { value, error } }: Reading): number[] {
  const probes = [0, 1, 2, 3].map((seed) => {
    const way = arbitraryVector(x.length, seed >> 1);
    const share = seed % 2 === 0 ? PROBE : -PROBE;
    return valuesIn(problem.evaluate(mapVector(x, (entry, k) => entry + share * way[k] * (Math.abs(entry) || 1))));
  });
  const isSharp = (j: number): boolean =>
    probes.some((probe) => Math.abs(probe[j]) > Math.max(error[j] / RESOLVED, UNDERFLOW));
  return [...value.keys()].filter((j) => j > 0 && Math.abs(value[j]) <= error[j] && isSharp(j));
}

function examine(problem: Problem, x: Numbers) {
  const reading = new Reading(problem, x);
  const frame = reading.geometry.defect(reading.x) <= DEFAULT_ACCURACY ? reading.frame() : undefined;
  if (!frame || !allFinite(reading.values.value)) return undefined;
  const active = activeAt(problem, reading);
  // No printed point lies exactly on a curved wall, so an active constraint may be on either side of zero.
  if (reading.values.value.some((g, j) => j > 0 && g < 0 && !active.includes(j))) return undefined;
  return { reading, frame, active, gradients: active.map((j) => reading.gradient(j, frame)) };
}

function listed(problem: Problem, functions: readonly number[]): string {
  const names = functions.slice(0, MOST_NAMED).map((j) => functionName(problem, j));
  return names.join('; ') + (functions.length > MOST_NAMED ? `; and ${functions.length - MOST_NAMED} more` : '');
}

export function dependentGradients(problem: Problem, x: Numbers): Witness | undefined {
  const found = examine(problem, x);
  // One more than the dimension is enough.
  const gradients = found?.gradients.slice(0, found.frame.dimension + 1) ?? [];
  const weights = cancelling(gradients);
  if (!found || !weights) return undefined;
  const functions = found.active.filter((_, i) => weights[i]);
  const shown = [...weights].filter(Boolean).map((weight, _, all) => brief(weight / all[0]));
  const values = gradients.map(({ value }) => value);
  const left = brief(norm(combine(found.frame.dimension, values, weights)) / Math.abs(weights.find(Boolean) ?? 1));
  const summary =
    functions.length === 1
      ? `The point is feasible, and ${listed(problem, functions)} is active with a gradient of length ${left}, which is rounding.`
      : `The point is feasible, and these are active: ${listed(problem, functions)}. With weights ${shown.slice(0, MOST_NAMED).join(', ')}${shown.length > MOST_NAMED ? ', …' : ''} their gradients sum to a length of ${left}, which is rounding.`;
  return { summary, point: [...x], functions };
}

/** At a KKT point with independent gradients, where the multipliers are unique. */
export function vanishingMultiplier(problem: Problem, x: Numbers): Witness | undefined {
  const found = examine(problem, x);
  if (!found || found.active.length === 0 || cancelling(found.gradients)) return undefined;
  const weights = cancelling([found.reading.gradient(0, found.frame), ...found.gradients]);
  if (!weights?.[0]) return undefined;
  const y = found.active.map((_, i) => -weights[i + 1] / weights[0]);
  const functions = found.active.filter((_, i) => y[i] === 0);
  if (functions.length === 0 || y.some((multiplier) => multiplier < 0)) return undefined;
  const summary = `The KKT conditions hold to rounding, with f = ${brief(found.reading.values.value[0])} and ${y.length} active. Both the value and the multiplier are 0 for ${listed(problem, functions)}.`;
  return { summary, point: [...x], functions };
}
