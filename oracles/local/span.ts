// The span of some constraints' gradients: whether they are independent, and the projection off it.
import { constant } from '../../src/linalg/compiled.ts';
import {
  accumulate,
  combine,
  copyInto,
  dot,
  mapVector,
  norm,
  scale,
  subtract,
  toVector,
  unitVector,
  withWorkVectors,
  zeros,
  type Vector,
} from '../../src/linalg/vector.ts';
import { arbitraryVector } from '../../src/oracle-linalg/arbitrary.ts';
import type { InPlaceMap } from '../../src/registry/facts.ts';
import { dotEach } from '../geometry/bases.ts';
import type { Truth } from '../measure/estimate.ts';
import { DENSE, DEPENDENT_ANGLE, ITERATIVE, LANCZOS } from '../measure/tolerance.ts';
import { FLAT, gramOf, type Gradients } from './gram.ts';
import { Unconverged } from './krylov.ts';
import type { LinearMap } from './linear.ts';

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

export const gradientIn = ({ model, lengths, times }: Gradients, i: number): Vector =>
  times(model.rows?.[i].gradient ?? model.transpose.times(unitVector(lengths.length, i)));

/** By Gram and Schmidt. A gradient that depends on earlier ones is left out. */
function writtenOut(gradients: Gradients, chosen: readonly number[]): Span {
  const [{ frame }, m] = [gradients.model, gradients.lengths.length];
  /** Each vector of the basis, and its weight on each chosen gradient. */
  const [basis, recipes]: Vector[][] = [[], []];
  chosen.forEach((i, k) => {
    if (basis.length === frame.dimension) return;
    const [rest, recipe] = [toVector(gradientIn(gradients, i)), unitVector(chosen.length, k)];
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
    const tangent = frame.project(v, into);
    if (basis.length === 0) return tangent;
    return withWorkVectors(1, v.length, ([rest]) => {
      copyInto(rest, tangent);
      for (const unit of basis) accumulate(rest, -dot(unit, rest), unit);
      return tangent === into ? copyInto(into, rest) : toVector(rest);
    });
  }
  function fit(v: Vector): Vector {
    const weights = zeros(m);
    combine(chosen.length, recipes, dotEach(basis, v)).forEach((weight, k) => (weights[chosen[k]] = weight));
    return weights;
  }
  const pick: LinearMap = (slopes) => mapVector(chosen, (i) => slopes[i]);
  const reach: LinearMap = (slopes) => combine(frame.dimension, basis, dotEach(recipes, pick(slopes)));
  return { independent: basis.length === chosen.length, basis, without, fit, reach, cost: 1 };
}

/**
 * Independent gradients determine a random mixture of themselves. What a solve cannot recover of it is a dependence,
 * which one product confirms. So neither answer trusts the preconditioner.
 */
function testIndependence({ apply, solve }: ReturnType<typeof gramOf>, size: number, limit: number) {
  let [lost, products] = [arbitraryVector(size, 0), 0];
  for (let pass = 0; pass < 3; pass++) {
    const image = apply(lost);
    if (dot(lost, image) <= FLAT * dot(lost, lost)) return { independent: false, products };
    const solved = solve(image, ITERATIVE.fit * norm(image), limit);
    [lost, products] = [subtract(lost, solved.x), Math.max(products, solved.products)];
    if (norm(lost) <= LANCZOS.risk) return { independent: true, products };
    if (solved.end === 'limit') break;
  }
  return { independent: undefined, products };
}

export function spanOf(gradients: Gradients, chosen: readonly number[]): Span {
  const sloping = chosen.filter((i) => gradients.lengths[i] > 0);
  if (sloping.length < chosen.length) return { ...spanOf(gradients, sloping), independent: false };
  const { rows, frame } = gradients.model;
  if (rows || chosen.length <= DENSE.rows) return writtenOut(gradients, chosen);
  const [gram, mayWrite] = [gramOf(gradients, chosen), isAffordable(chosen.length, frame.dimension)];
  const { pick, spread, along, combination } = gram;
  const tested = testIndependence(gram, chosen.length, mayWrite ? ITERATIVE.quick : LANCZOS.most);
  if (tested.independent === undefined && mayWrite) return writtenOut(gradients, chosen);
  function solve(b: Vector, terms: number): Vector {
    const { x, end } = gram.solve(b, ITERATIVE.rounding * terms, LANCZOS.most);
    if (end === 'limit') throw new Unconverged('the projection along the active constraints');
    return x;
  }
  function without(v: Vector): Vector {
    const tangent = frame.project(v);
    return subtract(tangent, combination(solve(along(tangent), norm(tangent))));
  }
  return {
    independent: tested.independent,
    without,
    fit: (v) => spread(solve(along(v), norm(v))),
    reach: (slopes) => combination(solve(pick(slopes), norm(pick(slopes)))),
    cost: Math.max(1, tested.products / ITERATIVE.quick),
  };
}
