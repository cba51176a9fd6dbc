import { arbitraryVector } from '../../src/linalg/arbitrary.ts';
import { multiply } from '../../src/linalg/matrix.ts';
import { orthonormalise } from '../../src/linalg/orthonormalise.ts';
import {
  combine,
  concatenate,
  dot,
  maxAbs,
  norm,
  scale,
  tabulate,
  unitVector,
  zeros,
  type Vector,
} from '../../src/linalg/vector.ts';
import type { Problem } from '../../src/solver/problem.ts';
import type { LocalProblem } from '../barrier/local-problem.ts';
import { nullSpace } from '../geometry/frame.ts';
import { spanOf, type ActiveSet } from './active-set.ts';
import { restricted, searchCone, type ConeSearch } from './cone.ts';
import { slopeOf } from './first-order.ts';
import type { Noise } from './noise.ts';

const POWER_STEPS = 20;

/** The operator norm of a symmetric matrix, roughly, by the power method. */
export function operatorNorm(matrix: Vector, size: number): number {
  let v = arbitraryVector(size, 0);
  for (let k = 0; k < POWER_STEPS && norm(v) > 0; k++) v = multiply(matrix, scale(1 / norm(v), v), size);
  return norm(v);
}

/** Searches the critical cone: orthogonal to the gradients with positive multipliers, and inside the degenerate constraints. */
export function searchCriticalCone(hessian: Vector, size: number, { active, angle }: ActiveSet, floor: number): ConeSearch {
  const firm = active.filter(({ degenerate }) => !degenerate);
  const basis = nullSpace(spanOf(firm, angle), size);
  const walls = active
    .filter(({ degenerate }) => degenerate)
    .map(({ normal }) => tabulate(basis.length, (k) => dot(basis[k], normal)))
    .filter((wall) => norm(wall) > angle)
    .map((wall) => scale(1 / norm(wall), wall));
  const found = searchCone(restricted(hessian, basis), basis.length, walls, floor);
  return typeof found === 'string' ? found : { ...found, direction: combine(size, basis, found.direction) };
}

/**
 * Without LICQ the multipliers are not unique. All give `direction` the same curvature exactly when each dependence
 * among the active gradients also holds among the constraints' curvatures along it.
 */
export function dependsOnMultipliers(
  problem: Problem,
  local: LocalProblem,
  { active, angle }: ActiveSet,
  direction: Vector,
  noise: Noise,
): boolean {
  const { frame } = local;
  const v = frame.expand(direction);
  const acceleration = frame.geometry.turn(frame.x)(v, v);
  const values = problem.evaluate(frame.x);
  const along = (y: Vector): number => dot(values.lagrangianHessian(y)(v), v);
  const ofObjective = along(zeros(local.g.length));
  const bends = active.map(({ index, normal }) => {
    const g = local.g[index];
    const alone = unitVector(local.g.length, index);
    const bend = ofObjective - along(alone) + dot(g.egrad, acceleration);
    return Math.abs(bend) <= noise.ofHessian(alone) ? 0 : bend / (norm(normal) * slopeOf(g) || 1);
  });
  const largest = maxAbs(bends) || 1;
  const extended = active.map(({ normal }, k) => concatenate([normal, [bends[k] / largest]]));
  return orthonormalise(extended, { negligible: angle }).length > spanOf(active, angle).length;
}
