// The critical cone: orthogonal to the gradients with positive multipliers, and inside the degenerate constraints.
import { addScaled, combine, dot, norm, scale, tabulate, type Vector } from '../../src/linalg/vector.ts';
import { orthonormalise } from '../../src/oracle-linalg/orthonormalise.ts';
import { matrixOf, nullSpace } from '../geometry/bases.ts';
import type { Form } from '../measure/form.ts';
import { CONE_BUDGET, DEPENDENT, DEPENDENT_ANGLE, ITERATIVE, LANCZOS, OUTSIDE_CONE } from '../measure/tolerance.ts';
import { conjugateGradients } from '../local/krylov.ts';
import type { Gradients } from '../local/gram.ts';
import type { Restriction, Search } from '../local/restriction.ts';
import { normalOf, spanOf, type Span } from '../local/span.ts';
import { searchCone } from './cone.ts';

/** The span of some active gradients, and Hess L off it. */
export interface Face {
  readonly span: Span;
  readonly curvatures: Restriction;
}

export interface CriticalCone {
  readonly gradients: Gradients;
  readonly hessian: Form;
  /** The active constraints that have a gradient. */
  readonly held: readonly number[];
  /** Those of them that are degenerate. */
  readonly walls: readonly number[];
  /** With every active constraint held. */
  readonly tight: Face;
  /** With the degenerate ones let go. */
  loose(): Face;
}

/** Searches the part of the cone that lies in the span of an orthonormal basis. */
function searchWithin(basis: readonly Vector[], normals: readonly Vector[], cone: CriticalCone, floor: number): Search {
  const walls = normals
    .map((normal) => tabulate(basis.length, (k) => dot(basis[k], normal)))
    .filter((wall) => norm(wall) > DEPENDENT_ANGLE)
    .map((wall) => scale(1 / norm(wall), wall));
  const found = searchCone(matrixOf(cone.hessian.apply, basis), basis.length, walls, floor);
  return typeof found === 'string'
    ? found
    : { ...found, direction: combine(cone.hessian.order, basis, found.direction) };
}

/**
 * Most cones are cleared by having no negative curvature in their whole span. Otherwise the least is taken by a move into
 * the walls plus its best completion along them, and those span a small space. Of many walls only a few are let go.
 */
function searchFromProducts(cone: CriticalCone, floor: number, lenient: number): Search {
  const { gradients, hessian, walls, tight } = cone;
  const least = cone.loose().curvatures.below(floor, lenient);
  if (typeof least === 'string') return least;
  const slopes = gradients.slopesAlong(least.direction);
  const into = (i: number): number => slopes[i] / gradients.lengths[i];
  const sign = [1, -1].find((side) => walls.every((i) => side * into(i) >= -OUTSIDE_CONE));
  if (sign) return { ...least, direction: scale(sign, least.direction) };

  const count = walls.length <= CONE_BUDGET.walls ? walls.length : Math.log2(CONE_BUDGET.faces) - 2;
  const opened = new Set(walls.toSorted((i, j) => Math.abs(into(j)) - Math.abs(into(i))).slice(0, count));
  const held = spanOf(
    gradients,
    cone.held.filter((i) => !opened.has(i)),
  );
  const normals = [...opened].map((i) => held.without(normalOf(gradients, i)));
  const moves = orthonormalise(normals, { negligible: DEPENDENT_ANGLE });
  const raised = (v: Vector): Vector => tight.span.without(addScaled(hessian.apply(v), -floor, v));
  const completions = moves.map((move) => {
    const image = hessian.apply(move);
    return conjugateGradients(
      raised,
      tight.span.without(image),
      ITERATIVE.fit * norm(image),
      LANCZOS.patience / tight.span.cost,
    );
  });
  const along = completions.flatMap(({ x }) => (norm(x) > 0 ? [tight.span.without(scale(1 / norm(x), x))] : []));
  const basis = [...moves, ...orthonormalise(along, { against: moves, negligible: DEPENDENT })];
  const found = searchWithin(basis, normals, cone, floor);
  const isWhole = count === walls.length && completions.every(({ end }) => end === 'target');
  return found === 'none' && !isWhole ? 'undecided' : found;
}

/** For a form that has no curvature below `floor` with every active constraint held. */
export function searchCriticalCone(cone: CriticalCone, floor: number, lenient: number): Search {
  const { gradients, hessian, walls } = cone;
  if (walls.length === 0) return 'none';
  const { basis } = cone.loose().span;
  if (!hessian.matrix || !basis) return searchFromProducts(cone, floor, lenient);
  return searchWithin(
    nullSpace(basis, hessian.order),
    walls.map((i) => normalOf(gradients, i)),
    cone,
    floor,
  );
}
