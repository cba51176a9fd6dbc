// The search for a strictly feasible start: from where it is tried, and what is said if none is found.
import { brief } from '../../formats/certificate.ts';
import { entrywise, maxAbs, quotients, type Vector } from '../../linalg/vector.ts';
import { createManifold } from '../../manifolds/index.ts';
import { levelSet } from '../../manifolds/level-set.ts';
import type { Problem } from '../../riptrm/problem.ts';
import type { Stop } from '../answer.ts';
import { NEGLIGIBLE_WEIGHT, singularAt } from '../equalities/regularity.ts';
import { split } from '../equalities/split.ts';
import { conflictWording, singularWording } from '../equalities/wording.ts';
import { inUnits } from '../in-units.ts';
import { initialUnits } from '../units.ts';
import { domainOf } from './domain.ts';
import { ATTEMPTS, origins, redrawnOrigins } from './origins.ts';
import { candidateAt, isStrictlyFeasible, phaseOne, type Candidate, type Miss } from './phase-one.ts';

/** The share of each inequality's value that Newton's method must leave. A start that is inside by rounding alone is no use. */
const ROOM_KEPT = 0.1;

/** Why a search found no start. With `infeasible`, x is where that is shown. */
export interface NoStart extends Stop {
  readonly x?: Vector;
}

/** Yields each point that it visits, so that a caller can watch or leave. It returns a strictly feasible one, or why not. */
export type Search = Generator<Candidate, Vector | NoStart, void>;

/** Of an attempt that got inside the inequalities, and failed on the equalities. */
interface Failure extends Miss {
  readonly reason?: string;
}

/** A search of another problem, as a watcher of this one sees it. */
function* seenIn<Result>(
  problem: Problem,
  search: Generator<Candidate, Result, void>,
): Generator<Candidate, Result, void> {
  for (let next = search.next(); ; next = search.next()) {
    if (next.done) return next.value;
    yield candidateAt(problem, next.value.x);
  }
}

/** From inside the inequalities, until Newton's method can finish the way without coming much nearer to any of them. */
function* toLevelSet(problem: Problem, from: Vector): Generator<Candidate, Vector | Failure, void> {
  const base = createManifold(problem.manifold);
  const { inequalities, places } = split(problem);
  let singular: number[] = [];
  function finish(x: Vector): Vector | undefined {
    const g = inequalities.evaluate(x).constraints;
    if (!g.every((gi) => gi > 0)) return undefined;
    const units = initialUnits(problem, x);
    const parts = split(inUnits(problem, units));
    const anyRank = levelSet(base, parts.equationsAt);
    const z = anyRank.settle(quotients(x, units));
    if (!z || !parts.inequalities.evaluate(z).constraints.every((gi, i) => gi >= ROOM_KEPT * g[i])) return undefined;
    singular = singularAt(base, parts, anyRank.normalsAt(z));
    return singular.length === 0 && isStrictlyFeasible(parts.inequalities, z) ? entrywise(units, z) : undefined;
  }

  const miss = yield* phaseOne(problem, from, finish);
  if (miss instanceof Float64Array) return miss;
  const { forces, violation, margin } = miss;
  const holdsBack = (i: number): boolean => forces !== undefined && forces[i] > NEGLIGIBLE_WEIGHT * maxAbs(forces);
  const pressed = places.inequalities.filter(holdsBack);
  const involved = [...places.equalities.keys()].filter((j) => holdsBack(places.equalities[j]));
  const culprits = involved.length > 0 ? involved : [...places.equalities.keys()];
  if (singular.length > 0 || (violation === 'vanished' && pressed.length === 0)) {
    const reason = `wherever the equalities were met, ${singularWording(problem, singular.length > 0 ? singular : culprits)}`;
    return { ...miss, violation: 'vanished', reason };
  }
  return forces ? { ...miss, reason: conflictWording(problem, culprits, -margin, pressed) } : miss;
}

/** Attempts differ in whether the constraints that hold may be broken on the way, which gets past other obstacles. */
function* attemptFrom(problem: Problem, attempt: number, x: Vector): Generator<Candidate, Vector | Failure, void> {
  const alike = attempt % 2 === 1;
  if (!problem.equalities?.length)
    return yield* phaseOne(problem, x, (z) => (isStrictlyFeasible(problem, z) ? z : undefined), alike);
  // The objective need be defined only on the level set.
  const { inequalities } = split(problem);
  const ifInside = (z: Vector) => (inequalities.evaluate(z).constraints.every((g) => g > 0) ? z : undefined);
  const inside = yield* seenIn(problem, phaseOne(inequalities, x, ifInside, alike));
  return inside instanceof Float64Array ? yield* toLevelSet(problem, inside) : inside;
}

const ADVICE = 'If there is one, give it as "start"';

function noStart(failures: readonly Failure[]): NoStart {
  const best = (some: readonly Failure[]): Failure | undefined =>
    some.toSorted((a, b) => b.margin - a.margin || 0).at(0);
  const [shown, vanished] = ['least', 'vanished'].map((kind) =>
    best(failures.filter((each) => each.violation === kind)),
  );
  const status = shown && !vanished ? 'infeasible' : 'stalled';
  const { reason, margin = -Infinity } = vanished ?? shown ?? best(failures) ?? {};
  const x = status === 'infeasible' ? shown?.x : undefined;
  if (reason) return { status, reason, x };
  const nearest = `at best a constraint was ${brief(margin)}`;
  let why = `${nearest}, which was not shown to be the least violation`;
  if (margin > 0 || margin === -Infinity) why = 'a function or its gradient was never finite';
  else if (vanished) why = `${nearest}, so the feasible set may have no interior`;
  else if (shown) why = `${nearest}, and no move from the point that is given lessens the violation`;
  return { status, reason: `no strictly feasible start was found from ${ATTEMPTS} points; ${why}. ${ADVICE}`, x };
}

/**
 * From plain points first. Then from within the domain of the functions, and last from points at which they happen to
 * be defined.
 *
 * @param stated The problem as it was written, whose formulas tell the domain.
 */
export function* searchStart(problem: Problem, hint: Vector | undefined, stated = problem): Search {
  const failures: Failure[] = [];
  for (const [attempt, x] of origins(problem.manifold, hint)) {
    const found = yield* attemptFrom(problem, attempt, x);
    if (found instanceof Float64Array) return found;
    failures.push(found);
  }
  const domain = domainOf(stated);
  for (const [attempt, x] of domain ? origins(problem.manifold, hint) : []) {
    const inside = domain && (yield* seenIn(problem, domain.enter(x)));
    const found = inside && (yield* seenIn(problem, attemptFrom(domain.confine(problem), attempt, inside)));
    if (found instanceof Float64Array) return found;
  }
  for (const [attempt, x] of redrawnOrigins(problem)) {
    const found = yield* attemptFrom(problem, attempt, x);
    if (found instanceof Float64Array) return found;
  }
  // A point inside the constraints, where only the objective was not finite, refutes `infeasible`.
  const inside = failures.filter(({ margin }) => margin > 0);
  return noStart(inside.length > 0 && !problem.equalities?.length ? inside : failures);
}
