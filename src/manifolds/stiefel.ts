import { polarFactor } from '../linalg/decompositions.ts';
import {
  exponential,
  identity,
  multiply,
  sideBySide,
  sliceColumns,
  symmetricPart,
  transposeTimes,
} from '../linalg/matrix.ts';
import { add, concatenate, norm, scale, subtract, type Vector } from '../linalg/vector.ts';
import type { Manifold } from './manifold.ts';
import type { SpecOf } from './spec.ts';

export function stiefel({ n, p }: SpecOf<'stiefel'>): Manifold {
  return {
    size: n * p,
    dimension: n * p - (p * (p + 1)) / 2,
    typicalDistance: Math.sqrt(p),
    at(x) {
      const normalCoefficients = (a: Vector): Vector => symmetricPart(transposeTimes(x, a, n), p);
      const project = (a: Vector): Vector => subtract(a, multiply(x, normalCoefficients(a), p));
      return {
        project,
        gradient: project,
        hessian(egrad) {
          const normal = normalCoefficients(egrad);
          return (ehess, v) => project(subtract(ehess, multiply(v, normal, p)));
        },
        // The polar retraction is second order; the more usual QR retraction is not.
        retract: (v) => polarFactor(add(x, v), n),
        violation: () => norm(subtract(x, polarFactor(x, n))),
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
