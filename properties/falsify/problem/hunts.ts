// Which goals are pursued from a start, and which witness is shown what they reach. Function 0 is f, and i + 1 is g_i.
import { otherBases, wellDefinedOnQuotient } from '../../../oracles/assumptions/domain.ts';
import { leavesManifold } from '../../../oracles/assumptions/problem/edge.ts';
import { alongPath } from '../../../oracles/assumptions/problem/escape.ts';
import { Reading, valuesIn } from '../../../oracles/assumptions/problem/reading.ts';
import { besideSingularity } from '../../../oracles/assumptions/problem/singularity.ts';
import type { AssumptionName } from '../../../oracles/assumptions/statements.ts';
import { findBasisDependence } from '../../../oracles/certificate/quotient.ts';
import { mapVector, maxAbs, norm, scale, subtract, unitVector } from '../../../src/linalg/vector.ts';
import { climb } from './climb.ts';
import { descend, functionIs, isFeasible, type Work } from './descend.ts';
import { falling, gradientsCancel, heading, isNearEdge, roomIn, steepnessOf, valueOf } from './goals.ts';
import { NOISE, SearchPoint } from './search-point.ts';
import { randomStep } from './starts.ts';
import { constraintsOf, curvedOf, isPromising, pick, PROMISING, tidied, type Round } from './round.ts';
import { degenerateLimit, dependentWalls } from './walls.ts';

interface Hunt {
  readonly finds: readonly AssumptionName[];
  pursue(round: Round): Work<void>;
}

/** As shares of the most room that a run had: it has `approached` the edge, and a path has `reached` it. */
const EDGE = { approached: 1e-3, reached: 5e-13, stride: 10 };
/** One of `otherBases` that is far from the given one. */
const TURN = 7;
const BASIS_MOVES = 40;

const holdsAt = (site: SearchPoint): boolean =>
  constraintsOf(site).every((j) => !(site.values[j] < -10 * site.noise(j)));

const OF_CONSTRAINTS = [
  'bounded-constraint-gradients',
  'radial-lipschitz-gradient',
  'uniform-constraint-continuity',
] as const;

function* escapes({ start, run, form, offer, isOpen, index, random }: Round): Work<void> {
  const { problem } = start.ground;
  const room = norm(start.slope(0));
  const ceiling = start.values[0] + room;
  const all = constraintsOf(start);
  const curved = curvedOf({ start, form });
  const smooth = form.degrees.map((degree) => !Number.isNaN(degree));
  const inTurn = (list: number[]): number[] => (list.length > 0 ? [list[index % list.length]] : []);
  const ran = yield* run();
  // A run that is on its way out shows which function leads it there.
  const trail = ran?.trail.filter(({ values }) => values[0] <= ceiling) ?? [start];
  const growth = (j: number): number => trail[trail.length - 1].values[j] / start.values[j];
  const rising = ran?.escapes ? all.toSorted((i, j) => growth(j) - growth(i)).slice(0, 1) : [];
  const climbs = [
    { quantity: falling, from: ran?.isRepeat ? [start] : trail, finds: ['bounded-objective'] as const },
    ...rising.map((j) => ({ quantity: valueOf(j), from: trail, finds: ['bounded-constraints'] as const })),
    ...inTurn(all).map((j) => ({ quantity: valueOf(j), from: [start], finds: ['bounded-constraints'] as const })),
    ...inTurn(curved).map((j) => ({ quantity: steepnessOf(j), from: [start], finds: OF_CONSTRAINTS })),
    // What oscillates traps a climb at its first crest, so any way out is examined too.
    { quantity: heading(start, random), from: [start], finds: OF_CONSTRAINTS },
  ];
  for (const { quantity, from, finds } of climbs) {
    const path = finds.some(isOpen) && (yield* climb(quantity, from, ceiling, room));
    if (path) offer(alongPath(problem, path, ceiling, smooth));
  }
}

