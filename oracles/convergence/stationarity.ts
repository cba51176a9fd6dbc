// First- and second-order measurements at a point with multipliers.
import { norm, scale, type Vector } from '../../src/linalg/vector.ts';
import { symmetricEigen } from '../../src/oracle-linalg/decompositions.ts';
import { magnitude, rootSumOfSquares, times, type Estimate, type VectorEstimate } from '../measure/estimate.ts';
import type { LocalProblem } from '../local/local-problem.ts';
import type { Form } from '../measure/form.ts';
import { atLeast, undecided, type Allowance, type Verdict } from '../measure/verdict.ts';
import { leastOf, principalAxes } from '../products/axes.ts';
import { Unconverged } from '../local/krylov.ts';
import { restrict, unsettled } from '../local/restriction.ts';
import { spanOf } from '../local/span.ts';

const negativePart = ({ value, error }: Estimate): Estimate => ({
  value: Math.min(0, value),
  error: value > error ? 0 : error,
});

/** The parts of the KKT residual. */
export function kktParts(local: LocalProblem, y: readonly Estimate[]) {
  const { geometry, x } = local.frame;
  const offManifold = geometry.defect(x) * norm(x);
  const ofInequalities = (parts: Estimate[]): Estimate =>
    rootSumOfSquares(parts.filter((_, i) => !local.isEquality(i)));
  return {
    stationarity: magnitude(local.lagrangianGradient(y)),
    feasibility: rootSumOfSquares(local.g.map((g, i) => (local.isEquality(i) ? g : negativePart(g)))),
    sign: ofInequalities(y.map(negativePart)),
    complementarity: ofInequalities(local.g.map((g, i) => times(g, y[i]))),
    // Solvers measure the distance from the manifold in different ways, so it is known only roughly.
    manifold: { value: offManifold, error: offManifold },
  };
}

export const kktResidual = (local: LocalProblem, y: readonly Estimate[]): Estimate =>
  rootSumOfSquares(Object.values(kktParts(local, y)));

/** The least eigenvalue of a symmetric matrix; +∞ for one with no rows. */
export function leastEigenvalue({ value, error }: VectorEstimate): Estimate {
  if (!Number.isFinite(norm(value))) return { value: 0, error: Infinity };
  return { value: symmetricEigen(value, Math.sqrt(value.length)).values[0] ?? Infinity, error };
}

/** The least value of a quadratic form over the unit vectors orthogonal to `normals`, and where it is taken. */
export function leastCurvature(matrix: Vector, normals: readonly Vector[]): { value: number; direction?: Vector } {
  const n = Math.sqrt(matrix.length);
  const units = normals.filter((normal) => norm(normal) > 0).map((normal) => scale(1 / norm(normal), normal));
  const least = leastOf(principalAxes(matrix, n, units));
  return least ? { value: least.curvature, direction: least.direction } : { value: Infinity };
}

/** No curvature orthogonal to the gradients of the `held` constraints is negative, beyond what is allowed. */
export function judgeCurvatureFromProducts(
  what: string,
  local: LocalProblem,
  form: Form,
  held: readonly number[],
  allowance: Allowance,
): Verdict {
  if (!(allowance.allowed < Infinity)) return undecided(what);
  try {
    const curvatures = restrict(
      form,
      spanOf(
        local.gradients,
        held.filter((i) => local.g[i].slope.value > 0),
      ),
    );
    const found = curvatures.below(-allowance.allowed);
    if (found === 'undecided') return unsettled(what);
    return atLeast(what, 0, found === 'none' ? curvatures.least() : found.curvature, allowance);
  } catch (error) {
    if (error instanceof Unconverged) return unsettled(what);
    throw error;
  }
}
