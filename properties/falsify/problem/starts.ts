// Feasible points all over a problem, and the lengths over which it changes.
import { createRandom, type Random } from '../../../src/experiments/random.ts';
import { allFinite, mapVector, norm, scale, tabulate, unitVector, type Vector } from '../../../src/linalg/vector.ts';
import { isStrictlyFeasible, origins } from '../../../src/solve/feasible-start.ts';
import { searchStart } from '../../../src/solve/search-start.ts';
import type { Problem } from '../../../src/riptrm/problem.ts';
import { descend, isFeasible, type Work } from './descend.ts';
import { ScaledProblem, type SearchPoint } from './search-point.ts';

/** The lengths of the moves away from the first point, in turn. */
const SPREADS = [1, 3, 0.3, 10, 2, 100];
const TRIES = 4;
/** How far inside its walls the first point is sought. */
const DEPTHS = [0.1, 0.02, 1e-3];

/** Along each axis, the room between the nearest walls on either side, or else the coordinate's own size. */
function unitsAt(problem: Problem, x: Vector): (k: number) => number {
  const values = problem.evaluate(x);
  return (k) => {
    const slopes = values.jacobian(unitVector(x.length, k));
    const [ahead, behind] = [-1, 1].map((sign) =>
      values.constraints.reduce(
        (least, g, i) => (sign * slopes[i] > 0 ? Math.min(least, g / Math.abs(slopes[i])) : least),
        Infinity,
      ),
    );
    // A curved wall is nearer than its tangent says.
    const room = [ahead, -behind].map((reach) => {
      if (!Number.isFinite(reach)) return 0;
      const isInside = (t: number): boolean =>
        problem.evaluate(mapVector(x, (entry, l) => (l === k ? entry + t : entry))).constraints.every((g) => g > 0);
      for (let cuts = 0; cuts < 40 && !isInside(reach / 2); cuts++) reach /= 4;
      return Math.abs(reach);
    });
    const size = Math.abs(x[k]);
    return (
      (Number.isFinite(ahead + behind)
        ? room[0] + room[1]
        : Math.max(size, Math.min(room[0] + room[1], 1e3 * (size || 1)))) || 1
    );
  };
}

/** The first feasible point: strictly feasible if there is one, since a set with no interior fails LICQ everywhere. */
export function* firstSite(problem: Problem, hint: Vector | undefined): Work<SearchPoint | undefined> {
  const inside = (x: Vector): SearchPoint => new ScaledProblem(problem, x, unitsAt(problem, x)).at(x);
  const sites = [...origins(problem.manifold, hint)].map(([, x]) =>
    new ScaledProblem(problem, x, (k) => Math.abs(x[k]) || 1).at(x),
  );
  // Least steps come first, because the barrier of the solver's own search may push it far away.
  for (const site of sites.slice(0, 2)) {
    if (isStrictlyFeasible(problem, site.x)) return inside(site.x);
    for (const depth of DEPTHS) {
      const margins = mapVector(site.evaluation.constraints, (_, i) => depth * norm(site.slope(i + 1)));
      const { x } = (yield* descend((at) => isFeasible(at, margins), site)).site;
      if (isStrictlyFeasible(problem, x)) return inside(x);
    }
  }
  const search = searchStart(problem, hint);
  let next = search.next();
  for (; !next.done; next = search.next()) yield;
  if (next.value instanceof Float64Array) return inside(next.value);
  for (const origin of sites) {
    const { site, measure } = yield* descend((at) => isFeasible(at), origin);
    if (measure === 0 && allFinite(site.values)) return site;
  }
  return undefined;
}

export const randomStep = (site: SearchPoint, random: Random): Vector => {
  const step = tabulate(site.ground.manifold.dimension, () => random.normal());
  return scale(1 / norm(step), step);
};

/** A random move from the first point, brought back to the feasible set, and a little inside it if that can be. */
export function* drawStart(first: SearchPoint, seed: number, index: number): Work<SearchPoint | undefined> {
  const random = createRandom(seed);
  const { problem, manifold } = first.ground;
  for (let tries = 0; tries < TRIES; tries++) {
    const spread = (SPREADS[index % SPREADS.length] * Math.sqrt(manifold.dimension)) / 3 ** (tries + 0.5);
    let moved = first.stepped(scale(spread, randomStep(first, random)));
    // One step does not cross a curved factor.
    if (spread > 1) moved = moved?.stepped(scale(Math.min(spread, 2), randomStep(first, random)));
    const margins = scale(10 ** random.uniform(-2, -0.3), first.evaluation.constraints);
    const found = moved && (yield* descend((site) => isFeasible(site, margins), moved));
    if (found && (isStrictlyFeasible(problem, found.site.x) || (found.measure === 0 && allFinite(found.site.values))))
      return found.site;
  }
  return undefined;
}
