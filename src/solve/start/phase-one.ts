// The one way to a feasible point: minimise s subject to g_i(x) + s·r_i ≥ 0, where the shifts r make x feasible at s = 1
// (Boyd and Vandenberghe, 2004, section 11.4.1). An equality is two such constraints.
import { constraintsHessian } from '../../functions/constraints-hessian.ts';
import { largestOf } from '../../functions/shake.ts';
import {
  addScaled,
  allFinite,
  concatenate,
  dot,
  entrywise,
  mapVector,
  maxAbs,
  quotients,
  scale,
  unitVector,
  zeros,
  type Vector,
} from '../../linalg/vector.ts';
import { ambientSize, factorsOf } from '../../registry/index.ts';
import { DEFAULT_OPTIONS } from '../../riptrm/options.ts';
import type { Problem } from '../../riptrm/problem.ts';
import { Run } from '../iterate.ts';
import { initialUnits } from '../units.ts';
import { isLeastViolation, rowSizes, termsOf } from './infeasibility.ts';

/** At s = 1 a violated constraint has this share of its violation and of its slope as slack. With less, the first steps are short. */
const ROOM = 0.1;
/** A constraint whose slack is above this share of the violation has no part in it. One that binds has about μ. */
const SLACK = 1e-3;
/** A violation that has fallen to this share may fall to zero. It is the least that the tolerance below resolves to three digits. */
const CLOSED = 1e-9;
/** s and its slope are 1, so these are relative, and the paper's μ suits. The iterations bound the time that a hopeless attempt takes. */
const OPTIONS = { secondOrder: false, tolerance: 1e-12, maxIterations: 200, radius0: 1, mu0: DEFAULT_OPTIONS.mu0 };
/** A run ends once s keeps this share over so many iterations. Where s has a minimum, that is enough to reach it. */
const STAGNANT = { share: 0.99, iterations: 15 };
/** Each round resolves nine digits more, so four reach a region of 1e-36 times the start's size. */
const ROUNDS = 4;

/** A point that the search has visited. */
export interface Candidate {
  readonly x: Vector;
  /** The least constraint value, with −|h| for an equality; −∞ where one is not defined. */
  readonly margin: number;
}

/** Where an attempt that found no start has ended. */
export interface Miss extends Candidate {
  /** The violation is shown to be `least` there, or it has all but `vanished`. */
  readonly violation?: 'least' | 'vanished';
  /** For each constraint, how hard it holds the point back, in one unit for all. */
  readonly forces?: Vector;
}

const least = (values: Vector): number => values.reduce((a, b) => Math.min(a, b), Infinity);

export function candidateAt(problem: Problem, x: Vector): Candidate {
  const g = problem.evaluate(x).constraints;
  const margin = (problem.equalities ?? []).reduce((lowest, j) => Math.min(lowest, -g[j]), least(g));
  return { x, margin: Number.isNaN(margin) ? -Infinity : margin };
}

/** Whether the solver can begin at x. */
export function isStrictlyFeasible(problem: Problem, x: Vector): boolean {
  const values = problem.evaluate(x);
  const { objective, constraints: g } = values;
  if (!(least(g) > 0 && allFinite(g) && Number.isFinite(objective))) return false;
  return allFinite(values.objectiveGradient()) && allFinite(values.jacobianTranspose(zeros(g.length).fill(1)));
}

/** The constraints, and then the negative of each equality. `gather` is the transpose of `spread`. */
function twoSided({ constraintCount, equalities = [] }: Problem) {
  return {
    spread: (g: Vector, sign = -1): Vector => concatenate([g, equalities.map((j) => sign * g[j])]),
    gather(w: Vector): Vector {
      const own = w.slice(0, constraintCount);
      equalities.forEach((j, k) => (own[j] -= w[constraintCount + k]));
      return own;
    },
  };
}

/** The problem in (x, s). */
function relaxed(problem: Problem, shifts: Vector): Problem {
  const size = ambientSize(problem.manifold);
  const { spread, gather } = twoSided(problem);
  const head = (z: Vector): Vector => z.subarray(0, size);
  return {
    manifold: { kind: 'product', factors: [problem.manifold, { kind: 'euclidean', n: 1 }] },
    constraintCount: shifts.length,
    evaluate(z) {
      const values = problem.evaluate(head(z));
      return {
        objective: z[size],
        constraints: addScaled(spread(values.constraints), z[size], shifts),
        objectiveGradient: () => unitVector(size + 1, size),
        jacobian: (v) => addScaled(spread(values.jacobian(head(v))), v[size], shifts),
        jacobianTranspose: (w) => concatenate([values.jacobianTranspose(gather(w)), [dot(w, shifts)]]),
        lagrangianHessian(y) {
          const hessian = constraintsHessian(values, gather(y));
          return (v) => concatenate([hessian(head(v)), [0]]);
        },
      };
    },
  };
}

