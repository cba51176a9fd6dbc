// What is searched for from each start. A search only proposes a point or a path, and an oracle checks it.
import { leavesManifold } from '../../../oracles/assumptions/completeness.ts';
import { ASSUMPTION_NAMES, ASSUMPTIONS, type AssumptionName } from '../../../oracles/assumptions/index.ts';
import { rayFrom } from '../../../oracles/assumptions/points/ray.ts';
import { Reading } from '../../../oracles/assumptions/points/reading.ts';
import { singularityAt } from '../../../oracles/assumptions/points/singularity.ts';
import { GROWTH } from '../../../oracles/assumptions/thresholds.ts';
import { basisDependence, turned } from '../../../oracles/assumptions/well-defined-on-quotient.ts';
import { jetAlong } from '../../../src/functions/differences.ts';
import { valuesIn } from '../../../src/functions/values.ts';
import { addScaled, mapVector, maxAbs, norm, subtract, unitVector, type Vector } from '../../../src/linalg/vector.ts';
import { atLimit, gradientsCancel, onFaces } from './degeneracy.ts';
import { functionIs, isFeasible, localSearch, type Condition, type Work } from './local-search.ts';
import { NEAR, runFrom, type Round } from './round.ts';
import { SearchPoint } from './search-point.ts';
import { randomMove } from './starts.ts';

/** The rays along the way that a run has gone. Only quadratics on a linear space have rays that prove anything. */
function* rays({ start, run, form, index, offer }: Round): Work<void> {
  const { problem, geometry } = start.scaled;
  if (!run || !form.degrees.every((degree) => degree <= 2) || geometry.factors.some(({ facts }) => facts.turn)) return;
  // Where f is level, only an inner loop that goes on lets the barrier drive the point out.
  for (const { end } of [run, yield* runFrom(start, index, { gradientForcing: 0 })]) {
    const travelled = subtract(end.x, start.x);
    const way = mapVector(travelled, (entry) => entry / (maxAbs(travelled) || 1));
    // Coordinates that have hardly moved may be held by constraints. Far along a ray, its slopes have their last signs.
    for (const d of [mapVector(way, (entry) => (Math.abs(entry) < NEAR ? 0 : entry)), way])
      for (const x of [start.x, addScaled(start.x, 100 * maxAbs(start.x), d), end.x]) {
        const ray = rayFrom(problem, form.degrees, x, d);
        offer((name) => ray && ASSUMPTIONS[name].alongRay?.(ray));
      }
  }
}

/** A run that has lost this share of its room may be bound for the edge. The path then goes on in tenfold steps. */
const TOWARDS_EDGE = 1e-3;

function* edge({ start, run, offer }: Round): Work<void> {
  const { geometry, problem } = start.scaled;
  const roomAt = (x: Vector): number =>
    Math.min(...geometry.factors.map(({ facts, of }) => facts.reach?.(of(x)) ?? Infinity));
  const widest = Math.max(...(run?.iterates ?? []).map(({ x }) => roomAt(x)));
  if (!run || run.diverges || roomAt(run.end.x) > TOWARDS_EDGE * widest) return;
  function hasRoom({ x, basis }: SearchPoint, room: number): Condition {
    // The room is not smooth at the edge, so the stencil goes only half of the way there.
    const slope = (e: Vector) => jetAlong((t) => [-roomAt(addScaled(x, t, e))], roomAt(x) / 6 / norm(e)).first.value[0];
    return { value: room - roomAt(x), linear: () => ({ slope: Float64Array.from(basis(), slope), noise: room }) };
  }
  const ceiling = run.end.values[0];
  const path = run.iterates.filter(({ values }) => values[0] >= ceiling).map(({ x }) => x);
  for (let point = run.end; 2 * GROWTH.explosive * roomAt(point.x) > widest; path.push(point.x)) {
    const room = roomAt(point.x) / 10;
    // The search meets a condition only to its rounding, and the witness allows none.
    const margins = mapVector(point.evaluation.constraints, (_, i) => 3 * point.noise(i + 1));
    const isLower = (at: SearchPoint): Condition => functionIs(at, 0, '≤', ceiling);
    const conditions = (at: SearchPoint) => [hasRoom(at, room), isLower(at), ...isFeasible(at, margins)];
    const found = yield* localSearch(conditions, point);
    if (!found.isMet) return;
    point = found.point;
  }
  offer((name) => name === 'completeness' && leavesManifold(problem, path));
}

