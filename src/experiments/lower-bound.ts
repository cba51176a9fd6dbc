import { tabulate, type Vector } from '../linalg/vector.ts';
import type { Evaluation } from '../riptrm/problem.ts';

/** The constraints x_i ≥ bound, one for each coordinate. They are linear, so they add nothing to the Hessian. */
export function lowerBound(
  x: Vector,
  bound: number,
): Pick<Evaluation, 'constraints' | 'jacobian' | 'jacobianTranspose'> {
  return { constraints: tabulate(x.length, (i) => x[i] - bound), jacobian: (v) => v, jacobianTranspose: (w) => w };
}
