// First- and second-order measurements at a point with multipliers.
import { norm } from '../../src/linalg/vector.ts';
import { symmetricEigen } from '../../src/oracle-linalg/decompositions.ts';
import type { Form } from '../local/form.ts';
import { Unconverged } from '../local/krylov.ts';
import type { LocalProblem } from '../local/local-problem.ts';
import { restrict, unsettled } from '../local/restriction.ts';
import { spanOf } from '../local/span.ts';
import { magnitude, rootSumOfSquares, times, within, type Estimate, type VectorEstimate } from '../measure/estimate.ts';
import { atLeast, undecided, type Allowance, type Verdict } from '../measure/verdict.ts';

const negativePart = ({ value, error }: Estimate): Estimate => ({
  value: Math.min(0, value),
  error: value > error ? 0 : error,
});

/** By the words in which a verdict names them. */
export type Measures = Record<string, Estimate>;

/** The parts of the KKT residual, but for the distance from the manifold. */
export function kktParts(local: LocalProblem, y: readonly Estimate[]): Measures {
  const { g, isEquality } = local;
  const ofInequalities = (parts: Estimate[]): Estimate => rootSumOfSquares(parts.filter((_, i) => !isEquality[i]));
  return {
    'the violation of g ≥ 0': rootSumOfSquares(g.map((each, i) => (isEquality[i] ? each : negativePart(each)))),
    'the violation of y ≥ 0': ofInequalities(y.map(negativePart)),
    '‖grad L‖': magnitude(local.lagrangianGradient(y)),
    '‖y∘g‖': ofInequalities(g.map((each, i) => times(each, y[i]))),
  };
}

export function kktResidual(local: LocalProblem, y: readonly Estimate[]): Estimate {
  const { geometry, x } = local.frame;
  // Solvers measure the distance from the manifold in different ways, so it is known only roughly.
  return rootSumOfSquares([...Object.values(kktParts(local, y)), within(geometry.defect(x) * norm(x), 1)]);
}

/** The least eigenvalue of a symmetric matrix; +∞ for one with no rows. */
export function leastEigenvalue({ value, error }: VectorEstimate): Estimate {
  if (!Number.isFinite(norm(value))) return { value: 0, error: Infinity };
  return { value: symmetricEigen(value, Math.sqrt(value.length)).values[0] ?? Infinity, error };
}

/** The least curvature orthogonal to the gradients of the `held` constraints; +∞ if they leave no direction. */
export function leastCurvature(local: LocalProblem, form: Form, held: readonly number[]): number {
  const curvatures = restrict(form, spanOf(local.gradients, held));
  curvatures.below(0);
  return curvatures.least();
}

/** No such curvature is negative, beyond what is allowed. */
export function judgeCurvatureOff(
  what: string,
  local: LocalProblem,
  form: Form,
  held: readonly number[],
  allowance: Allowance,
): Verdict {
  if (!(allowance.allowed < Infinity)) return undecided(what);
  try {
    const curvatures = restrict(form, spanOf(local.gradients, held));
    const found = curvatures.below(-allowance.allowed);
    if (found === 'undecided') return unsettled(what);
    if (found === 'none') return atLeast(what, 0, curvatures.least(), allowance);
    const along = form.matrix && Array.from(local.frame.expand(found.direction), (v) => Number(v.toPrecision(3)));
    return atLeast(along ? `${what}, along [${along.join(', ')}]` : what, 0, found.curvature, allowance);
  } catch (error) {
    if (error instanceof Unconverged) return unsettled(what);
    throw error;
  }
}
