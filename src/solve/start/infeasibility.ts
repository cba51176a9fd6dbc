// The evidence for `infeasible`: weights y for which G = Σ y_i g_i is negative at x, and greatest there. G is not
// negative at any feasible point, so none is near x; with concave constraints there is none at all (Farkas's lemma).
import { constraintsHessian } from '../../functions/constraints-hessian.ts';
import { deviation, largestOf, shakenEvaluations } from '../../functions/shake.ts';
import { arbitraryVector } from '../../linalg/arbitrary.ts';
import { dot, entrywise, maxAbs, scale, tabulate, type Vector } from '../../linalg/vector.ts';
import { createManifold } from '../../manifolds/index.ts';
import { once } from '../../once.ts';
import type { Evaluation, Problem } from '../../riptrm/problem.ts';

/** G is stationary if its slope is this share of its terms, or a Newton step would mend this share of the violation, as for `converged`. */
const STATIONARY = 1e-9;
/** How many times its measured rounding a violation must be: one digit of it is then sure. */
const CLEAR = 10;
/** The largest of so many random products is below a tenth of a row's length once in 10,000 rows. */
const PROBES = 4;
/** The diagonal of a Hessian is read in so many products, which is exact up to so many coordinates. */
const GROUPS = 64;

/** About the length of each row of a matrix that is known by its products, which take `columns` numbers. */
export const rowSizes = (times: (v: Vector) => Vector, columns: number): Vector =>
  largestOf(Array.from({ length: PROBES }, (_, seed) => times(arbitraryVector(columns, seed))));

/** For each coordinate, about the size of the terms in Σ y_i ∇g_i. */
export const termsOf = (values: Evaluation, y: Vector): Vector =>
  rowSizes((w) => values.jacobianTranspose(entrywise(y, w)), y.length);

/** Judged in each coordinate by itself, so that a slope which is small only by its unit still counts. */
export function isLeastViolation(problem: Problem, x: Vector, y: Vector): boolean {
  const values = problem.evaluate(x);
  const violation = -dot(y, values.constraints);
  const noise = shakenEvaluations(problem, x).map(({ constraints }) =>
    dot(y.map(Math.abs), deviation(constraints, values.constraints).map(Math.abs)),
  );
  if (!(violation > CLEAR * maxAbs(noise))) return false;

  const space = createManifold(problem.manifold).at(x);
  const lower = (v: Vector): Vector => space.lower?.(v) ?? v;
  const egrad = values.jacobianTranspose(y);
  const [slopes, terms] = [lower(space.gradient(egrad)), termsOf(values, y)];
  const [ehess, hessian] = [constraintsHessian(values, y), space.hessian(scale(-1, egrad))];
  const bends = Array.from({ length: GROUPS }, (_, group) =>
    once(() => {
      const v = space.project(tabulate(x.length, (k) => Number(k % GROUPS === group)));
      return lower(hessian(ehess(v), v));
    }),
  );
  // Where every derivative has underflowed, nothing is known.
  const isFlat = maxAbs(terms) === 0 && bends.every((bend) => maxAbs(bend()) === 0);
  const isStationary = (slope: number, k: number): boolean =>
    slope <= STATIONARY * terms[k] || slope <= Math.sqrt(STATIONARY * violation * bends[k % GROUPS]()[k]);
  return !isFlat && slopes.map(Math.abs).every(isStationary);
}
