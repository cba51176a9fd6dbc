import { orthonormalise } from '../linalg/orthonormalise.ts';
import { tangentBasis } from '../manifolds/manifold.ts';
import { constraintGradient, lagrangianHessian } from '../riptrm/iterate.ts';
import type { Problem } from '../riptrm/problem.ts';
import type { Start } from '../riptrm/outer-iteration.ts';
import { spectrumOf } from '../riptrm/steps/model.ts';
import { firstIterate } from './rivals/method.ts';

/** The paper counts a constraint below this as active. */
const ACTIVE = 1e-6;
/** A gradient with less than this outside the span of the others adds no direction: it would have six digits. */
const DEPENDENT = 1e-10;

/**
 * The paper's measure of second-order stationarity, which applies at any iterate: the least eigenvalue of Hess L
 * on the null space of the active gradients. Infinite where that space is {0}.
 */
export function leastCurvature(problem: Problem, at: Start): number {
  const iterate = firstIterate(problem, at);
  const { manifold, space, values, y } = iterate;
  const { lower } = space;
  const active = [...y.keys()].filter((i) => values.constraints[i] < ACTIVE);
  const gradients = active.map((i) => constraintGradient(iterate, i));
  const normals = orthonormalise(gradients, { lower, negligible: DEPENDENT, limit: manifold.dimension });
  const limit = manifold.dimension - normals.length;
  const basis = orthonormalise(tangentBasis(manifold, space), { lower, against: normals, limit });
  return spectrumOf(lagrangianHessian(iterate, y), manifold.size, basis, lower).values[0] ?? Infinity;
}
