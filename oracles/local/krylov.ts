// Iterations that need only the products of a symmetric matrix A.
import { accumulate, dot, mix, norm, scale, toVector, zeros, type Vector } from '../../src/linalg/vector.ts';
import type { LinearMap } from './linear.ts';

/** A matrix-free method has used up its products. The message names what it was to find. */
export class Unconverged extends Error {}

export interface Solved {
  readonly x: Vector;
  readonly products: number;
  /** The residual met its `target`; it had no more curvature than `flat`; or the `limit` was reached. */
  readonly end: 'target' | 'flat' | 'limit';
}

interface Options {
  readonly flat?: number;
  readonly precondition?: LinearMap;
  /** Another test by which a residual may meet the target. */
  accepts?(residual: Vector): boolean;
}

/** That test costs about as much as a product, so it is done once in so many. */
const STRIDE = 4;

/**
 * A·x = b for an A of any sign, by conjugate residuals (Stiefel, 1955). The residual never grows, in the norm of the
 * preconditioner. `apply` may reuse its result.
 */
export function conjugateResiduals(
  apply: LinearMap,
  b: Vector,
  target: number,
  limit: number,
  { flat = 0, precondition, accepts }: Options = {},
): Solved {
  const [x, residual, direction, image] = [zeros(b.length), toVector(b), zeros(b.length), zeros(b.length)];
  const descent = precondition?.(residual) ?? residual;
  for (let products = 0, previous = Infinity; ; products++) {
    const isDue = products < STRIDE || products % STRIDE === 0 || products >= limit;
    if (norm(residual) <= target || (isDue && accepts?.(residual))) return { x, products, end: 'target' };
    if (products >= limit) return { x, products, end: 'limit' };
    const product = apply(descent);
    const curvature = dot(descent, product);
    mix(curvature / previous, direction, 1, descent);
    mix(curvature / previous, image, 1, product);
    const change = precondition?.(image) ?? image;
    const step = curvature / dot(image, change);
    if (!(Math.abs(curvature) > flat * dot(descent, descent) && Math.abs(step) < Infinity))
      return { x, products: products + 1, end: accepts?.(residual) ? 'target' : 'flat' };
    accumulate(x, step, direction);
    accumulate(residual, -step, image);
    if (precondition) accumulate(descent, -step, change);
    previous = curvature;
  }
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
