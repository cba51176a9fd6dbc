// A·x = b for a positive semidefinite A, from its products (Hestenes and Stiefel, 1952).
import { accumulate, addScaled, dot, norm, toVector, zeros, type Vector } from '../../src/linalg/vector.ts';
import type { LinearMap } from '../measure/form.ts';

/** A matrix-free method has used up its products. The message names what it was to find. */
export class Unconverged extends Error {}

export interface Solved {
  readonly x: Vector;
  readonly products: number;
  /** The residual is within the `target`; a direction had no more curvature than `flat`; or the `limit` was reached. */
  readonly end: 'target' | 'flat' | 'limit';
}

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
