// The span of some constraints' gradients: whether they are independent, and the projection off it.
import { constant } from '../../src/linalg/compiled.ts';
import {
  accumulate,
  combine,
  copyInto,
  dot,
  norm,
  scale,
  subtract,
  tabulate,
  toVector,
  unitVector,
  withWorkVectors,
  zeros,
  type Vector,
} from '../../src/linalg/vector.ts';
import { arbitraryVector } from '../../src/oracle-linalg/arbitrary.ts';
import type { InPlaceMap } from '../../src/registry/facts.ts';
import type { Truth } from '../measure/estimate.ts';
import type { LinearMap } from '../measure/form.ts';
import { DENSE, DEPENDENT_ANGLE, ITERATIVE, LANCZOS } from '../measure/tolerance.ts';
import { conjugateGradients, Unconverged } from './krylov.ts';
import { scaledRows, type Gradients } from './gram.ts';

/** An eigenvalue of the Gram matrix of unit gradients is the square of an angle by which they are independent. */
const FLAT = DEPENDENT_ANGLE ** 2;

export interface Span {
  readonly independent: Truth;
  /** Orthonormal. Absent where the gradients are too many to write out. */
  readonly basis?: readonly Vector[];
  /** To the nearest tangent vector that is orthogonal to the span. */
  readonly without: InPlaceMap;
  /** The weights, one for every constraint, of the combination that is nearest to v. */
  readonly fit: LinearMap;
  /** The shortest vector along which the chosen constraints have these slopes. One is given for every constraint. */
  readonly reach: LinearMap;
  /** About how many times the cost of a Hessian product that takes; at least 1. */
  readonly cost: number;
}

/** Whether so many vectors of this size may be written out and made orthogonal, as a last resort. */
export const isAffordable = (count: number, size: number): boolean =>
  count * size <= DENSE.entries && count * count * size <= DENSE.work;

/** The unit gradient of a constraint. */
export function normalOf({ combination, lengths }: Gradients, index: number): Vector {
  const gradient = combination(unitVector(lengths.length, index));
  return scale(1 / norm(gradient), gradient);
}

/** By Gram and Schmidt. A gradient that depends on earlier ones is left out. */
function writtenOut(gradients: Gradients, chosen: readonly number[]): Span {
  const { size, project, combination, lengths } = gradients;
  /** Each vector of the basis, and its weight on each chosen gradient. */
  const [basis, recipes]: Vector[][] = [[], []];
  chosen.forEach((i, k) => {
    if (basis.length === size) return;
    const [rest, recipe] = [toVector(combination(unitVector(lengths.length, i))), unitVector(chosen.length, k)];
    const whole = norm(rest);
    for (let pass = 0; pass < 2; pass++)
      basis.forEach((unit, j) => {
        const part = dot(unit, rest);
        if (part === 0) return;
        accumulate(rest, -part, unit);
        accumulate(recipe, -part, recipes[j]);
      });
    if (!(norm(rest) > DEPENDENT_ANGLE * whole)) return;
    basis.push(constant(scale(1 / norm(rest), rest)));
    recipes.push(scale(1 / norm(rest), recipe));
  });
  function without(v: Vector, into?: Vector): Vector {
    const tangent = project(v, into);
    if (basis.length === 0) return tangent;
    return withWorkVectors(1, v.length, ([rest]) => {
      copyInto(rest, tangent);
      for (const unit of basis) accumulate(rest, -dot(unit, rest), unit);
      return tangent === into ? copyInto(into, rest) : toVector(rest);
    });
  }
  const { pick, spread } = scaledRows(gradients, chosen, zeros(chosen.length).fill(1));
  const parts = (vectors: readonly Vector[], v: Vector): number[] => vectors.map((each) => dot(each, v));
  return {
    independent: basis.length === chosen.length,
    basis,
    without,
    fit: (v) => spread(combine(chosen.length, recipes, parts(basis, v))),
    reach: (slopes) => combine(size, basis, parts(recipes, pick(slopes))),
    cost: 1,
  };
}

/**
 * Independent gradients determine a random mixture of themselves. What a solve cannot recover of it is a dependence,
 * which one product confirms. So neither answer trusts the preconditioner.
 */
function testIndependence(gram: LinearMap, size: number, limit: number, precondition?: LinearMap) {
  let [lost, products] = [arbitraryVector(size, 0), 0];
  for (let pass = 0; pass < 3; pass++) {
    const image = gram(lost);
    if (dot(lost, image) <= FLAT * dot(lost, lost)) return { independent: false, products };
    const solved = conjugateGradients(gram, image, ITERATIVE.fit * norm(image), limit, FLAT, precondition);
    [lost, products] = [subtract(lost, solved.x), Math.max(products, solved.products)];
    if (norm(lost) <= LANCZOS.risk) return { independent: true, products };
    if (solved.end === 'limit') break;
  }
  return { independent: undefined, products };
}

/** None of the chosen gradients may vanish. */
export function spanOf(gradients: Gradients, chosen: readonly number[]): Span {
  if (gradients.areWritten || chosen.length <= DENSE.rows) return writtenOut(gradients, chosen);
  const count = chosen.length;
  const lengths = tabulate(count, (k) => gradients.lengths[chosen[k]]);
  const { along, combine: combined, pick, spread, gramSolver } = scaledRows(gradients, chosen, lengths);
  const gram: LinearMap = (z) => along(combined(z));
  const mayWrite = isAffordable(count, gradients.size);
  // For bounds the Gram matrix is near the identity, so a few products do, however many there are.
  let [tested, solver]: [{ independent: Truth; products: number }, LinearMap?] = [
    testIndependence(gram, count, ITERATIVE.quick),
  ];
  if (tested.independent === undefined) {
    solver = gramSolver()?.();
    if (solver || !mayWrite) tested = testIndependence(gram, count, mayWrite ? ITERATIVE.quick : LANCZOS.most, solver);
  }
  if (tested.independent === undefined && mayWrite) return writtenOut(gradients, chosen);
  function solve(b: Vector, terms: number): Vector {
    const { x, end } = conjugateGradients(gram, b, ITERATIVE.rounding * terms, LANCZOS.most, FLAT, solver);
    if (end === 'limit') throw new Unconverged('the projection along the active constraints');
    return x;
  }
  function without(v: Vector): Vector {
    const tangent = gradients.project(v);
    return subtract(tangent, combined(solve(along(tangent), norm(tangent))));
  }
  return {
    independent: tested.independent,
    without,
    fit: (v) => spread(solve(along(v), norm(v))),
    reach: (slopes) => combined(solve(pick(slopes), norm(pick(slopes)))),
    cost: Math.max(1, tested.products / ITERATIVE.quick),
  };
}