function* edge({ start, run, offer }: Round): Work<void> {
  const ran = yield* run();
  const { geometry, problem } = start.ground;
  if (!ran || ran.escapes) return;
  const widest = Math.max(...ran.trail.map(({ x }) => roomIn(geometry, x)));
  if (roomIn(geometry, ran.end.x) > EDGE.approached * widest) return;
  const ceiling = ran.end.values[0];
  const path = ran.trail.filter(({ values }) => values[0] >= ceiling);
  for (let site = ran.end; roomIn(geometry, site.x) > EDGE.reached * widest; path.push(site)) {
    const room = roomIn(geometry, site.x) / EDGE.stride;
    const found = yield* descend(
      (at) => [isNearEdge(at, room), functionIs(at, 0, '≤', ceiling), ...isFeasible(at)],
      site,
    );
    if (found.measure !== 0) return;
    site = found.site;
  }
  offer({
    completeness: () =>
      leavesManifold(
        problem,
        path.map(({ x }) => x),
      ),
  });
}

/** Drives the argument of an operation to where that is singular, or to a double root there, as under a norm. */
function* singularities({ start, first, form, random, offer, index }: Round): Work<void> {
  const problem = form.singular();
  if (!problem) return;
  const argumentsAt = (site: SearchPoint): SearchPoint => new SearchPoint(site.ground, site.x, { site, problem });
  const here = argumentsAt(start);
  const all = constraintsOf(here);
  const nearest = all.toSorted((i, j) => here.distance(i) - here.distance(j));
  for (const j of new Set([nearest[index % all.length], all[index % all.length], pick(all, random)])) {
    const w = unitVector(all.length + 1, j);
    const root = (site: SearchPoint) => [functionIs(argumentsAt(site), j, '='), ...isFeasible(site)];
    const simple = yield* descend(root, start);
    const isDouble = norm(argumentsAt(simple.site).slope(j)) < 0.1 * norm(here.slope(j));
    const double =
      isDouble && (yield* descend((site) => [...gradientsCancel(argumentsAt(site), w), ...root(site)], simple.site));
    const found = double && isPromising(start, double) ? double : simple;
    if (!isPromising(start, found)) continue;
    const x = tidied(found.site).find((z) => {
      const { value, error } = new Reading(problem, z).values;
      return Math.abs(value[j]) <= error[j] && holdsAt(start.ground.at(z));
    });
    for (const inside of x ? new Set([start, first]) : [])
      if (x && offer(besideSingularity(start.ground.problem, x, found.site.space.project(subtract(inside.x, x)))))
        break;
  }
}

/** Climbs by random moves to where another basis changes the values most. Below rounding there is no slope to follow. */
function* bases({ start, random, offer }: Round): Work<void> {
  const { problem } = start.ground;
  function dependence({ x, values }: SearchPoint): number {
    const turned = valuesIn(problem.evaluate(otherBases(problem.manifold, x)[TURN].x));
    return maxAbs(mapVector(turned, (value, j) => (value - values[j]) / (Math.abs(start.values[j]) || 1)));
  }
  let [best, most] = [start, dependence(start)];
  for (let move = 0; move < BASIS_MOVES && most < PROMISING ** 0.5; move++) {
    yield;
    const site = best.stepped(scale(random.uniform(0, 1.5), randomStep(best, random)));
    const here = site?.evaluation.constraints.every((g) => g >= 0) ? dependence(site) : 0;
    if (site && here > 0 && (here > most || most < 100 * NOISE)) [best, most] = [site, here];
  }
  const functions = findBasisDependence(problem, best.x).flatMap((found) => found.functions);
  if (functions.length > 0)
    offer({
      'well-defined-on-quotient': () => ({ ...wellDefinedOnQuotient(problem, best.x), point: [...best.x], functions }),
    });
}

export const HUNTS: readonly Hunt[] = [
  { finds: ['well-defined-on-quotient'], pursue: bases },
  { finds: ['licq', 'strict-complementarity'], pursue: degenerateLimit },
  { finds: ['licq'], pursue: dependentWalls },
  { finds: ['completeness'], pursue: edge },
  { finds: ['bounded-objective', 'bounded-constraints', ...OF_CONSTRAINTS], pursue: escapes },
  {
    finds: [
      'lipschitz-hessian',
      'radial-lipschitz-hessian',
      'bounded-objective',
      'bounded-constraints',
      ...OF_CONSTRAINTS,
    ],
    pursue: singularities,
  },
];
