// The critical cone: orthogonal to the gradients with positive multipliers, and inside the degenerate constraints.
import {
  addScaled,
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
import { arbitraryVector } from '../../src/oracle-linalg/arbitrary.ts';
import { orthonormalise } from '../../src/oracle-linalg/orthonormalise.ts';
import type { LocalProblem } from '../barrier/local-problem.ts';
import { matrixOf, nullSpace } from '../geometry/bases.ts';
import type { Form } from '../measure/form.ts';
import { CONE_BUDGET, DENSE, DEPENDENT, ITERATIVE, LANCZOS, OUTSIDE_CONE } from '../measure/tolerance.ts';
import { conjugateGradients } from '../products/conjugate-gradients.ts';
import type { Restriction, Search } from '../products/restriction.ts';
import { normalOf, spanOf, type Span } from '../products/span.ts';
import { indicesOf, type ActiveSet } from './active-set.ts';
import { searchCone } from './cone.ts';
import { slopeOf } from './first-order.ts';
import type { Noise } from './noise.ts';

/** The span of some active gradients, and Hess L off it. */
export interface Face {
  readonly span: Span;
  readonly curvatures: Restriction;
}

export interface CriticalCone {
  readonly local: LocalProblem;
  readonly hessian: Form;
  readonly set: ActiveSet;
  /** With every active constraint held. */
  readonly tight: Face;
  /** With the degenerate ones let go. */
  loose(): Face;
}

/** Searches the part of the cone that lies in the span of an orthonormal basis. */
function searchWithin(basis: readonly Vector[], normals: readonly Vector[], cone: CriticalCone, floor: number): Search {
  const walls = normals
    .map((normal) => tabulate(basis.length, (k) => dot(basis[k], normal)))
    .filter((wall) => norm(wall) > cone.set.angle)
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
function searchFromProducts(cone: CriticalCone, walls: readonly number[], floor: number, lenient: number): Search {
  const { local, hessian, set, tight } = cone;
  const least = cone.loose().curvatures.below(floor, lenient);
  if (typeof least === 'string') return least;
  const slopes = local.slopesAlong(least.direction);
  const into = (i: number): number => slopes[i] / slopeOf(local.g[i]);
  const sign = [1, -1].find((side) => walls.every((i) => side * into(i) >= -OUTSIDE_CONE));
  if (sign) return { ...least, direction: scale(sign, least.direction) };

  const count = walls.length <= CONE_BUDGET.walls ? walls.length : Math.log2(CONE_BUDGET.faces) - 2;
  const opened = new Set(walls.toSorted((i, j) => Math.abs(into(j)) - Math.abs(into(i))).slice(0, count));
  const held = spanOf(
    local,
    indicesOf(set.active).filter((i) => !opened.has(i)),
    set.angle,
  );
  const normals = [...opened].map((i) => held.without(normalOf(local, i)));
  const moves = orthonormalise(normals, { negligible: set.angle });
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
  const { local, hessian, set } = cone;
  const walls = indicesOf(set.active.filter(({ degenerate }) => degenerate));
  if (walls.length === 0) return 'none';
  const { basis } = cone.loose().span;
  if (!hessian.matrix || !basis) return searchFromProducts(cone, walls, floor, lenient);
  return searchWithin(
    nullSpace(basis, hessian.order),
    walls.map((i) => normalOf(local, i)),
    cone,
    floor,
  );
}

/**
 * Without LICQ the multipliers are not unique. All give `direction` the same curvature exactly when each dependence
 * among the active gradients also holds among the constraints' curvatures along it.
 */
export function dependsOnMultipliers({ local, set, tight }: CriticalCone, direction: Vector, noise: Noise): boolean {
  const { frame, values, g } = local;
  const { active, angle } = set;
  const v = frame.expand(direction);
  const acceleration = frame.geometry.turn(frame.x)(v, v);
  const along = (y: Vector): number => dot(values.lagrangianHessian(y)(v), v);
  const ofObjective = along(zeros(g.length));
  function bendOf(weights: Vector): number {
    const bend = ofObjective - along(weights) + dot(values.jacobianTranspose(weights), acceleration);
    return Math.abs(bend) <= noise.ofHessian(weights) ? 0 : bend;
  }
  const { basis } = tight.span;
  if (!basis || (!local.hasRows && active.length > DENSE.rows)) {
    // Of many constraints it is asked only whether any bends, which a mixture of them shows.
    const [mixture, shares] = [zeros(g.length), arbitraryVector(g.length, 0)];
    for (const { index } of active) mixture[index] = shares[index];
    return bendOf(mixture) !== 0;
  }
  const bends = active.map(
    ({ index, vanishes }) => bendOf(unitVector(g.length, index)) / (vanishes ? 1 : slopeOf(g[index])),
  );
  const largest = maxAbs(bends) || 1;
  const extended = active.map(({ index, vanishes }, k) =>
    concatenate([vanishes ? zeros(frame.dimension) : normalOf(local, index), [bends[k] / largest]]),
  );
  return orthonormalise(extended, { negligible: angle }).length > basis.length;
}
