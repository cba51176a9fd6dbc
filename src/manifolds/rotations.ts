import { determinant, matrixFunction, symmetricEigen } from '../linalg/decompositions.ts';
import { exponential } from '../linalg/exponential.ts';
import { column, multiply, multiplyThree, skewPart, timesTranspose, transposeTimes } from '../linalg/matrix.ts';
import { add, EPSILON, norm, scale, type Vector } from '../linalg/vector.ts';
import { sinc, type Manifold } from './manifold.ts';
import type { SpecOf } from './spec.ts';
import { stiefel } from './stiefel.ts';

/** The symmetric part of a rotation holds the cosines of its angles, and the skew part their sines. */
function anglesOf(rotation: Vector, n: number) {
  const [sines, cosines] = [skewPart(rotation, n), symmetricEigen(rotation, n)];
  const turned = multiply(sines, cosines.vectors, n);
  const angles = cosines.values.map((cosine, k) => Math.atan2(norm(column(turned, n, k)), cosine));
  return { sines, cosines, turned, angles };
}

function logarithm(rotation: Vector, n: number): Vector {
  const { sines, cosines, turned, angles } = anglesOf(rotation, n);
  const { values, vectors } = cosines;
  const stretch = (): Vector => matrixFunction(cosines, (_, k) => 1 / sinc(angles[k]));
  if (!(values[0] < -0.9 && values[1] < -0.5)) return skewPart(multiply(sines, stretch(), n), n);
  // Near a half turn the sines vanish, so the plane comes from the cosines and is split off.
  const isPartner = (k: number): boolean => k === 1 || (k > 1 && values[k] - values[0] < Math.sqrt(EPSILON));
  const weights = transposeTimes(vectors, column(turned, n, 0), n).map((weight, k) => (isPartner(k) ? weight : 0));
  const partner = norm(weights) > 0 ? multiply(vectors, scale(1 / norm(weights), weights), n) : column(vectors, n, 1);
  const plane = skewPart(timesTranspose(partner, column(vectors, n, 0), 1), n);
  const spin = scale(2 * Math.atan2(norm(weights), values[0]), plane);
  return add(spin, logarithm(multiply(rotation, exponential(scale(-1, spin), n), n), n));
}

/** One component of the square Stiefel manifold, where the group structure adds closed forms. */
export function rotations({ n }: SpecOf<'rotations'>): Manifold {
  const orthogonal = stiefel({ kind: 'stiefel', n, p: n });
  return {
    ...orthogonal,
    typicalDistance: Math.sqrt(orthogonal.dimension),
    at(x) {
      const space = orthogonal.at(x);
      const relative = (a: Vector): Vector => transposeTimes(x, a, n);
      return {
        ...space,
        violation: () => (determinant(x, n) > 0 ? space.violation() : Infinity),
        exp: (v) => multiply(x, exponential(relative(v), n), n),
        log: (z) => multiply(x, logarithm(relative(z), n), n),
        distance: (z) => norm(anglesOf(relative(z), n).angles),
        transport(v, w) {
          const half = exponential(scale(0.5, relative(v)), n);
          return multiply(x, multiplyThree(half, relative(w), half, n), n);
        },
      };
    },
  };
}
