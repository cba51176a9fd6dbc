import { exponential } from '../linalg/exponential.ts';
import { identity, multiply, sideBySide, sliceColumns, symmetricPart, transposeTimes } from '../linalg/matrix.ts';
import { nearestFrame } from '../linalg/polar.ts';
import { add, concatenate, norm, scale, subtract, type Vector } from '../linalg/vector.ts';
import { writable, type Manifold } from './manifold.ts';
import type { SpecOf } from './spec.ts';

export function stiefel({ n, p }: SpecOf<'stiefel'>): Manifold {
  return {
    size: n * p,
    dimension: n * p - (p * (p + 1)) / 2,
    typicalDistance: Math.sqrt(p),
    at(x) {
      /** X times this cancels the normal part of A. */
      const correction = (a: Vector): Vector => scale(-1, symmetricPart(transposeTimes(x, a, n), p));
      const project = (a: Vector, overwrite?: unknown): Vector => multiply(x, correction(a), p, writable(a, overwrite));
      return {
        project,
        gradient: project,
        hessian(egrad) {
          const pull = correction(egrad);
          return (ehess, v, overwrite) => project(multiply(v, pull, p, writable(ehess, overwrite)), true);
        },
        // The polar retraction is second order; the more usual QR retraction is not.
        retract: (v) => nearestFrame(add(x, v), n),
        violation: () => norm(subtract(x, nearestFrame(x, n))),
        // Edelman, Arias and Smith (1998), section 2.2.2.
        exp(v) {
          const spin = transposeTimes(x, v, n);
          const generator = concatenate([
            sideBySide(spin, scale(-1, transposeTimes(v, v, n)), p),
            sideBySide(identity(p), spin, p),
          ]);
          const mix = sliceColumns(exponential(generator, 2 * p), 2 * p, 0, p);
          return multiply(multiply(sideBySide(x, v, n), mix, 2 * p), exponential(scale(-1, spin), p), p);
        },
      };
    },
  };
}
