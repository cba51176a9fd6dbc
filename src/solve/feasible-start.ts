// Finding a strictly feasible point: minimise s subject to g_i(x) + s ≥ 0, until s is no longer needed.
import { brief } from '../formats/certificate.ts';
import { arbitraryVector } from '../linalg/arbitrary.ts';
import { determinant } from '../linalg/decompositions.ts';
import { identity } from '../linalg/matrix.ts';
import {
  addScaled,
  allFinite,
  concatenate,
  dot,
  entrywise,
  mapVector,
  scale,
  sum,
  unitVector,
  zeros,
  type Vector,
} from '../linalg/vector.ts';
import type { ManifoldSpec } from '../manifolds/spec.ts';
import { ambientSize, factorsOf, factsOf } from '../registry/index.ts';
import { projectPoint } from '../registry/nearest-point.ts';
import type { StepName } from '../riptrm/options.ts';
import type { Problem } from '../riptrm/problem.ts';
import { iterateRiptrm } from '../large/riptrm.ts';
import { constraintsHessian, isLeastViolation, rowSizes, termsOf } from './infeasibility.ts';
import { rescaled } from './rescaled.ts';
import type { Stop } from './watch.ts';

/** The search is local, so it is tried from several points. */
const ATTEMPTS = 12;
/** The points that are drawn in place of one at which a function is not defined. */
const REDRAWS = 40;
/** A constraint whose slack is above this share of the violation has no part in it. */
const SLACK = 1e-3;
/** A violation that has fallen to this share may fall to zero. */
const CLOSED = 1e-9;
/** Up to this many coordinates, the exact step costs little. */
export const CHEAP_TO_FACTORISE = 150;
export const SEARCH_OPTIONS = {
  secondOrder: false,
  tolerance: 1e-11,
  maxIterations: 400,
  maxRadius: 1e12,
  muFactor: 0.2,
  muPower: 1,
} as const;

/** A point of the manifold with no symmetry. Attempts differ in sign and size, because a function's domain is unknown. */
export function genericPoint(manifold: ManifoldSpec, attempt: number): Vector {
  const parts = factorsOf(manifold).map(({ spec, offset, size }) => {
    const signed = arbitraryVector(size, attempt + ATTEMPTS * offset);
    const positive = mapVector(signed, (entry) => 0.6 + 0.3 * entry);
    const spread = [1, 1, 10, 0.1, 1000, 0.001][Math.floor(attempt / 2) % 6];
    const nearIdentity = (): Vector => addScaled(identity(spec.n), 0.5 / spec.n, signed);
    let entries = attempt % 2 === 0 || spec.kind === 'positive' ? positive : signed;
    if (spec.kind === 'spd' || (spec.kind === 'symmetric' && attempt % 2 === 0)) entries = nearIdentity();
    if (spec.kind === 'rotations') {
      const sign = Math.sign(determinant(signed, spec.n));
      entries = mapVector(signed, (entry, k) => (k < spec.n ? sign * entry : entry));
    }
    const point = projectPoint(spec, scale(spec.kind === 'hyperbolic' ? Math.min(1, spread) : spread, entries));
    if (!point) throw new RangeError(`no generic point of ${spec.kind} was found`);
    return point;
  });
  return concatenate(parts);
}

const least = (values: Vector): number => values.reduce((a, b) => Math.min(a, b), Infinity);

/** Whether the solver can begin at x. */
export function isStrictlyFeasible(problem: Problem, x: Vector): boolean {
  const values = problem.evaluate(x);
  if (!(least(values.constraints) > 0 && allFinite(values.constraints) && Number.isFinite(values.objective)))
    return false;
  return (
    allFinite(values.objectiveGradient()) && allFinite(values.jacobianTranspose(zeros(problem.constraintCount).fill(1)))
  );
}

