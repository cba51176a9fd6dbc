// A·x = b for a symmetric A of any sign, from its products (Stiefel, 1955). The residual never grows.
import { accumulate, dot, mix, toVector, zeros, type Vector } from '../../src/linalg/vector.ts';
import type { LinearMap } from '../measure/form.ts';

/** Testing a residual costs about as much as a product. */
const STRIDE = 4;

/** `apply`'s result need last only until its next call. The iteration also ends where A·residual vanishes. */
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
