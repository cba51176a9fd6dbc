// Copositivity: the least curvature of a quadratic form over a polyhedral cone.
import { symmetricEigen } from '../../src/linalg/decompositions.ts';
import { column, multiply } from '../../src/linalg/matrix.ts';
import { combine, dot, scale, type Vector } from '../../src/linalg/vector.ts';
import { nullSpace } from '../geometry/frame.ts';
import { matrixOf } from './hessian.ts';
import { CONE_BUDGET, OUTSIDE_CONE } from './thresholds.ts';

export interface Curved {
  readonly curvature: number;
  readonly direction: Vector;
}

/** The matrix of the form in an orthonormal basis of a subspace. */
export const restricted = (matrix: Vector, basis: readonly Vector[]): Vector =>
  matrixOf((v) => multiply(matrix, v, v.length), basis);

/** The least curvature over unit vectors orthogonal to `normals`; undefined if there are none. */
export function leastOnSubspace(matrix: Vector, size: number, normals: readonly Vector[]): Curved | undefined {
  const basis = nullSpace(normals, size);
  if (basis.length === 0) return undefined;
  const { values, vectors } = symmetricEigen(normals.length === 0 ? matrix : restricted(matrix, basis), basis.length);
  return { curvature: values[0], direction: combine(size, basis, column(vectors, basis.length, 0)) };
}

/** How many faces the search may visit in this many dimensions. */
export const faceBudget = (size: number): number =>
  Math.max(2, Math.min(CONE_BUDGET.faces, Math.floor(CONE_BUDGET.work / size ** 3)));

/**
 * A unit vector with every ⟨wall, d⟩ ≥ 0 and curvature below `floor`, or `none`, or `undecided` past the budget.
 * The least curvature is taken inside some face of the cone, where it is the least eigenvalue on that face's span.
 * A span with no curvature below the floor clears all the faces within it.
 */
export function searchCone(
  matrix: Vector,
  size: number,
  walls: readonly Vector[],
  floor: number,
): Curved | 'none' | 'undecided' {
  let visits = faceBudget(size);

  /** Holds the walls in `tight` at zero, and then each of `free` in turn. */
  function visit(tight: readonly Vector[], free: readonly Vector[]): Curved | 'none' | 'undecided' {
    if (visits-- <= 0) return 'undecided';
    const least = leastOnSubspace(matrix, size, tight);
    if (!least || least.curvature >= floor) return 'none';
    const breach = (d: Vector): number =>
      walls.reduce((total, wall) => total + Math.max(0, -dot(wall, d) - OUTSIDE_CONE), 0);
    const opposite = scale(-1, least.direction);
    const direction = breach(least.direction) <= breach(opposite) ? least.direction : opposite;
    if (breach(direction) === 0) return { curvature: least.curvature, direction };
    // The most violated wall first, so that a witness is usually met long before the budget ends.
    const order = free.toSorted((a, b) => dot(a, direction) - dot(b, direction));
    for (const [k, wall] of order.entries()) {
      const found = visit([...tight, wall], order.slice(k + 1));
      if (found !== 'none') return found;
    }
    return 'none';
  }
  return visit([], walls);
}
