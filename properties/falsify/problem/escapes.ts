// The ways out that the method's own runs take. What grows along one is only suspected of having no bound, unless a
// ray proves it. Function 0 is f, and i + 1 is g_i.
import { change, type Sample } from '../../../oracles/assumptions/evidence.ts';
import { alongRay } from '../../../oracles/assumptions/problem/ray.ts';
import { functionName, Reading } from '../../../oracles/assumptions/problem/reading.ts';
import { remoteness } from '../../../oracles/assumptions/problem/remoteness.ts';
import type { Witness, Witnesses } from '../../../oracles/assumptions/problem/witness.ts';
import { addScaled, mapVector, maxAbs, norm, subtract, unitVector, type Vector } from '../../../src/linalg/vector.ts';
import { length } from '../../../src/manifolds/manifold.ts';
import { once } from '../../../src/once.ts';
import { outwardPaths, type Sampler } from '../../../src/solve/outward-paths.ts';
import { projectPoint } from '../../../src/registry/nearest-point.ts';
import type { Work } from './descend.ts';
import { constraintsOf, type Round } from './round.ts';
import { runFrom, type Run } from './runs.ts';
import type { SearchPoint } from './search-point.ts';

/** A path goes at least so many decades out, in at least so many points. */
const LEAST = { decades: 4, points: 4 };
/** A path that goes on from a run must last for so many tenfold steps, and is read at every third. */
const READ = { steps: 36, stride: 3 };
/** The rise of f that still counts as level, as a share of its change over one unit at the path's start. */
const LEVEL = 1e-3;
/** The gain over the last quarter of a path, as a share of that over the one before, that is still growth. */
const PACE = 0.5;
/** A gain below this share of the value is none. */
const VISIBLE = 1e-4;
/** A ray is tried from the start, and from so many times its size further on, where its slopes have their last signs. */
const BASES = [0, 100];
/** An entry of a direction below this share of the largest is tried as zero. */
const NEGLIGIBLE = 0.05;

/** Whether it has grown by its own size, and still does. The first half of a path holds the way onto it. */
function keepsGrowing(values: readonly number[]): boolean {
  const quarter = values.length >> 2;
  const [first, middle, last] = [2, 1, 0].map((back) => values[values.length - 1 - back * quarter]);
  const hasGrown = last - values[0] >= Math.abs(values[0]) && last < Infinity;
  return hasGrown && middle - first > VISIBLE * Math.abs(first) && last - middle >= PACE * (middle - first);
}

const steepness = (site: SearchPoint, j: number): number =>
  length(site.space, site.space.gradient(site.egrad(unitVector(site.values.length, j))));

function suspicions(sites: readonly SearchPoint[]): Witnesses {
  const [first] = sites;
  const { problem, geometry } = first.ground;
  const end = sites.findIndex(
    ({ x, values }) =>
      !(Number.isFinite(values[0]) && values[0] <= first.values[0] && new Reading(problem, x).isInside),
  );
  const path = end < 0 ? sites : sites.slice(0, end);
  if (path.length < LEAST.points) return {};
  const [middle, last] = [path[path.length >> 1], path[path.length - 1]];
  const isFar = remoteness(geometry, last.x) >= remoteness(geometry, first.x) + LEAST.decades;
  // Where f has begun to rise, a smaller μ keeps a run from going on.
  if (!isFar || last.values[0] - middle.values[0] > LEVEL * norm(first.slope(0))) return {};
  function growing(functions: number[], what: string, read: typeof steepness): Witness | undefined {
    const j = functions.find((j) => keepsGrowing(path.map((site) => (j === 0 ? -1 : 1) * read(site, j))));
    if (j === undefined) return undefined;
    const points = path.map((site, k): Sample => [k, read(site, j)]);
    return {
      isSuspicion: true,
      summary: `Along ${path.length} feasible points, at which f is no higher than at the first, ${what}${functionName(problem, j)} ${change(points)}.`,
      point: [...last.x],
      path: path.map(({ x }) => [...x]),
      functions: [j],
      curve: { x: 'point of the path', y: what + (j === 0 ? 'f' : 'g'), scale: 'signed-log', points },
    };
  }
  const valueOf = ({ values }: SearchPoint, j: number): number => values[j];
  const steep = once(() => growing(constraintsOf(first), 'the slope of ', steepness));
  return {
    'bounded-objective': () => growing([0], '', valueOf),
    'bounded-constraints': () => growing(constraintsOf(first), '', valueOf) ?? steep(),
    'bounded-constraint-gradients': steep,
    'uniform-constraint-continuity': steep,
  };
}

/** The first point of a trail in each decade that it reaches. */
function byDecade(trail: readonly SearchPoint[]): SearchPoint[] {
  let next = 0;
  return trail.filter(({ ground, x }) => {
    const depth = remoteness(ground.geometry, x);
    if (depth < next) return false;
    next = Math.floor(depth) + 1;
    return true;
  });
}

function* examine({ trail, end, isUnfinished }: Run, { start, form, offer }: Round): Work<void> {
  const { ground } = start;
  const { problem } = ground;
  const travelled = subtract(end.x, start.x);
  const most = maxAbs(travelled) || 1;
  const way = mapVector(travelled, (entry) => entry / most);
  for (const d of [mapVector(way, (entry) => (Math.abs(entry) < NEGLIGIBLE ? 0 : entry)), way])
    for (const x of [...BASES.map((t) => addScaled(start.x, t * maxAbs(start.x), d)), end.x])
      offer(alongRay(problem, form.degrees, x, d));
  if (isUnfinished) offer(suspicions(byDecade(trail.filter(({ values }) => values[0] <= start.values[0]))));
  const onto = (a: Vector): Vector | undefined => projectPoint(problem.manifold, a);
  const sampler: Sampler<Vector> = { sample: (x) => x, goesOn: ({ length }) => length <= READ.steps };
  for (const { samples } of outwardPaths({ problem, onto }, start.x, end.x, sampler)) {
    yield;
    if (samples.length > READ.steps)
      offer(suspicions(samples.filter((_, k) => k % READ.stride === 0).map((x) => ground.at(x))));
  }
}

export function* escapes(round: Round): Work<void> {
  const ran = yield* round.run();
  if (!ran) return;
  yield* examine(ran, round);
  // Where f is level, only an inner loop that goes on lets the barrier drive the point out.
  if (round.start.values.length > 1) yield* examine(yield* runFrom(round.start, round.index, { holdsMu: true }), round);
}
