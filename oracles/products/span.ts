// The span of some constraints' gradients: whether they are independent, and the projection off it.
import { Lanczos } from '../../src/linalg/lanczos.ts';
import { orthonormalise } from '../../src/linalg/orthonormalise.ts';
import {
  accumulate,
  dot,
  norm,
  scale,
  subtract,
  tabulate,
  toVector,
  zeros,
  type Numbers,
  type Vector,
} from '../../src/linalg/vector.ts';
import type { InPlaceMap } from '../../src/registry/facts.ts';
import type { LocalProblem } from '../barrier/local-problem.ts';
import type { Truth } from '../measure/estimate.ts';
import { DENSE, DEPENDENT_ANGLE, ITERATIVE, LANCZOS } from '../measure/tolerance.ts';
import { conjugateGradients, Unconverged } from './conjugate-gradients.ts';

export interface Span {
  readonly independent: Truth;
  /** Orthonormal. Absent where the gradients are too many to write out. */
  readonly basis?: readonly Vector[];
  /** To the nearest tangent vector that is orthogonal to the span. */
  readonly without: InPlaceMap;
  /** About how many times the cost of a Hessian product that takes; at least 1. */
  readonly cost: number;
}

/** Whether so many vectors of this size may be written out and made orthogonal, as a last resort. */
export const isAffordable = (count: number, size: number): boolean =>
  count * size <= DENSE.entries && count * count * size <= DENSE.work;

/** The unit gradient of a constraint. */
export function normalOf({ frame, g }: LocalProblem, index: number): Vector {
  const gradient = frame.project(g[index].gradient.value);
  return scale(1 / norm(gradient), gradient);
}

/** The matrix whose rows are the chosen gradients, each over its `lengths`, and its transpose. */
export function scaledRows(local: LocalProblem, chosen: readonly number[], lengths: Numbers) {
  return {
    along(v: Vector): Vector {
      const [slopes, picked] = [local.slopesAlong(v), zeros(chosen.length)];
      for (let k = 0; k < picked.length; k++) picked[k] = slopes[chosen[k]] / lengths[k];
      return picked;
    },
    combine(z: Vector): Vector {
      const weights = zeros(local.g.length);
      for (let k = 0; k < z.length; k++) weights[chosen[k]] = z[k] / lengths[k];
      return local.combination(weights);
    },
  };
}

function writtenOut(local: LocalProblem, chosen: readonly number[], angle: number): Span {
  const basis = orthonormalise(
    chosen.map((i) => normalOf(local, i)),
    { negligible: angle },
  );
  function without(v: Vector, into?: Vector): Vector {
    const tangent = local.frame.project(v, into);
    const rest = basis.length === 0 || tangent === into ? tangent : toVector(tangent);
    for (const unit of basis) accumulate(rest, -dot(unit, rest), unit);
    return rest;
  }
  return { independent: basis.length === chosen.length, basis, without, cost: 1 };
}

/**
 * From products with the Gram matrix of the unit gradients, whose least eigenvalue is the square of the angle by which
 * they are independent. For bounds it is near the identity, so a few products do, however many bounds there are.
 */
function fromProducts(local: LocalProblem, chosen: readonly number[], angle: number, limit: number): Span {
  const { along, combine } = scaledRows(
    local,
    chosen,
    tabulate(chosen.length, (k) => local.g[chosen[k]].slope.value),
  );
  const [gram, flat] = [(z: Vector) => along(combine(z)), DEPENDENT_ANGLE.least ** 2];
  const lanczos = new Lanczos({ size: chosen.length, apply: gram }, { risk: LANCZOS.risk });
  let independent: Truth;
  while (independent === undefined && lanczos.products < limit && !lanczos.exhausted) {
    lanczos.advance();
    if (lanczos.compare(flat) === 'below') independent = false;
    else if (lanczos.compare(angle ** 2) === 'above') independent = true;
    else if (lanczos.compare(angle ** 2) === 'below' && lanczos.compare(flat) === 'above') break;
  }
  function without(v: Vector): Vector {
    const tangent = local.frame.project(v);
    const { x, end } = conjugateGradients(gram, along(tangent), ITERATIVE.rounding * norm(tangent), LANCZOS.most, flat);
    if (end === 'limit') throw new Unconverged('the projection along the active constraints');
    return subtract(tangent, combine(x));
  }
  return { independent, without, cost: Math.max(1, lanczos.products / ITERATIVE.quick) };
}

/** Gradients that meet at less than `angle` count as dependent. None of the chosen may vanish. */
export function spanOf(local: LocalProblem, chosen: readonly number[], angle: number): Span {
  if (local.hasRows || chosen.length <= DENSE.rows) return writtenOut(local, chosen, angle);
  const mayWrite = isAffordable(chosen.length, local.frame.dimension);
  const span = fromProducts(local, chosen, angle, mayWrite ? ITERATIVE.quick : LANCZOS.most);
  return span.independent === undefined && mayWrite ? writtenOut(local, chosen, angle) : span;
}
