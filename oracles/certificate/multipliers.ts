// The multipliers that fit a point best.
import {
  add,
  concatenate,
  entrywise,
  mapVector,
  norm,
  padded,
  scale,
  subtract,
  zeros,
  type Vector,
} from '../../src/linalg/vector.ts';
import type { LocalProblem } from '../barrier/local-problem.ts';
import { DENSE, ITERATIVE, LANCZOS, MARGIN } from '../measure/tolerance.ts';
import { boundedFit } from '../products/bounded-fit.ts';
import { Unconverged } from '../products/conjugate-gradients.ts';
import { scaledRows } from '../products/gram.ts';
import { isAffordable } from '../products/span.ts';
import { distancesInside, marginOf, residualOf, slopeOf, type Standard } from './first-order.ts';
import { nonnegativeLeastSquares } from './nonnegative-least-squares.ts';

/** With more, a second fit is too slow to be worth a residual that already passes. */
const FEW_CONSTRAINTS = 200;

/** An equality's multiplier is the difference of two that are not negative. */
function fitWrittenOut(local: LocalProblem, chosen: readonly number[], gaps: Vector): Vector {
  const { dimension } = local.frame;
  const rows = dimension + chosen.length;
  const columns = chosen.map((i, k) =>
    padded(rows, 0, local.g[i].gradient.value).fill(gaps[k], dimension + k, dimension + k + 1),
  );
  const twoSided = [...chosen.keys()].filter((k) => local.isEquality(chosen[k]));
  const opposite = twoSided.map((k) => scale(-1, columns[k]));
  const weights = nonnegativeLeastSquares([...columns, ...opposite], padded(rows, 0, local.f.gradient.value));
  twoSided.forEach((k, j) => (weights[k] -= weights[chosen.length + j]));
  return weights;
}

function fitFromProducts(local: LocalProblem, chosen: readonly number[], gaps: Vector, enough: number): Vector {
  const { dimension } = local.frame;
  const lengths = mapVector(gaps, (gap, k) => Math.hypot(gap, slopeOf(local.g[chosen[k]])));
  const [rows, shares] = [scaledRows(local, chosen, lengths), mapVector(gaps, (gap, k) => gap / lengths[k])];
  const free = chosen.map((i) => local.isEquality(i));
  const columns = {
    count: chosen.length,
    combine: (z: Vector) => concatenate([rows.combine(z), entrywise(shares, z)]),
    along: (r: Vector) => add(rows.along(r.subarray(0, dimension)), entrywise(shares, r.subarray(dimension))),
    isFree: (k: number) => free[k],
    preconditioner: () => rows.gramSolver(shares),
  };
  const target = padded(dimension + chosen.length, 0, local.f.gradient.value);
  const mayWrite = isAffordable(chosen.length, target.length);
  const { z, converged } = boundedFit(columns, target, mayWrite ? ITERATIVE.quickFit : LANCZOS.most);
  if (converged || (!mayWrite && norm(subtract(target, columns.combine(z))) <= enough))
    return mapVector(z, (value, k) => value / lengths[k]);
  if (mayWrite) return fitWrittenOut(local, chosen, gaps);
  throw new Unconverged('the fit of the multipliers (supply y)');
}

/**
 * The y, zero outside `among`, that makes ‖grad L‖² + Σ (y_i g_i)² least, or ‖grad L‖ if they count as `touching`.
 * Only an equality's may be negative, and the sum is over the others.
 */
export function fitMultipliers(
  local: LocalProblem,
  { noise, stated, rowChanges, tolerance }: Standard,
  among: readonly number[],
  touching = false,
): Vector {
  // A gradient that is only rounding would earn a huge multiplier.
  const chosen = among.filter((i) => !(slopeOf(local.g[i]) <= noise.slopes[i]));
  const gaps = mapVector(chosen, (i) => {
    const { value } = local.g[i];
    return touching || local.isEquality(i) || Math.abs(value) <= noise.g[i] + (stated ? 0 : rowChanges()[i])
      ? 0
      : value;
  });
  const few = local.hasRows || chosen.length <= DENSE.rows;
  const weights = few ? fitWrittenOut(local, chosen, gaps) : fitFromProducts(local, chosen, gaps, tolerance);
  const y = zeros(local.g.length);
  chosen.forEach((i, k) => (y[i] = weights[k]));
  return y;
}

/** From the constraints that a rounded point may be on. Nearby ones would take up the gradient that its rounding left. */
export function multipliersOfRounded(local: LocalProblem, standard: Standard): Vector {
  const { noise, rowChanges, tolerance } = standard;
  const isOn = (i: number): boolean =>
    marginOf(local, i) <= noise.g[i] + rowChanges()[i] + tolerance * slopeOf(local.g[i]);
  return fitMultipliers(local, standard, [...local.g.keys()].filter(isOn));
}

/** From the nearby constraints first. An interior-point answer may also lean a little on distant ones. */
export function estimateMultipliers(local: LocalProblem, standard: Standard): Vector {
  const { tolerance, scale, shift, noise } = standard;
  const distances = distancesInside(local, standard);
  const reach = Math.sqrt((MARGIN * tolerance) / scale) + MARGIN * shift;
  const near = [...distances.keys()].filter((i) => distances[i] <= reach);
  const y = fitMultipliers(local, standard, near);
  // With y_i g_i within the tolerance, a distant constraint can balance no more than tolerance / distance.
  const leverage = norm(distances.map((distance) => (distance > reach ? 1 / distance : 0)));
  const value = residualOf(local, y);
  const enough = local.g.length <= FEW_CONSTRAINTS ? noise.ofGradient(y).size : tolerance;
  const helps = value > enough && value <= tolerance * Math.hypot(1, leverage) * MARGIN && leverage > 0;
  const leaning = helps ? fitMultipliers(local, standard, [...distances.keys()]) : y;
  return residualOf(local, leaning) <= tolerance ? leaning : y;
}
