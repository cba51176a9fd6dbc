// Copositivity: whether a quadratic form is negative somewhere in a polyhedral cone.
import { multiply } from '../../src/linalg/matrix.ts';
import { dot, scale, sum, type Vector } from '../../src/linalg/vector.ts';
import { nullSpace } from '../geometry/bases.ts';
import { axesOn, type Search } from '../local/restriction.ts';
import { OUTSIDE_CONE } from './thresholds.ts';

/** The test visits at most this many faces, and fewer where dimension³ times faces exceeds `work`. Both trade time. */
export const CONE_BUDGET = { faces: 2 ** 14, work: 2e8 };

/**
 * A unit vector with every ⟨normal, d⟩ ≥ 0 and curvature below `floor`, or `none`, or `undecided` past the budget.
 * The least curvature is taken inside some face of the cone, where it is the least eigenvalue on that face's span.
 * A span with no such curvature clears all the faces within it.
 */
export function searchCone(matrix: Vector, size: number, normals: readonly Vector[], floor: number): Search {
  let visits = Math.max(1, Math.min(CONE_BUDGET.faces, Math.floor(CONE_BUDGET.work / size ** 3)));
  const breach = (d: Vector): number => sum(normals.map((normal) => Math.max(0, -dot(normal, d) - OUTSIDE_CONE)));

  /** Holds the constraints in `tight` at zero, and then each of `free` in turn. */
  function visit(tight: readonly Vector[], free: readonly Vector[]): Search {
    if (visits-- <= 0) return 'undecided';
    const { least } = axesOn((v) => multiply(matrix, v, size), nullSpace(tight, size), size);
    if (!least || least.curvature >= floor) return 'none';
    const opposite = scale(-1, least.direction);
    const direction = breach(least.direction) <= breach(opposite) ? least.direction : opposite;
    if (breach(direction) === 0) return { curvature: least.curvature, direction };
    // The most violated first, so that a witness is usually met long before the budget ends.
    const order = free.toSorted((a, b) => dot(a, direction) - dot(b, direction));
    for (const [k, normal] of order.entries()) {
      const found = visit([...tight, normal], order.slice(k + 1));
      if (found !== 'none') return found;
    }
    return 'none';
  }
  return visit([], normals);
}
