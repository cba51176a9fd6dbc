// The multipliers that fit a point best.
import {
  add,
  concatenate,
  entrywise,
  EPSILON,
  mapVector,
  maxAbs,
  norm,
  padded,
  scale,
  unitVector,
  zeros,
  type Vector,
} from '../../src/linalg/vector.ts';
import { DENSE, ITERATIVE, LANCZOS, WITNESS } from '../measure/tolerance.ts';
import { boundedFit } from '../products/bounded-fit.ts';
import { scaledRows } from '../local/gram.ts';
import { isAffordable } from '../local/span.ts';
import type { Model } from './model.ts';
import { nonnegativeLeastSquares } from './nonnegative-least-squares.ts';
import { Scaled } from './scaled.ts';

/** An equality's multiplier is the difference of two that are not negative. */
function fitWrittenOut({ model, size, combination }: Scaled, chosen: readonly number[], gaps: Vector, target: Vector) {
  const columns = chosen.map((i, k) =>
    padded(target.length, 0, combination(unitVector(model.g.length, i))).fill(gaps[k], size + k, size + k + 1),
  );
  const twoSided = [...chosen.keys()].filter((k) => model.isEquality[chosen[k]]);
  const weights = nonnegativeLeastSquares([...columns, ...twoSided.map((k) => scale(-1, columns[k]))], target);
  twoSided.forEach((k, j) => (weights[k] -= weights[chosen.length + j]));
  return weights;
}

function fitFromProducts(scaled: Scaled, chosen: readonly number[], gaps: Vector, target: Vector): Vector {
  const { size, model } = scaled;
  const lengths = mapVector(gaps, (gap, k) => Math.hypot(gap, scaled.lengths[chosen[k]]));
  const [rows, shares] = [scaledRows(scaled, chosen, lengths), mapVector(gaps, (gap, k) => gap / lengths[k])];
  const columns = {
    count: chosen.length,
    combine: (z: Vector) => concatenate([rows.combine(z), entrywise(shares, z)]),
    along: (r: Vector) => add(rows.along(r.subarray(0, size)), entrywise(shares, r.subarray(size))),
    isFree: (k: number) => model.isEquality[chosen[k]] === 1,
    preconditioner: () => rows.gramSolver(shares),
  };
  const mayWrite = isAffordable(chosen.length, target.length);
  const { z, converged } = boundedFit(columns, target, mayWrite ? ITERATIVE.quickFit : LANCZOS.most);
  if (!converged && mayWrite) return fitWrittenOut(scaled, chosen, gaps, target);
  return mapVector(z, (value, k) => value / lengths[k]);
}

/**
 * The y that makes ‖grad L‖² + Σ (y_i g_i)² least, from the constraints within `reach` times the problem's own size.
 * Only an equality's may be negative, and the sum is over the others.
 */
export function fitMultipliers(scaled: Scaled, reach: number): Vector {
  const { model, lengths, length, size } = scaled;
  const slack = scaled.slack();
  const gaps = mapVector(model.g, (g, i) => (model.isEquality[i] || g <= slack[i] ? 0 : g / length));
  const chosen = [...gaps.keys()].filter((i) => lengths[i] > 0 && gaps[i] <= reach * lengths[i]);
  const y = zeros(gaps.length);
  if (chosen.length === 0) return y;
  const fit = scaled.areWritten || chosen.length <= DENSE.rows ? fitWrittenOut : fitFromProducts;
  const target = padded(size + chosen.length, 0, scaled.times(model.gradient));
  const weights = fit(
    scaled,
    chosen,
    mapVector(chosen, (i) => gaps[i]),
    target,
  );
  chosen.forEach((i, k) => (y[i] = weights[k]));
  return y;
}

/** Without the multipliers that are only rounding, which would give a free coordinate an absurd unit. */
export function withoutRounding({ model, lengths, times }: Scaled, y: Vector): Vector {
  const least = WITNESS.ulps * EPSILON * Math.max(maxAbs(times(model.gradient)), maxAbs(entrywise(y, lengths)));
  return mapVector(y, (yi, i) => (Math.abs(yi) * lengths[i] > least ? yi : 0));
}

/** The KKT residual in the user's units, without the distance from the manifold. */
export function residualOf(model: Model, y: Vector): number {
  const parts = mapVector(model.g, (g, i) =>
    model.isEquality[i] ? g : Math.hypot(Math.min(0, g), Math.min(0, y[i]), y[i] * g),
  );
  return Math.hypot(norm(model.imbalance(y)), norm(parts));
}

/** Those that make that residual least. An interior-point answer leans a little even on distant constraints. */
export const estimateMultipliers = (model: Model): Vector => fitMultipliers(Scaled.plain(model), Infinity);