/** The problem in (x, s). */
function relaxed(problem: Problem): Problem {
  const size = ambientSize(problem.manifold);
  const head = (z: Vector): Vector => z.subarray(0, size);
  return {
    manifold: { kind: 'product', factors: [problem.manifold, { kind: 'euclidean', n: 1 }] },
    constraintCount: problem.constraintCount,
    evaluate(z) {
      const values = problem.evaluate(head(z));
      return {
        objective: z[size],
        constraints: mapVector(values.constraints, (g) => g + z[size]),
        objectiveGradient: () => unitVector(size + 1, size),
        jacobian: (v) => mapVector(values.jacobian(head(v)), (slope) => slope + v[size]),
        jacobianTranspose: (w) => concatenate([values.jacobianTranspose(w), [sum(w)]]),
        lagrangianHessian(y) {
          const hessian = constraintsHessian(values, y);
          return (v) => concatenate([hessian(head(v)), [0]]);
        },
      };
    },
  };
}

export interface Candidate {
  readonly x: Vector;
  /** The least constraint value; −∞ where one is not defined. */
  readonly margin: number;
}

function candidateAt(problem: Problem, x: Vector): Candidate {
  const margin = least(problem.evaluate(x).constraints);
  return { x, margin: Number.isNaN(margin) ? -Infinity : margin };
}

/** Where an attempt that found no start has ended. */
export interface Miss extends Candidate {
  /** The violation is shown to be `least` there, or it has all but `vanished`. */
  readonly violation?: 'least' | 'vanished';
}

interface Scales {
  readonly units: Vector;
  readonly weights: Vector;
  /** Where to go on from, in those units. */
  readonly from: Vector;
}

/** A strictly feasible point, or else the last point with its multipliers. */
function* descend(
  problem: Problem,
  from: Vector,
  step: StepName,
  scales?: Scales,
): Generator<Candidate, Vector | { x: Vector; y: Vector; binding: Vector }, void> {
  const own = scales ? rescaled(problem, scales.units, 1, scales.weights) : problem;
  const z = scales ? scales.from : from;
  const violation = Math.abs(candidateAt(own, z).margin);
  const slack = violation + Math.max(1, violation);
  const count = problem.constraintCount;
  const start = { x: concatenate([z, [slack]]), y: zeros(count).fill(1 / count) };
  const options = { ...SEARCH_OPTIONS, step, mu0: slack / count };
  let [x, y, slacks, s] = [from, start.y, zeros(count), slack];
  for (const { after } of iterateRiptrm(relaxed(own), start, options)) {
    const point = after.iterate.x.slice(0, from.length);
    x = scales ? entrywise(scales.units, point) : point;
    [y, slacks, s] = [after.iterate.y, after.iterate.values.constraints, after.iterate.x[from.length]];
    if ((s < 0 || scales) && isStrictlyFeasible(problem, x)) return x;
    yield scales ? candidateAt(problem, x) : { x, margin: least(slacks) - s };
  }
  if (scales) y = entrywise(scales.weights, y);
  return { x, y, binding: mapVector(y, (yi, i) => (slacks[i] <= SLACK * s ? yi : 0)) };
}

/** Units in which a step of 1 in any Euclidean coordinate could mend the violation, and every slope is about 1. */
export function scalesAt(problem: Problem, x: Vector, y: Vector): Scales {
  const values = problem.evaluate(x);
  const [violation, terms] = [dot(y, values.constraints.map(Math.abs)), termsOf(values, y)];
  const orOne = (size: number): number => (size > 0 && size < Infinity ? size : 1);
  const [units, from] = [zeros(x.length).fill(1), x.slice()];
  for (const { spec, offset, size } of factorsOf(problem.manifold)) {
    const end = offset + size;
    if (spec.kind === 'euclidean') for (let k = offset; k < end; k++) from[k] /= units[k] = orOne(violation / terms[k]);
    // A cone looks the same in every unit, so there the point itself grows.
    else if (factsOf(spec).isCone) {
      const effect = dot(terms.subarray(offset, end), x.subarray(offset, end).map(Math.abs));
      units.fill(Math.max(1, orOne(violation / effect)), offset, end);
    }
  }
  const slopes = rowSizes((v) => values.jacobian(entrywise(units, v)), x.length);
  return { units, weights: mapVector(slopes, (slope) => orOne(1 / slope)), from };
}

export type Origins = Iterable<readonly [attempt: number, x: Vector]>;

