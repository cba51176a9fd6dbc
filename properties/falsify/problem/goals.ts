// The conditions that each kind of violation puts on a point. Function 0 is f, and i + 1 is g_i.
import { isBent } from '../../../oracles/assumptions/problem/reading.ts';
import type { Geometry } from '../../../oracles/geometry/geometry.ts';
import { UpdatedQr } from '../../../src/linalg/updated-qr.ts';
import {
  addScaled,
  concatenate,
  maxAbs,
  norm,
  padded,
  scale,
  tabulate,
  unitVector,
  zeros,
  type Vector,
} from '../../../src/linalg/vector.ts';
import { once } from '../../../src/once.ts';
import { descend, functionIs, isFeasible, type Attempt, type Condition, type Work } from './descend.ts';
import { NOISE, type SearchPoint } from './search-point.ts';

/** Σ w_j grad F_j = 0, one condition for each coordinate. Weight k changes w by `changes[k]`. */
export function gradientsCancel(site: SearchPoint, w: Vector, changes: readonly Vector[] = []): Condition[] {
  const gradientOf = (weights: Vector): Vector => site.space.gradient(site.egrad(weights));
  const value = gradientOf(w);
  const linear = once(() => {
    const terms = [...w.keys()].filter((j) => w[j] !== 0).map((j) => gradientOf(scale(w[j], unitVector(w.length, j))));
    const columns = [...site.basis().map(site.hessian(w)), ...changes.map(gradientOf)];
    const rows = Array.from(value, (_, k) => {
      const slope = tabulate(columns.length, (l) => columns[l][k]);
      const noise = site.blurOf(slope) + NOISE * terms.reduce((sum, term) => sum + Math.abs(term[k]), 0);
      return { slope, noise, unit: norm(slope) };
    });
    // The coordinates of a bent factor are not independent, and some of them hold nothing but rounding.
    return site.ground.geometry.factors.flatMap(({ facts, offset, size }) => {
      const own = rows.slice(offset, offset + size);
      const [noise, unit] = [maxAbs(own.map(({ noise }) => noise)), maxAbs(own.map(({ unit }) => unit))];
      return isBent(facts) ? own.map(({ slope }) => ({ slope, noise, unit })) : own;
    });
  });
  return Array.from(value, (entry, k) => ({ value: entry, isEquation: true, linear: () => linear()[k] }));
}

/**
 * Seeks a feasible point where the gradient of function `lead` is a combination of those of some `others` that are
 * active, and where the `held` constraints are active too. With a constraint in the lead that is a failure of LICQ.
 * With f it is a KKT point, at which the held constraints have no multiplier.
 */
export function* balance(
  start: SearchPoint,
  lead: number,
  others: readonly number[],
  held: readonly number[],
): Work<Attempt> {
  const count = start.values.length;
  const { dimension } = start.ground.manifold;
  const sizeOf = (j: number): number => norm(start.slope(j)) || 1;
  const changes = others.map((j) => scale(-sizeOf(lead) / sizeOf(j), unitVector(count, j)));
  const span = new UpdatedQr();
  others.forEach((j, k) => span.add(k, scale(1 / sizeOf(j), start.slope(j)), 1e-6));
  const first = zeros(others.length);
  span
    .fit(scale(1 / sizeOf(lead), start.slope(lead)))
    .weights.forEach((weight, k) => (first[span.members[k]] = weight));

  function goal(site: SearchPoint, weights: Vector): Condition[] {
    const w = unitVector(count, lead);
    others.forEach((j, k) => (w[j] = weights[k] * changes[k][j]));
    const complementary = others.map((j, k) => ({
      value: weights[k] * site.values[j],
      isEquation: true,
      linear: () => ({
        slope: concatenate([scale(weights[k], site.slope(j)), padded(others.length, k, [site.values[j]])]),
        noise: Math.abs(weights[k]) * site.noise(j) + NOISE * Math.abs(site.values[j]),
      }),
    }));
    const active = held.map((j) => functionIs(site, j, '='));
    return [...gradientsCancel(site, w, changes), ...complementary, ...active, ...isFeasible(site)];
  }
  return dimension > 0
    ? yield* descend(goal, start, { weights: first })
    : { site: start, weights: first, measure: Infinity };
}

/** The room left to the edge of an incomplete manifold is at most `room`. Its slopes are by differences. */
export function isNearEdge({ ground, x, basis }: SearchPoint, room: number): Condition {
  const roomAt = (z: Vector): number => roomIn(ground.geometry, z);
  const here = roomAt(x);
  function slopeAlong(e: Vector): number {
    const t = here / 2 / norm(e);
    return (roomAt(addScaled(x, -t, e)) - roomAt(addScaled(x, t, e))) / (2 * t);
  }
  return { value: room - here, linear: () => ({ slope: Float64Array.from(basis(), slopeAlong), noise: room }) };
}

export const roomIn = ({ factors }: Geometry, x: Vector): number =>
  Math.min(...factors.map(({ facts, of }) => facts.reach?.(of(x)) ?? Infinity));