/**
 * With equalities, only they are shifted, and the inequalities must hold already. Otherwise the constraints that hold
 * stay as they are, unless all are to be shifted `alike`, by the same multiple of their slopes.
 */
function shiftsAt(problem: Problem, x: Vector, slopes: Vector, alike: boolean): Vector {
  const g = problem.evaluate(x).constraints;
  const isEquality = new Set(problem.equalities);
  const needed = mapVector(g, (gi, i) => {
    if (isEquality.size > 0) return isEquality.has(i) ? (1 + ROOM) * Math.abs(gi / slopes[i]) : 0;
    return gi > 0 ? 0 : ROOM - ((1 + ROOM) * gi) / slopes[i];
  });
  const most = maxAbs(needed);
  const isAlike = (i: number): boolean => (isEquality.size > 0 ? isEquality.has(i) : alike);
  const shifts = mapVector(slopes, (slope, i) => slope * (isAlike(i) ? most : needed[i]));
  return twoSided(problem).spread(shifts, 1);
}

/** Units in which a step of 1 in any Euclidean coordinate could mend the violation that the weights y sum up. */
function unitsForViolation(problem: Problem, x: Vector, y: Vector): Vector {
  const values = problem.evaluate(x);
  const [violation, terms] = [Math.abs(dot(y, values.constraints)), termsOf(values, y)];
  const units = initialUnits(problem, x);
  for (const { spec, offset, size } of factorsOf(problem.manifold))
    for (let k = offset; spec.kind === 'euclidean' && k < offset + size; k++)
      if (violation / terms[k] < Infinity) units[k] = Math.max(units[k], violation / terms[k]);
  return units;
}

/**
 * Lowers the violation from x, until `finish` makes a start of a point on the way. The tolerance may end a run for its
 * units alone, so it goes on from there in others.
 */
export function* phaseOne(
  problem: Problem,
  x: Vector,
  finish: (x: Vector) => Vector | undefined,
  alike = false,
): Generator<Candidate, Vector | Miss, void> {
  const at = finish(x);
  if (at) return at;
  const first = candidateAt(problem, x);
  yield first;
  if (!(Number.isFinite(first.margin) && first.margin <= 0)) return first;

  const { spread, gather } = twoSided(problem);
  let miss: Miss = first;
  let [units, forces] = [initialUnits(problem, x), zeros(problem.constraintCount)];
  for (let round = 0; round < ROUNDS; round++) {
    const values = problem.evaluate(x);
    const sizes = rowSizes((v) => values.jacobian(entrywise(units, v)), x.length);
    const slopes = mapVector(sizes, (size, i) =>
      size > 0 && size < Infinity ? size : Math.abs(values.constraints[i]) || 1,
    );
    const shifts = shiftsAt(problem, x, slopes, alike);
    const [start, lifted] = [concatenate([x, [1]]), relaxed(problem, shifts)];
    if (!isStrictlyFeasible(lifted, start)) break;
    const run = new Run(lifted, start, undefined, OPTIONS, concatenate([units, [1]]));
    let last = run.first.iterate;
    const history: number[] = [];
    for (const { reduced, iteration } of run.passes()) {
      const trial = entrywise(reduced.units, iteration.trial).subarray(0, x.length);
      const found = finish(trial);
      if (found) return found;
      if (iteration.decision === 'accept')
        [x, last, miss] = [trial, iteration.after.iterate, candidateAt(problem, trial)];
      yield miss;
      history.push(last.values.objective);
      if (last.values.objective > STAGNANT.share * (history.at(-1 - STAGNANT.iterations) ?? Infinity)) break;
    }

    const [{ y }, { constraints: slacks, objective: s }] = [last, last.values];
    const distances = quotients(slacks, spread(slopes, 1));
    const violation = s * maxAbs(quotients(shifts, spread(slopes, 1)));
    const [all, binding] = [gather(y), gather(mapVector(y, (yi, i) => (distances[i] <= SLACK * violation ? yi : 0)))];
    // A round's units may hide a constraint that another's show.
    const pulls = entrywise(all, slopes);
    forces = largestOf([forces, scale(1 / (maxAbs(pulls) || 1), pulls)]);
    miss = { ...miss, forces };
    if (isLeastViolation(problem, x, binding)) return { ...miss, violation: 'least' };
    if (miss.margin === 0) break;
    units = unitsForViolation(problem, x, all);
  }
  return miss.margin >= CLOSED * first.margin ? { ...miss, violation: 'vanished' } : miss;
}
