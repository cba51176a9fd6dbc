// The span of some constraints' gradients: whether they are independent, and the projection off it.
import { constant } from '../../src/linalg/compiled.ts';
import {
  accumulate,
  addScaled,
  copyInto,
  dot,
  norm,
  scale,
  subtract,
  tabulate,
  toVector,
  withWorkVectors,
  type Vector,
} from '../../src/linalg/vector.ts';
import { Lanczos } from '../../src/oracle-linalg/lanczos.ts';
import { orthonormalise } from '../../src/oracle-linalg/orthonormalise.ts';
import type { InPlaceMap } from '../../src/registry/facts.ts';
import type { LocalProblem } from '../barrier/local-problem.ts';
import type { Truth } from '../measure/estimate.ts';
import type { LinearMap } from '../measure/form.ts';
import { DENSE, DEPENDENT_ANGLE, ITERATIVE, LANCZOS } from '../measure/tolerance.ts';
import { conjugateGradients, Unconverged } from './conjugate-gradients.ts';
import { scaledRows } from './gram.ts';

/** An eigenvalue of the Gram matrix of unit gradients is the square of an angle by which they are independent. */
const FLAT = DEPENDENT_ANGLE.least ** 2;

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

function writtenOut(local: LocalProblem, chosen: readonly number[], angle: number): Span {
  const basis = orthonormalise(
    chosen.map((i) => normalOf(local, i)),
    { negligible: angle },
  ).map(constant);
  function without(v: Vector, into?: Vector): Vector {
    const tangent = local.frame.project(v, into);
    if (basis.length === 0) return tangent;
    return withWorkVectors(1, v.length, ([rest]) => {
      copyInto(rest, tangent);
      for (const unit of basis) accumulate(rest, -dot(unit, rest), unit);
      return tangent === into ? copyInto(into, rest) : toVector(rest);
    });
  }
  return { independent: basis.length === chosen.length, basis, without, cost: 1 };
}

/**
 * Whether the least eigenvalue of the Gram matrix is above angle², or below what rounding leaves of 0. G − t·I is definite
 * just if (G − t·I)·M is, for a preconditioner M. That skews the start by up to its condition's root, which the risk makes up.
 */
function testIndependence(gram: LinearMap, size: number, angle: number, limit: number, lower?: LinearMap) {
  const risk = LANCZOS.risk * (lower ? Math.sqrt(ITERATIVE.shift / size) : 1);
  function search(level: number) {
    const lanczos = new Lanczos({ size, lower, apply: (_, z) => addScaled(gram(z), -level, z) }, { risk });
    while (!lanczos.compare(0) && lanczos.products < limit && !lanczos.exhausted) lanczos.advance();
    return { side: lanczos.compare(0), products: lanczos.products };
  }
  const { side, products } = search(angle ** 2);
  const dependent = side === 'below' && search(FLAT).side === 'below';
  return { independent: side === 'above' || (dependent ? false : undefined), products };
}

/** Gradients that meet at less than `angle` count as dependent. None of the chosen may vanish. */
export function spanOf(local: LocalProblem, chosen: readonly number[], angle: number): Span {
  if (local.hasRows || chosen.length <= DENSE.rows) return writtenOut(local, chosen, angle);
  const count = chosen.length;
  const { along, combine, gramSolver } = scaledRows(
    local,
    chosen,
    tabulate(count, (k) => local.g[chosen[k]].slope.value),
  );
  const gram: LinearMap = (z) => along(combine(z));
  const mayWrite = isAffordable(count, local.frame.dimension);
  // For bounds the Gram matrix is near the identity, so a few products do, however many there are.
  let [tested, solver]: [{ independent: Truth; products: number }, LinearMap?] = [
    testIndependence(gram, count, angle, ITERATIVE.quick),
  ];
  if (tested.independent === undefined) {
    solver = gramSolver()?.();
    if (solver || !mayWrite)
      tested = testIndependence(gram, count, angle, mayWrite ? ITERATIVE.quick : LANCZOS.most, solver);
  }
  if (tested.independent === undefined && mayWrite) return writtenOut(local, chosen, angle);
  function without(v: Vector): Vector {
    const tangent = local.frame.project(v);
    const target = ITERATIVE.rounding * norm(tangent);
    const { x, end } = conjugateGradients(gram, along(tangent), target, LANCZOS.most, FLAT, solver);
    if (end === 'limit') throw new Unconverged('the projection along the active constraints');
    return subtract(tangent, combine(x));
  }
  return { independent: tested.independent, without, cost: Math.max(1, tested.products / ITERATIVE.quick) };
}
