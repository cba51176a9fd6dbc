// Which goals are pursued from a start, and which witness is shown what they reach. Function 0 is f, and i + 1 is g_i.
import { otherBases, wellDefinedOnQuotient } from '../../../oracles/assumptions/domain.ts';
import { leavesManifold } from '../../../oracles/assumptions/problem/edge.ts';
import { Reading, valuesIn } from '../../../oracles/assumptions/problem/reading.ts';
import { besideSingularity } from '../../../oracles/assumptions/problem/singularity.ts';
import type { AssumptionName } from '../../../oracles/assumptions/statements.ts';
import { findBasisDependence } from '../../../oracles/certificate/quotient.ts';
import { mapVector, maxAbs, norm, scale, subtract, unitVector } from '../../../src/linalg/vector.ts';
import { descend, functionIs, isFeasible, type Work } from './descend.ts';
import { escapes } from './escapes.ts';
import { gradientsCancel, isNearEdge, roomIn } from './goals.ts';
import { NOISE, SearchPoint } from './search-point.ts';
import { randomStep } from './starts.ts';
import { constraintsOf, isPromising, NEAR, pick, PROMISING, tidied, type Round } from './round.ts';
import { degenerateLimit, dependentWalls } from './walls.ts';

interface Hunt {
  readonly finds: readonly AssumptionName[];
  pursue(round: Round): Work<void>;
}

/** As shares of the most room that a run had: it has `approached` the edge, and a path has `reached` it. */
const EDGE = { approached: 1e-3, reached: 5e-13, stride: 10 };
/** How many times its rounding a constraint is kept above zero on the way to the edge. */
const CLEARANCE = 3;
/** One of `otherBases` that is far from the given one. */
const TURN = 7;
const BASIS_MOVES = 40;

const holdsAt = (site: SearchPoint): boolean =>
  constraintsOf(site).every((j) => !(site.values[j] < -10 * site.noise(j)));

const OF_GROWTH = ['bounded-objective', 'bounded-constraints', 'bounded-constraint-gradients'] as const;
const OF_ROUGHNESS = ['lipschitz-hessian', 'radial-lipschitz-hessian', 'radial-lipschitz-gradient'] as const;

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
    // The search meets a condition only to its rounding, and the witness allows none.
    const margins = mapVector(site.evaluation.constraints, (_, i) => CLEARANCE * site.noise(i + 1));
    const found = yield* descend(
      (at) => [isNearEdge(at, room), functionIs(at, 0, '≤', ceiling), ...isFeasible(at, margins)],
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
function* singularities({ start, first, form, random, run, offer, isOpen, index }: Round): Work<void> {
  const problem = form.singular();
  if (!problem) return;
  const argumentsAt = (site: SearchPoint): SearchPoint => new SearchPoint(site.ground, site.x, { site, problem });
  const here = argumentsAt(start);
  const all = constraintsOf(here);
  const nearest = all.toSorted((i, j) => here.distance(i) - here.distance(j));
  const drawn = new Set([nearest[index % all.length], all[index % all.length], pick(all, random)]);
  const targets = [...OF_GROWTH, ...OF_ROUGHNESS].some(isOpen) ? [...drawn].map((j) => ({ j, from: start })) : [];
  const ran = yield* run();
  if (ran && !ran.escapes && !ran.isRepeat) {
    const atEnd = argumentsAt(ran.end);
    const j = all.reduce((i, j) => (atEnd.distance(j) < atEnd.distance(i) ? j : i));
    if (atEnd.distance(j) < NEAR) targets.unshift({ j, from: ran.end });
  }
  for (const { j, from } of targets) {
    const w = unitVector(all.length + 1, j);
    const root = (site: SearchPoint) => [functionIs(argumentsAt(site), j, '='), ...isFeasible(site)];
    const simple = yield* descend(root, from);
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
  { finds: [...OF_GROWTH, 'uniform-constraint-continuity'], pursue: escapes },
  { finds: [...OF_GROWTH, ...OF_ROUGHNESS], pursue: singularities },
];
