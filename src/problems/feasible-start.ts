// Finding a strictly feasible point: minimise s subject to g_i(x) + s ≥ 0, until s is no longer needed.
import { brief } from '../formats/certificate.ts';
import { arbitraryVector } from '../linalg/arbitrary.ts';
import { determinant } from '../linalg/decompositions.ts';
import { identity } from '../linalg/matrix.ts';
import {
  addScaled,
  allFinite,
  concatenate,
  mapVector,
  scale,
  subtract,
  sum,
  unitVector,
  zeros,
  type Vector,
} from '../linalg/vector.ts';
import type { ManifoldSpec } from '../manifolds/spec.ts';
import { ambientSize, factorsOf } from '../registry/index.ts';
import { projectPoint } from '../registry/nearest-point.ts';
import type { StepName } from '../solver/options.ts';
import type { Evaluation, Problem } from '../solver/problem.ts';
import { iterateRiptrm } from '../solver/riptrm.ts';
import type { Stop } from './watch.ts';

/** The search is local, so it is tried from several points. */
const ATTEMPTS = 12;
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

/** v ↦ −∇²(Σ y_i g_i)·v. The objective's Hessian is taken away from the Lagrangian's, which a NaN would spoil. */
export function constraintsHessian(values: Evaluation, y: Vector): (v: Vector) => Vector {
  const [whole, ofObjective] = [values.lagrangianHessian(y), values.lagrangianHessian(zeros(y.length))];
  return (v) => mapVector(subtract(whole(v), ofObjective(v)), (entry) => (Number.isFinite(entry) ? entry : 0));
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

function* descend(
  problem: Problem,
  { x, margin }: Candidate,
  step: StepName,
): Generator<Candidate, Vector | undefined, void> {
  const slack = Math.abs(margin) + Math.max(1, Math.abs(margin));
  const count = problem.constraintCount;
  const start = { x: concatenate([x, [slack]]), y: zeros(count).fill(1 / count) };
  const options = { ...SEARCH_OPTIONS, step, mu0: slack / count };
  for (const { after } of iterateRiptrm(relaxed(problem), start, options)) {
    const point = after.iterate.x.slice(0, x.length);
    const s = after.iterate.x[x.length];
    if (s < 0 && isStrictlyFeasible(problem, point)) return point;
    yield { x: point, margin: least(after.iterate.values.constraints) - s };
  }
  return undefined;
}

/** The points to search from, each with the number of its attempt. */
export function* origins(manifold: ManifoldSpec, hint?: Vector): Generator<[number, Vector], void, void> {
  if (hint) yield [-1, hint];
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) yield [attempt, genericPoint(manifold, attempt)];
}

/** One attempt: a strictly feasible point, if one is reached from x. */
export function* enter(problem: Problem, x: Vector, attempt: number): Generator<Candidate, Vector | undefined, void> {
  if (isStrictlyFeasible(problem, x)) return x;
  const candidate = candidateAt(problem, x);
  yield candidate;
  // Truncated CG stays near its start; the exact step gets through narrow valleys.
  const step = attempt % 3 === 1 && x.length <= CHEAP_TO_FACTORISE ? 'exact' : 'tcg';
  return Number.isFinite(candidate.margin) && candidate.margin <= 0
    ? yield* descend(problem, candidate, step)
    : undefined;
}

export function noStart(margin: number): Stop {
  const nearest =
    margin > 0 || margin === -Infinity
      ? 'a function or its gradient was never finite'
      : `at best a constraint was ${brief(margin)}`;
  const reason = `no strictly feasible start was found from ${ATTEMPTS} points; ${nearest}. If there is one, give it as "start"`;
  return { status: 'infeasible', reason };
}

/**
 * Yields each point that it visits, so that a caller can watch or leave. It returns a strictly feasible one, or why
 * there is none, given the largest margin among those.
 */
export type Search = Generator<Candidate, Vector | ((margin: number) => Stop), void>;

export function* searchFeasibleStart(problem: Problem, hint?: Vector): Search {
  for (const [attempt, x] of origins(problem.manifold, hint)) {
    const found = yield* enter(problem, x, attempt);
    if (found) return found;
  }
  return noStart;
}
