import { determinant, matrixFunction, symmetricEigen } from '../linalg/decompositions.ts';
import { column, exponential, multiply, multiplyThree, skewPart, transposeTimes } from '../linalg/matrix.ts';
import { EPSILON, maxAbs, norm, scale, type Vector } from '../linalg/vector.ts';
import { sinc, type Manifold } from './manifold.ts';
import type { SpecOf } from './spec.ts';
import { stiefel } from './stiefel.ts';

/** One component of the square Stiefel manifold, where the group structure adds closed forms. */
export function rotations({ n }: SpecOf<'rotations'>): Manifold {
  const orthogonal = stiefel({ kind: 'stiefel', n, p: n });
  return {
    ...orthogonal,
    typicalDistance: Math.sqrt(orthogonal.dimension),
    at(x) {
      const space = orthogonal.at(x);
      const relative = (a: Vector): Vector => transposeTimes(x, a, n);
      /** The symmetric part of XᵀZ holds the cosines of its angles, and the skew part their sines. */
      function anglesTo(z: Vector) {
        const rotation = relative(z);
        const sines = skewPart(rotation, n);
        const cosines = symmetricEigen(rotation, n);
        const turned = multiply(sines, cosines.vectors, n);
        const angles = cosines.values.map((cosine, k) => Math.atan2(norm(column(turned, n, k)), cosine));
        return { sines, cosines, angles };
      }
      return {
        ...space,
        violation: () => (determinant(x, n) > 0 ? space.violation() : Infinity),
        exp: (v) => multiply(x, exponential(relative(v), n), n),
        log(z) {
          const { sines, cosines, angles } = anglesTo(z);
          if (maxAbs(angles) > Math.PI - Math.sqrt(EPSILON))
            throw new RangeError('a half turn has no unique logarithm');
          const stretch = matrixFunction(cosines, (_, k) => 1 / sinc(angles[k]));
          return multiply(x, skewPart(multiply(sines, stretch, n), n), n);
        },
        distance: (z) => norm(anglesTo(z).angles),
        transport(v, w) {
          const half = exponential(scale(0.5, relative(v)), n);
          return multiply(x, multiplyThree(half, relative(w), half, n), n);
        },
      };
    },
  };
}
