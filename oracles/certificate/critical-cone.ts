// The critical cone: orthogonal to the gradients with positive multipliers, and inside the degenerate constraints.
import {
  addScaled,
  combine,
  dot,
  EPSILON,
  mapVector,
  norm,
  quotients,
  scale,
  subtract,
  type Vector,
} from '../../src/linalg/vector.ts';
import { once } from '../../src/once.ts';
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
  /** The same with the degenerate ones let go. */
  loose(): Restriction;
}

function spanWithout({ scaled, active }: ActiveSet, opened: readonly number[]): Span {
  const isOpen = new Set(opened);
  return spanOf(scaled, scaled.sloping(active.filter((i) => !isOpen.has(i))));
}

/** Undefined if Hess L is not finite. */
export function criticalConeOf(set: ActiveSet): CriticalCone | undefined {
  const [hessian, opened] = [set.scaled.hessian(set.witness.y), set.scaled.sloping(set.degenerate)];
  if (!hessian) return undefined;
  const tight = restrict(hessian, set.span);
  const loose = once(() => (opened.length > 0 ? restrict(hessian, spanWithout(set, opened)) : tight));
  return { ...set, hessian, tight, loose };
}

/** The v orthogonal to all active gradients that makes `raised`, which is Hess L − floor, least at move − v. */
function completion({ hessian, span, tight }: CriticalCone, raised: LinearMap, floor: number, move: Vector) {
  const image = hessian.apply(move);
  if (!hessian.matrix) {
    const [apply, target] = [(v: Vector) => span.without(raised(v)), ITERATIVE.fit * norm(image)];
    const { x, end } = conjugateResiduals(apply, span.without(image), target, LANCZOS.perCompletion / span.cost);
    return { v: span.without(x), isExact: end === 'target' };
  }
  const [{ curvatures, expand, weigh }, least] = [tight.axes(image), EPSILON * hessian.size || 1];
  const weights = mapVector(weigh(image), (part, k) => part / Math.max(curvatures[k] - floor, least));
  return { v: expand(weights), isExact: true };
}

/**
 * For a form with no curvature below `cleared` while every active constraint is held. Most cones are cleared by having
 * none in their whole span. Otherwise the least is taken by a move into the degenerate constraints plus its best
 * completion along them (a Schur complement), so that the search costs the same in any dimension.
 */
export function searchCriticalCone(cone: CriticalCone, floor: number, cleared: number): Search {
  const { scaled, hessian } = cone;
  const degenerate = scaled.sloping(cone.degenerate);
  const least = degenerate.length > 0 ? cone.loose().below(floor, cleared) : 'none';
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
  const completions = moves.map((move) => completion(cone, raised, cleared, move));
  const lifted = moves.map((move, k) => subtract(move, completions[k].v));
  const narrow = normals.map((normal) => dotEach(moves, normal));
  const found = searchCone(matrixOf(raised, lifted), moves.length, narrow, 0);
  if (found === 'none' && isWhole && completions.every(({ isExact }) => isExact)) return found;
  if (typeof found === 'string') return 'undecided';

  // The plainest witness mixes the two parts. Either sign of the completion stays in the cone.
  const [move, whole] = [moves, lifted].map((basis) => combine(hessian.order, basis, found.direction));
  const plane = [move, ...orthonormalise([whole], { against: [move], negligible: DEPENDENT })];
  const best = axesOn(hessian.apply, plane, hessian.order).least;
  if (!best || !(best.curvature < floor)) return 'undecided';
  return { ...best, direction: scale(dot(best.direction, move) < 0 ? -1 : 1, best.direction) };
}