/** The points to search from, each with the number of its attempt. */
export function* origins(manifold: ManifoldSpec, hint?: Vector): Generator<[number, Vector], void, void> {
  if (hint) yield [-1, hint];
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) yield [attempt, genericPoint(manifold, attempt)];
}

/** More such points, at which every function has a value. For a domain that no formula describes. */
export function* redrawnOrigins(problem: Problem): Generator<[number, Vector], void, void> {
  function isDefined(x: Vector): boolean {
    const { objective, constraints } = problem.evaluate(x);
    return Number.isFinite(objective) && allFinite(constraints);
  }
  for (const [attempt, first] of origins(problem.manifold)) {
    if (isDefined(first)) continue;
    for (let draw = 1; draw <= REDRAWS; draw++) {
      // An odd attempt has both signs.
      const x = genericPoint(problem.manifold, (attempt | 1) + ATTEMPTS * (2 * draw + (attempt % 2)));
      if (!isDefined(x)) continue;
      yield [attempt, x];
      break;
    }
  }
}

/** One attempt: a strictly feasible point, if one is reached from x. It may go on in other units so many times. */
export function* enter(
  problem: Problem,
  x: Vector,
  attempt: number,
  rescalings = 0,
): Generator<Candidate, Vector | Miss, void> {
  if (isStrictlyFeasible(problem, x)) return x;
  const first = candidateAt(problem, x);
  yield first;
  if (!(Number.isFinite(first.margin) && first.margin <= 0)) return first;
  // Truncated CG stays near its start; the exact step gets through narrow valleys.
  const step = attempt % 3 === 1 && x.length <= CHEAP_TO_FACTORISE ? 'exact' : 'tcg';
  let end = yield* descend(problem, x, step);
  for (let round = 0; ; round++) {
    if (end instanceof Float64Array) return end;
    const last = candidateAt(problem, end.x);
    if (isLeastViolation(problem, end.x, end.binding)) return { ...last, violation: 'least' };
    if (round === rescalings || last.margin === 0)
      return last.margin >= CLOSED * first.margin ? { ...last, violation: 'vanished' } : last;
    // The run's tolerance is absolute, so it may have ended for the problem's units alone.
    end = yield* descend(problem, end.x, step, scalesAt(problem, end.x, end.y));
  }
}

/** Why a search found no start. With `infeasible`, x is where that is shown. */
export interface NoStart extends Stop {
  readonly x?: Vector;
}

const ADVICE = 'If there is one, give it as "start"';

export function noStart(misses: readonly Miss[]): NoStart {
  const best = (some: readonly Miss[]): Miss | undefined => some.toSorted((a, b) => b.margin - a.margin || 0).at(0);
  const [shown, vanished] = ['least', 'vanished'].map((kind) => best(misses.filter((miss) => miss.violation === kind)));
  const margin = best(misses)?.margin ?? -Infinity;
  const none = `no strictly feasible start was found from ${ATTEMPTS} points`;
  const stalled = (why: string): NoStart => ({ status: 'stalled', reason: `${none}; ${why}. ${ADVICE}` });
  if (margin > 0 || margin === -Infinity) return stalled('a function or its gradient was never finite');
  if (vanished) return stalled(`at best a constraint was ${brief(margin)}, so the feasible set may have no interior`);
  if (!shown)
    return stalled(`at best a constraint was ${brief(margin)}, which was not shown to be the least violation`);
  const reason = `${none}; at best a constraint was ${brief(margin)}, and no move from the point that is given lessens the violation. ${ADVICE}`;
  return { status: 'infeasible', reason, x: shown.x };
}

/** Yields each point that it visits, so that a caller can watch or leave. It returns a strictly feasible one, or why not. */
export type Search = Generator<Candidate, Vector | NoStart, void>;

export function* searchInequalities(problem: Problem, from: Origins, rescalings: number): Search {
  const misses: Miss[] = [];
  for (const [attempt, x] of from) {
    const found = yield* enter(problem, x, attempt, rescalings);
    if (found instanceof Float64Array) return found;
    misses.push(found);
  }
  return noStart(misses);
}