/** Drives the argument of an operation to where that is singular, or to a double root there, as under a norm. */
function* singularities({ start, first, form, random, limit, offer, index }: Round): Work<void> {
  const problem = form.singular();
  if (!problem) return;
  const argumentsAt = ({ scaled, x }: SearchPoint): SearchPoint => new SearchPoint({ ...scaled, problem }, x);
  const byDistance = (at: SearchPoint): number[] => at.constraints().sort((i, j) => at.distance(i) - at.distance(j));
  const [here, count] = [argumentsAt(start), problem.constraintCount];
  const drawn = new Set([
    byDistance(here)[index % count],
    1 + (index % count),
    1 + Math.floor(random.uniform(0, count)),
  ]);
  const targets = [...drawn].map((j) => ({ j, from: start }));
  if (limit) targets.unshift({ j: byDistance(argumentsAt(limit.end))[0], from: limit.end });
  for (const { j, from } of targets) {
    const root = (at: SearchPoint) => [functionIs(argumentsAt(at), j, '='), ...isFeasible(at)];
    const weights = unitVector(count + 1, j);
    const doubleRoot = (at: SearchPoint) => [...gradientsCancel(argumentsAt(at), weights), ...root(at)];
    const simple = yield* localSearch(root, from);
    const isFlat = norm(argumentsAt(simple.point).slope(j)) < norm(here.slope(j)) / 10;
    const double = isFlat ? yield* localSearch(doubleRoot, simple.point) : simple;
    const { point, isPromising } = double.isPromising ? double : simple;
    const x = (isPromising ? point.roundings() : []).find((z) => {
      const { value, error } = new Reading(problem, z).values;
      return Math.abs(value[j]) <= error[j] && new Reading(start.scaled.problem, z).mayBeFeasible;
    });
    for (const inside of new Set([start, first])) {
      const singularity = x && singularityAt(start.scaled.problem, x, point.space.project(subtract(inside.x, x)));
      if (!singularity || offer((name) => ASSUMPTIONS[name].beside?.(singularity))) break;
    }
  }
}

/** The points that are compared from each start. More of them find a narrower bump, and take longer. */
const BASES_SAMPLED = 40;

/** A random walk, for the point where another basis changes the values most. Below rounding there is no slope to follow. */
function* bases({ start, random, offer }: Round): Work<void> {
  const { problem } = start.scaled;
  let [point, best, most] = [start, start, 0];
  for (let count = 0; count < BASES_SAMPLED; count++) {
    yield;
    const other = valuesIn(problem.evaluate(turned(problem.manifold, point.x, 105)));
    const changes = mapVector(other, (value, j) => (value - point.values[j]) / (Math.abs(start.values[j]) || 1));
    const dependence = maxAbs(changes);
    if (dependence > most) [best, most] = [point, dependence];
    const moved = randomMove(point, random.uniform(0, 1.5), random);
    if (moved?.evaluation.constraints.every((g) => g >= 0)) point = moved;
  }
  const [atStart, atBest] = [start, best].map(({ x }) => ({ ...basisDependence(problem, x), point: [...x] }));
  offer((name) => name === 'well-defined-on-quotient' && [atStart, atBest].find(({ violated }) => violated));
}

export const SEARCHES: readonly { finds: readonly AssumptionName[]; search(round: Round): Work<void> }[] = [
  { finds: ['well-defined-on-quotient'], search: bases },
  { finds: ['licq', 'strict-complementarity'], search: atLimit },
  { finds: ['licq'], search: onFaces },
  { finds: ['completeness'], search: edge },
  { finds: ASSUMPTION_NAMES.filter((name) => ASSUMPTIONS[name].alongRay), search: rays },
  { finds: ASSUMPTION_NAMES.filter((name) => ASSUMPTIONS[name].beside), search: singularities },
];
