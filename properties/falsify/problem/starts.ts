// Feasible points all over a problem, and the lengths over which it changes.
import { Geometry } from '../../../oracles/geometry/geometry.ts';
import type { Random } from '../../../src/experiments/random.ts';
import { allFinite, concatenate, mapVector, norm, scale, tabulate, zeros } from '../../../src/linalg/vector.ts';
import { createManifold } from '../../../src/manifolds/index.ts';
import type { Problem } from '../../../src/riptrm/problem.ts';
import { origins } from '../../../src/solve/start/origins.ts';
import { isStrictlyFeasible } from '../../../src/solve/start/phase-one.ts';
import { searchStart } from '../../../src/solve/start/search.ts';
import { initialUnits } from '../../../src/solve/units.ts';
import { isFeasible, localSearch, type Work } from './local-search.ts';
import { SearchPoint, type Vector } from './search-point.ts';

/** How far inside its constraints the first point is sought, in the problem's lengths. A thin set needs the last. */
const DEPTHS = [0.1, 0.02, 1e-3];
/** The lengths of the moves away from it, in turn. Short ones stay in its basin, and long ones reach others. */
const SPREADS = [1, 3, 0.3, 10, 2, 100];
/** Each try at a start moves a third as far as the last. */
const TRIES = 4;

export function scaledAt(problem: Problem, x: Vector): SearchPoint {
  const [geometry, own] = [new Geometry(problem.manifold), initialUnits(problem, x)];
  // Matrices of fixed rank have the flat metric, which sets no length.
  const units = geometry.factors.map(({ facts, size, of }) =>
    facts.reach || facts.turn ? zeros(size).fill(facts.reach ? norm(of(x)) : 0) : of(own),
  );
  const manifold = createManifold(problem.manifold);
  return new SearchPoint({ problem, manifold, geometry, units: concatenate(units) }, x);
}

/**
 * The first point: strictly feasible if there is one, since a set with no interior fails LICQ everywhere. It is the centre
 * of the search, so the nearest comes first: the barrier of `solve`'s own search for a start may push one far away.
 */
export function* firstPoint(problem: Problem, hint: Vector | undefined, isSmall: boolean): Work<Vector | undefined> {
  const points = isSmall ? [...origins(problem.manifold, hint)].map(([, x]) => scaledAt(problem, x)) : [];
  for (const origin of points.slice(0, 2))
    for (const depth of DEPTHS) {
      if (isStrictlyFeasible(problem, origin.x)) return origin.x;
      const margins = mapVector(origin.evaluation.constraints, (_, i) => depth * norm(origin.slope(i + 1)));
      const { x } = (yield* localSearch((at) => isFeasible(at, margins), origin)).point;
      if (isStrictlyFeasible(problem, x)) return x;
    }
  const search = searchStart(problem, hint);
  let next = search.next();
  for (; !next.done; next = search.next()) yield;
  if (next.value instanceof Float64Array) return next.value;
  for (const origin of points) {
    const { point, isMet } = yield* localSearch((at) => isFeasible(at), origin);
    if (isMet && allFinite(point.values)) return point.x;
  }
  return undefined;
}

export function randomMove(from: SearchPoint, distance: number, random: Random): SearchPoint | undefined {
  const step = tabulate(from.scaled.manifold.dimension, () => random.normal());
  return from.stepped(scale(distance / norm(step), step));
}

/** A random move from the first point, brought back to the feasible set, and a little inside it if that can be. */
export function* drawStart(first: SearchPoint, random: Random, index: number): Work<SearchPoint | undefined> {
  const { problem, manifold } = first.scaled;
  for (let tries = 0; tries < TRIES; tries++) {
    const spread = (SPREADS[index % SPREADS.length] * Math.sqrt(manifold.dimension)) / 3 ** (tries + 0.5);
    const near = randomMove(first, spread, random);
    // One step does not cross a curved factor.
    const moved = near && spread > 1 ? randomMove(near, Math.min(spread, 2), random) : near;
    if (!moved) continue;
    const margins = scale(10 ** random.uniform(-2, -0.3), first.evaluation.constraints);
    const { point, isMet } = yield* localSearch((at) => isFeasible(at, margins), moved);
    if (isStrictlyFeasible(problem, point.x) || (isMet && allFinite(point.values))) return point;
  }
  return undefined;
}
