// Makes a quantity ever larger over the feasible points where f is below a ceiling, by continuation: each stage
// extrapolates the last move, and `descend` then restores the conditions with a higher demand on the quantity.
import { remoteness } from '../../../oracles/assumptions/problem/escape.ts';
import { HORIZON } from '../../../oracles/measure/tolerance.ts';
import { symmetricEigen } from '../../../src/linalg/decompositions.ts';
import { column, timesTranspose } from '../../../src/linalg/matrix.ts';
import {
  allFinite,
  concatenate,
  mapVector,
  maxAbs,
  norm,
  scale,
  subtract,
  unitVector,
  type Vector,
} from '../../../src/linalg/vector.ts';
import { descend, functionIs, isFeasible, type Work } from './descend.ts';
import { falling, type Quantity } from './goals.ts';
import { NOISE, type SearchPoint } from './search-point.ts';

const MOST_STAGES = 400;
/** The climb ends after so many failures with no decade gained in between. */
const PATIENCE = 6;
/** A valley is narrow where a step of length 1 bends f by this many times the room that it has. */
const NARROW = 3;
/** The most by which one move may exceed the last. */
const MOST_STRIDE = 6;

/** The last move again, times `stride`. On a compact factor that leads nowhere. */
function extrapolated(before: SearchPoint, site: SearchPoint, stride: number): SearchPoint | undefined {
  const back = site.space.log?.(before.x) ?? site.space.project(subtract(before.x, site.x));
  const move = mapVector(back, (entry) => -stride * entry);
  for (const { facts, offset, size } of site.ground.geometry.factors)
    if (facts.turn && !facts.reach && facts.injectivityRadius !== Infinity) move.fill(0, offset, offset + size);
  return site.along(move);
}

/** Steps that each change f by about `room` through its curvature, or else have length 1. They follow a narrow valley. */
function valleyAxes(site: SearchPoint, room: number): Vector[] | undefined {
  const basis = site.basis();
  const hessian = site.hessian(unitVector(site.values.length, 0));
  const lowered = basis.map((e) => site.space.lower?.(e) ?? e);
  const matrix = timesTranspose(concatenate(basis.map(hessian)), concatenate(lowered), site.x.length);
  const allowed = Math.max(room, site.noise(0));
  if (!allFinite(matrix) || !(norm(matrix) > NARROW * allowed)) return undefined;
  const { values, vectors } = symmetricEigen(matrix, basis.length);
  const rounding = basis.length * NOISE * maxAbs(values);
  return basis.map((_, k) =>
    scale(1 / Math.sqrt(1 + Math.max(0, Math.abs(values[k]) - rounding) / allowed), column(vectors, basis.length, k)),
  );
}

/** Goes on from the `trail`. The path is returned only if it reaches the horizon, in its points or its quantity. */
export function* climb(
  quantity: Quantity,
  trail: readonly SearchPoint[],
  ceiling: number,
  room: number,
): Work<Vector[] | undefined> {
  const path = trail.map(({ x }) => x);
  let [before, site] = [trail.at(-2), trail[trail.length - 1]];
  const { geometry } = site.ground;
  let height = quantity(site).value;
  let demand = before ? Math.abs(height - quantity(before).value) : norm(quantity(site).linear().slope) / 2;
  if (quantity === falling) demand = Math.max(demand, room / 1000);
  let [stride, failures, record] = [1, 0, remoteness(geometry, site.x)];

  for (let stage = 0; stage < MOST_STAGES && failures < PATIENCE && demand > 0; stage++) {
    const target = height + demand;
    const goal = (at: SearchPoint) => {
      const { value, linear } = quantity(at);
      return [{ value: value - target, linear }, functionIs(at, 0, '≤', ceiling), ...isFeasible(at)];
    };
    const guess = before && stride >= 1 ? extrapolated(before, site, stride) : undefined;
    const next = yield* descend(goal, guess ?? site, {
      axesAt: (at) => valleyAxes(at, quantity === falling ? demand : room),
    });
    const reached = quantity(next.site).value;
    if (next.measure !== 0 || !Number.isFinite(reached) || next.site === site) {
      // A guess is given up before the demand is.
      if (!guess) demand /= 8;
      stride = guess && stride > 1 ? 1 : 0;
      failures++;
      continue;
    }
    demand = Math.max(demand, reached - height) * (guess ? 1 : 2);
    stride = Math.min(MOST_STRIDE, 2 * stride || 1);
    [before, site, height] = [site, next.site, reached];
    path.push(site.x);
    const depth = remoteness(geometry, site.x);
    if (depth >= HORIZON.decades || height >= HORIZON.value) return path;
    if (depth > record + 1) [record, failures] = [depth, 0];
    else if (depth < record + 0.01) failures += 1 / 4;
  }
  return undefined;
}
