// Copositivity: the least curvature of a quadratic form over a polyhedral cone.
import { column, identity, multiply } from '../../src/linalg/matrix.ts';
import {
  addScaled,
  combine,
  dot,
  EPSILON,
  maxAbs,
  norm,
  scale,
  subtract,
  tabulate,
  type Vector,
} from '../../src/linalg/vector.ts';
import { symmetricEigen } from '../../src/oracle-linalg/decompositions.ts';
import { orthonormalise } from '../../src/oracle-linalg/orthonormalise.ts';
import { nullSpace } from '../geometry/bases.ts';
import { CONE_BUDGET, DEPENDENT, OUTSIDE_CONE } from '../measure/tolerance.ts';
import { leastOf, principalAxes, restricted } from '../products/axes.ts';
import type { Search } from '../local/restriction.ts';

/**
 * A unit vector with every ⟨wall, d⟩ ≥ 0 and negative curvature, or `none`, or `undecided` past the budget.
 * The least curvature is taken inside some face of the cone, where it is the least eigenvalue on that face's span.
 * A span with no negative curvature clears all the faces within it.
 */
function searchFaces(matrix: Vector, size: number, walls: readonly Vector[]): Search {
  let visits = Math.max(1, Math.min(CONE_BUDGET.faces, Math.floor(CONE_BUDGET.work / size ** 3)));

  /** Holds the walls in `tight` at zero, and then each of `free` in turn. */
  function visit(tight: readonly Vector[], free: readonly Vector[]): Search {
    if (visits-- <= 0) return 'undecided';
    const least = leastOf(principalAxes(matrix, size, tight));
    if (!least || least.curvature >= 0) return 'none';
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

/** w ↦ the vector of the span of `free` that, added to w, makes the form least. The form is not negative on that span. */
function bestCompletion(matrix: Vector, size: number, free: readonly Vector[]): (w: Vector) => Vector {
  const { values, vectors } = symmetricEigen(restricted(matrix, free), free.length);
  const least = EPSILON * maxAbs(matrix) || 1;
  return (w) => {
    const image = multiply(matrix, w, size);
    const pull = tabulate(free.length, (k) => dot(free[k], image));
    const weights = tabulate(
      free.length,
      (k) => -dot(column(vectors, free.length, k), pull) / Math.max(values[k], least),
    );
    return combine(size, free, multiply(vectors, weights, free.length));
  };
}

/**
 * A unit vector with every ⟨wall, d⟩ ≥ 0 and curvature below `floor`, for a form with none orthogonal to all the walls.
 * Those free directions are minimised out first (a Schur complement), so that the search costs the same in any dimension.
 */
export function searchCone(matrix: Vector, size: number, walls: readonly Vector[], floor: number): Search {
  const raised = addScaled(matrix, -floor, identity(size));
  const span = orthonormalise(walls, { negligible: DEPENDENT });
  const complete = bestCompletion(raised, size, nullSpace(span, size));
  const lifted = span.map((w) => addScaled(w, 1, complete(w)));
  const narrowWalls = walls.map((wall) => tabulate(span.length, (k) => dot(span[k], wall)));
  const found = searchFaces(restricted(raised, lifted), span.length, narrowWalls);
  if (typeof found === 'string') return found;

  // The plainest witness mixes the two parts. Either sign of the free part stays in the cone.
  const held = combine(size, span, found.direction);
  const loose = subtract(combine(size, lifted, found.direction), held);
  const plane = norm(loose) > DEPENDENT ? [held, scale(1 / norm(loose), loose)] : [held];
  const { values, vectors } = symmetricEigen(restricted(matrix, plane), plane.length);
  const direction = combine(size, plane, scale(vectors[0] < 0 ? -1 : 1, column(vectors, plane.length, 0)));
  return values[0] < floor ? { curvature: values[0], direction } : 'undecided';
}
