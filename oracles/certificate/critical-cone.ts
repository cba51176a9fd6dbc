// The critical cone: orthogonal to the gradients with positive multipliers, and inside the degenerate constraints.
import { addScaled, combine, dot, norm, quotients, scale, subtract, type Vector } from '../../src/linalg/vector.ts';
import { orthonormalise } from '../../src/oracle-linalg/orthonormalise.ts';
import { dotEach, matrixOf } from '../geometry/bases.ts';
import type { Form } from '../local/form.ts';
import { conjugateResiduals } from '../local/krylov.ts';
import type { LinearMap } from '../local/linear.ts';
import { axesOn, restrict, type Restriction, type Search } from '../local/restriction.ts';
import { gradientIn, spanOf, type Span } from '../local/span.ts';
import { DEPENDENT, DEPENDENT_ANGLE, ITERATIVE, LANCZOS } from '../measure/tolerance.ts';
import type { ActiveSet } from './active-set.ts';
import { CONE_BUDGET, searchCone } from './cone.ts';
import { OUTSIDE_CONE } from './thresholds.ts';

/** From products each degenerate constraint costs a linear solve, so only so many are let go. */
const MOST_OPENED = 32;

export interface CriticalCone extends ActiveSet {
  readonly hessian: Form;
  /** Hess L with every active constraint held. */
  readonly tight: Restriction;
}

function spanWithout({ scaled, active }: ActiveSet, opened: readonly number[]): Span {
  const isOpen = new Set(opened);
  return spanOf(
    scaled,
    active.filter((i) => !isOpen.has(i)),
  );
}

/**
 * For a form with no curvature below `cleared` while every active constraint is held. Most cones are cleared by having
 * none in their whole span. Otherwise the least is taken by a move into the degenerate constraints plus its best
 * completion along them (a Schur complement), so that the search costs the same in any dimension.
 */
export function searchCriticalCone(cone: CriticalCone, floor: number, cleared: number): Search {
  const { scaled, hessian, span } = cone;
  const degenerate = cone.degenerate.filter((i) => scaled.lengths[i] > 0);
  const least = degenerate.length > 0 ? restrict(hessian, spanWithout(cone, degenerate)).below(floor, cleared) : 'none';
  if (typeof least === 'string') return least;
  const into = quotients(scaled.slopesAlong(least.direction), scaled.lengths);
  const sign = [1, -1].find((side) => degenerate.every((i) => side * into[i] >= -OUTSIDE_CONE));
  if (sign) return { ...least, direction: scale(sign, least.direction) };

  const isWhole = hessian.matrix !== undefined || degenerate.length <= MOST_OPENED;
  const steepest = degenerate.toSorted((i, j) => Math.abs(into[j]) - Math.abs(into[i]));
  const opened = isWhole ? degenerate : steepest.slice(0, Math.log2(CONE_BUDGET.faces) - 2);
  const held = spanWithout(cone, opened);
  const normals = opened
    .map((i) => held.without(scale(1 / scaled.lengths[i], gradientIn(scaled, i))))
    .flatMap((normal) => (norm(normal) > DEPENDENT_ANGLE ? [scale(1 / norm(normal), normal)] : []));
  const moves = orthonormalise(normals, { negligible: DEPENDENT });
  const raised: LinearMap = (v) => addScaled(hessian.apply(v), -cleared, v);
  // A completion is orthogonal to all the active gradients, and makes the form least at the move less itself.
  const completions = moves.map((move) => {
    const [apply, image] = [(v: Vector) => span.without(raised(v)), hessian.apply(move)];
    return conjugateResiduals(
      apply,
      span.without(image),
      ITERATIVE.fit * norm(image),
      LANCZOS.perCompletion / span.cost,
    );
  });
  const lifted = moves.map((move, k) => subtract(move, span.without(completions[k].x)));
  const narrow = normals.map((normal) => dotEach(moves, normal));
  const found = searchCone(matrixOf(raised, lifted), moves.length, narrow, 0);
  if (found === 'none' && isWhole && completions.every(({ end }) => end === 'target')) return found;
  if (typeof found === 'string') return 'undecided';

  // The plainest witness mixes the two parts. Either sign of the completion stays in the cone.
  const [move, whole] = [moves, lifted].map((basis) => combine(hessian.order, basis, found.direction));
  const plane = [move, ...orthonormalise([whole], { against: [move], negligible: DEPENDENT })];
  const best = axesOn(hessian.apply, plane, hessian.order).least;
  if (!best || !(best.curvature < floor)) return 'undecided';
  return { ...best, direction: scale(dot(best.direction, move) < 0 ? -1 : 1, best.direction) };
}
