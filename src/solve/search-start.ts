// The whole search for a start: from plain points first, and then from within the domain of the functions.
import { entrywise, tabulate, type Vector } from '../linalg/vector.ts';
import { createManifold } from '../manifolds/index.ts';
import type { Problem } from '../riptrm/problem.ts';
import { domainOf } from './domain.ts';
import { split } from './equalities/split.ts';
import { searchLevelSet } from './equalities/start.ts';
import {
  origins,
  redrawnOrigins,
  scalesAt,
  searchInequalities,
  type Candidate,
  type Origins,
  type Search,
} from './feasible-start.ts';
import { rescaled } from './rescaled.ts';

/** How often one attempt may go on in other units. */
const RESCALINGS = 3;

const searchFrom = (problem: Problem, from: Origins, rescalings = 0): Search =>
  problem.equalities?.length
    ? searchLevelSet(problem, createManifold(problem.manifold), split(problem), from, rescalings)
    : searchInequalities(problem, from, rescalings);

/** The way to a level set is measured in the coordinates, so it is tried again in units that suit the equalities. */
function* inOtherUnits(problem: Problem, hint: Vector | undefined): Generator<Candidate, Vector | undefined, void> {
  const [[attempt, x]] = origins(problem.manifold, hint);
  const equalities = new Set(problem.equalities);
  const { units, weights, from } = scalesAt(
    problem,
    x,
    tabulate(problem.constraintCount, (i) => Number(equalities.has(i))),
  );
  const own = { ...rescaled(problem, units, 1, weights), equalities: problem.equalities };
  const found = yield* aside(searchFrom(own, [[attempt, from]]), x);
  return found instanceof Float64Array ? entrywise(units, found) : undefined;
}

/** A search whose points and margins are not the problem's own. A watcher sees it stay at x. */
function* aside<Result>(search: Generator<Candidate, Result, void>, x: Vector): Generator<Candidate, Result, void> {
  for (let next = search.next(); ; next = search.next()) {
    if (next.done) return next.value;
    yield { x, margin: -Infinity };
  }
}

/** @param stated The problem as it was written, whose formulas tell the domain. */
export function* searchStart(problem: Problem, hint: Vector | undefined, stated = problem): Search {
  let plain = yield* searchFrom(problem, origins(problem.manifold, hint));
  // Only now: a start that is reached in other units may lie very far out.
  if ('status' in plain && plain.status === 'stalled')
    plain = yield* searchFrom(problem, origins(problem.manifold, hint), RESCALINGS);
  if (plain instanceof Float64Array) return plain;
  const rescued = plain.status === 'stalled' && problem.equalities?.length && (yield* inOtherUnits(problem, hint));
  if (rescued) return rescued;
  const domain = domainOf(stated);
  if (domain) {
    for (const [attempt, x] of origins(problem.manifold, hint)) {
      const inside = yield* aside(domain.enter(x, attempt, RESCALINGS), x);
      const found = inside && (yield* aside(searchFrom(domain.confine(problem), [[attempt, inside]], RESCALINGS), x));
      if (found instanceof Float64Array) return found;
    }
  }
  const redrawn = yield* searchFrom(problem, redrawnOrigins(problem));
  return redrawn instanceof Float64Array ? redrawn : plain;
}
