// An approximate inverse of H. The barrier term Σ (y_i/g_i) ∇g_i∇g_iᵀ holds all of H's large eigenvalues and is kept
// whole, while Hess L is replaced by a multiple σ of the identity.
import { arbitraryVector } from '../linalg/arbitrary.ts';
import { recoverSparse, rowsThatDiffer } from '../linalg/recover-sparse.ts';
import { barrierSolver, planElimination, type Elimination } from '../linalg/sparse-ldl.ts';
import type { Pattern, SparseMatrix } from '../linalg/sparse.ts';
import { dot, entrywise, mapVector, norm, quotients, zeros, type Vector } from '../linalg/vector.ts';
import type { Manifold } from '../manifolds/manifold.ts';
import { oncePer } from '../once.ts';
import { lagrangianHessian, type Iterate } from '../riptrm/iterate.ts';
import type { Operator } from './conjugate-gradients.ts';

/** How nearly the barrier term must act as a diagonal matrix on the probe: half the digits, far above rounding. */
const DIAGONAL_TOLERANCE = 1e-8;

/** For constraints that each bound one coordinate, which make the barrier term diagonal. */
function diagonalSolver({ values }: Iterate, sigma: number, weights: Vector, probe: Vector): Operator | undefined {
  const barrierTerm = (v: Vector): Vector => values.jacobianTranspose(entrywise(values.jacobian(v), weights));
  const diagonal = barrierTerm(zeros(probe.length).fill(1));
  const fits = (entry: number, i: number): boolean =>
    Math.abs(entry - diagonal[i] * probe[i]) <= DIAGONAL_TOLERANCE * diagonal[i];
  if (!barrierTerm(probe).every(fits)) return undefined;
  const inverse = mapVector(diagonal, (entry) => 1 / (sigma + entry));
  return (residual, into) => entrywise(residual, inverse, into);
}

/** The last Jacobian of a run, which has a manifold of its own. It has no plan if the constraints are too dense. */
const lastOf = oncePer((_: Manifold): { jacobian?: SparseMatrix; plan?: Elimination; tried?: boolean } => ({}));

export const probeOf = oncePer(({ size }: Manifold) => arbitraryVector(size, 0));

const isSamePattern = (a: Pattern, b: Pattern): boolean =>
  a.rows === b.rows &&
  a.starts.every((start, i) => start === b.starts[i]) &&
  a.indices.every((j, k) => j === b.indices[k]);

/** For constraints of a few coordinates each, and a few of many. Linear ones are read once in a run. */
function sparseSolver({ manifold, values }: Iterate, sigma: number, weights: Vector): Operator | undefined {
  const last = lastOf(manifold);
  if (last.tried && !last.plan) return undefined;
  const products = {
    rows: weights.length,
    columns: manifold.size,
    times: (v: Vector) => values.jacobian(v),
    transposeTimes: (w: Vector) => values.jacobianTranspose(w),
  };
  if (last.jacobian?.rows !== products.rows || rowsThatDiffer(products, last.jacobian).length > 0) {
    const jacobian = recoverSparse(products);
    if (!(jacobian && last.jacobian && isSamePattern(jacobian, last.jacobian)))
      last.plan = jacobian && planElimination(jacobian);
    [last.jacobian, last.tried] = [jacobian, true];
  }
  return last.jacobian && last.plan && barrierSolver(last.plan, last.jacobian, sigma, weights);
}

/** Undefined with no constraints or many dense ones, and for a metric that is not the ambient one. */
export function preconditionerAt(iterate: Iterate): Operator | undefined {
  const { x, y, space, values } = iterate;
  if (space.lower || y.length === 0) return undefined;
  const probe = probeOf(iterate.manifold);
  const tangent = space.project(probe);
  const typicalCurvature = norm(lagrangianHessian(iterate, y)(tangent)) / norm(tangent);
  // A linear programme has none, and gets that of a barrier as far away as the point is large.
  const sigma = typicalCurvature || dot(y, values.constraints) / y.length / (1 + dot(x, x));
  if (!(sigma > 0)) return undefined;
  const weights = quotients(y, values.constraints);
  const solve = diagonalSolver(iterate, sigma, weights, probe) ?? sparseSolver(iterate, sigma, weights);
  return solve && ((residual, into) => space.project(solve(residual, into), true));
}
