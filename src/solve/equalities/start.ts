// Finding a strictly feasible point on a level set: from inside the inequalities, minimise Σ (h_j/‖∇h_j‖)² subject to
// them, until Newton's method can finish the way without coming much nearer to any of them.
import { add, allFinite, dot, entrywise, mapVector, maxAbs, norm, zeros, type Vector } from '../../linalg/vector.ts';
import { levelSet } from '../../manifolds/level-set.ts';
import type { Manifold } from '../../manifolds/manifold.ts';
import type { Problem } from '../../riptrm/problem.ts';
import { iterateRiptrm } from '../../large/riptrm.ts';
import {
  CHEAP_TO_FACTORISE,
  enter,
  isStrictlyFeasible,
  noStart,
  SEARCH_OPTIONS,
  type Candidate,
  type Miss,
  type NoStart,
  type Origins,
  type Search,
} from '../feasible-start.ts';
import { constraintsHessian, isLeastViolation } from '../infeasibility.ts';
import { BYSTANDER, singularAt } from './regularity.ts';
import { placed, type Split } from './split.ts';
import { conflictWording, singularWording } from './wording.ts';

/** The share of each inequality's value that Newton's method must leave. A start that is inside by rounding alone is no use. */
const ROOM_KEPT = 0.1;
/** An inequality whose value has fallen to this share is what holds the search back. */
const PRESSED = 1e-2;
/** A weighted miss that has fallen to this share would fall to zero. */
const CLOSED = 1e-6;

/** The inequalities, with the objective ½ Σ (w_j h_j)². */
function misfit({ inequalities, equationsAt }: Split, weights: Vector): Problem {
  const squares = entrywise(weights, weights);
  return {
    ...inequalities,
    evaluate(x) {
      const [values, { values: h, jacobian, jacobianTranspose, curvature }] = [
        inequalities.evaluate(x),
        equationsAt(x),
      ];
      const pulls = entrywise(squares, h);
      return {
        objective: dot(pulls, h) / 2,
        constraints: values.constraints,
        objectiveGradient: () => jacobianTranspose(pulls),
        jacobian: (v) => values.jacobian(v),
        jacobianTranspose: (w) => values.jacobianTranspose(w),
        lagrangianHessian(y) {
          const [ofEquations, ofWalls] = [curvature(pulls), y.length > 0 ? constraintsHessian(values, y) : undefined];
          const outer = (v: Vector): Vector => jacobianTranspose(entrywise(squares, jacobian(v)));
          return (v) => add(add(outer(v), ofEquations(v)), ofWalls?.(v) ?? zeros(x.length));
        },
      };
    },
  };
}

/** How an attempt failed. The least `miss` tells the most. */
interface Failure extends NoStart {
  readonly miss: number;
}

export function* searchLevelSet(
  problem: Problem,
  base: Manifold,
  parts: Split,
  from: Origins,
  rescalings: number,
): Search {
  const { inequalities, equationsAt, places } = parts;
  const anyRank = levelSet(base, equationsAt);
  const walls = (x: Vector): Vector => inequalities.evaluate(x).constraints;
  const failures: Failure[] = [];
  const singular = (culprits: number[]): Failure => ({
    status: 'stalled',
    reason: `wherever the equalities were met, ${singularWording(problem, culprits)}`,
    miss: 0,
  });
  const candidateAt = (x: Vector): Candidate => {
    const margin = walls(x).reduce((a, b) => Math.min(a, b), -maxAbs(equationsAt(x).values));
    return { x, margin: Number.isNaN(margin) ? -Infinity : margin };
  };

  function finish(x: Vector, g: Vector): Vector | undefined {
    const z = anyRank.settle(x);
    if (!z || !walls(z).every((gi, i) => gi >= ROOM_KEPT * g[i])) return undefined;
    const culprits = singularAt(base, parts, anyRank.normalsAt(z));
    if (culprits.length > 0) failures.push(singular(culprits));
    return culprits.length === 0 && isStrictlyFeasible(inequalities, z) ? z : undefined;
  }

  /** Where the weighted h is least, it is a combination of the equations whose gradients cancel, or press on a wall. */
  function explain(from: Vector, to: Vector, weights: Vector, y: Vector): void {
    const [first, last] = [from, to].map((x) => entrywise(weights, equationsAt(x).values));
    const culprits = [...last.keys()].filter((j) => Math.abs(last[j]) > BYSTANDER * maxAbs(last));
    const [before, after] = [from, to].map(walls);
    const pressed = places.inequalities.filter((_, i) => after[i] < PRESSED * before[i]);
    const miss = maxAbs(equationsAt(to).values);
    if (culprits.length === 0) return;
    const pulls = mapVector(last, (h, j) => (culprits.includes(j) ? -h * weights[j] : 0));
    const binding = mapVector(y, (yi, i) => (after[i] < PRESSED * before[i] ? yi : 0));
    const all = placed(placed(zeros(problem.constraintCount), places.equalities, pulls), places.inequalities, binding);
    const reason = conflictWording(problem, culprits, miss, pressed);
    const isOpen = norm(last) > CLOSED * norm(first);
    if (isOpen && isLeastViolation(problem, to, all)) failures.push({ status: 'infeasible', reason, miss, x: to });
    else if (pressed.length > 0 || isOpen) failures.push({ status: 'stalled', reason, miss: isOpen ? Infinity : 0 });
    else if (!anyRank.settle(to)) failures.push(singular(culprits));
  }

  function* approach(x: Vector): Generator<Candidate, Vector | undefined, void> {
    const { values, egrads } = equationsAt(x);
    if (!allFinite(values) || !egrads.every(allFinite)) return undefined;
    const weights = mapVector(values, (_, j) => 1 / (norm(egrads[j]) || 1));
    const [distance, g] = [norm(entrywise(weights, values)), walls(x)];
    const mu0 = distance ** 2 / (10 * g.length || 1);
    const options = {
      ...SEARCH_OPTIONS,
      mu0,
      step: x.length <= CHEAP_TO_FACTORISE ? 'hybrid' : 'tcg',
      secondOrder: x.length <= CHEAP_TO_FACTORISE,
      tolerance: SEARCH_OPTIONS.tolerance * Math.min(distance, distance ** 2),
    } as const;
    let [last, found] = [x, finish(x, g)];
    if (found || mu0 === 0) return found;
    const start = { x, y: mapVector(g, (gi) => mu0 / gi) };
    let { y } = start;
    for (const { after } of iterateRiptrm(misfit(parts, weights), start, options)) {
      y = after.iterate.y;
      if (after.iterate.x !== last) found = finish((last = after.iterate.x), after.iterate.values.constraints);
      if (found) return found;
      yield candidateAt(last);
    }
    explain(x, last, weights, y);
    return undefined;
  }

  // The objective need be defined only on the level set.
  const region = misfit(parts, zeros(places.equalities.length));
  const misses: Miss[] = [];
  for (const [attempt, x] of from) {
    yield candidateAt(x);
    const entry = enter(region, x, attempt, rescalings);
    let next = entry.next();
    for (; !next.done; next = entry.next()) yield candidateAt(next.value.x);
    const found = next.value instanceof Float64Array && (yield* approach(next.value));
    if (found) return found;
    misses.push(next.value instanceof Float64Array ? { x: next.value, margin: Infinity } : next.value);
  }
  const [{ status, reason, x } = noStart(misses)] = failures.sort((a, b) => a.miss - b.miss || 0);
  return { status, reason, x };
}
