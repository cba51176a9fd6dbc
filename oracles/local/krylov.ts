// Iterations that need only the products of a symmetric matrix A.
import { accumulate, addScaled, dot, mix, norm, scale, toVector, zeros, type Vector } from '../../src/linalg/vector.ts';
import type { LinearMap } from './linear.ts';

/** A matrix-free method has used up its products. The message names what it was to find. */
export class Unconverged extends Error {}

export interface Solved {
  readonly x: Vector;
  readonly products: number;
  /** The residual is within the `target`; a direction had no more curvature than `flat`; or the `limit` was reached. */
  readonly end: 'target' | 'flat' | 'limit';
}

/** A·x = b for a positive semidefinite A (Hestenes and Stiefel, 1952). */
export function conjugateGradients(
  apply: LinearMap,
  b: Vector,
  target: number,
  limit: number,
  flat = 0,
  precondition?: LinearMap,
): Solved {
  const [x, residual] = [zeros(b.length), toVector(b)];
  let [direction, previous] = [zeros(b.length), Infinity];
  for (let products = 0; ; products++) {
    if (norm(residual) <= target) return { x, products, end: 'target' };
    if (products >= limit) return { x, products, end: 'limit' };
    const descent = precondition?.(residual) ?? residual;
    const square = dot(residual, descent);
    [direction, previous] = [addScaled(descent, square / previous, direction), square];
    const image = apply(direction);
    const curvature = dot(direction, image);
    if (!(curvature > flat * dot(direction, direction))) return { x, products: products + 1, end: 'flat' };
    accumulate(x, square / curvature, direction);
    accumulate(residual, -square / curvature, image);
  }
}

/** Testing a residual costs about as much as a product, so it is done once in so many. */
const STRIDE = 4;

/** A·x = b for an A of any sign (Stiefel, 1955). The residual never grows. `apply` may reuse its result. */
export function conjugateResiduals(
  apply: LinearMap,
  b: Vector,
  isEnough: (residual: Vector) => boolean,
  limit: number,
): { x: Vector; converged: boolean } {
  const [x, residual, direction, image] = [zeros(b.length), toVector(b), zeros(b.length), zeros(b.length)];
  for (let products = 0, previous = Infinity; products < limit; products++) {
    if ((products < STRIDE || products % STRIDE === 0) && isEnough(residual)) break;
    const product = apply(residual);
    const curvature = dot(residual, product);
    mix(curvature / previous, direction, 1, residual);
    mix(curvature / previous, image, 1, product);
    const step = curvature / dot(image, image);
    if (!(Math.abs(step) > 0 && Math.abs(step) < Infinity)) break;
    accumulate(x, step, direction);
    accumulate(residual, -step, image);
    previous = curvature;
  }
  return { x, converged: isEnough(residual) };
}

/** At most `count` orthonormal vectors of the Krylov space of `start`, within the range of `project`. */
export function krylovBasis(apply: LinearMap, project: LinearMap, start: Vector, count: number): Vector[] {
  const basis: Vector[] = [];
  /** What is new in v. A remainder that keeps shrinking was only rounding (Kahan's "twice is enough"). */
  function remainder(v: Vector): Vector | undefined {
    for (let pass = 0; pass < 3; pass++) {
      const before = norm(v);
      v = toVector(project(v));
      for (const unit of basis) accumulate(v, -dot(unit, v), unit);
      if (pass > 0 && norm(v) > before / 2) return scale(1 / norm(v), v);
    }
    return undefined;
  }
  for (let next = remainder(start); next && basis.length < count; next = remainder(apply(next))) basis.push(next);
  return basis;
}
