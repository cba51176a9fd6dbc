import { matrixFunction, singularSystem, symmetricEigen } from '../linalg/decompositions.ts';
import { column, multiply, scaleColumns, symmetricPart, timesTranspose, transposeTimes } from '../linalg/matrix.ts';
import { nearestFrame } from '../linalg/polar.ts';
import { add, norm, scale, subtract, type Vector } from '../linalg/vector.ts';
import { sinc, writable, type Manifold } from './manifold.ts';
import type { SpecOf } from './spec.ts';

type OfAngle = (angle: number) => number;

export function grassmann({ n, p }: SpecOf<'grassmann'>): Manifold {
  return {
    size: n * p,
    dimension: p * (n - p),
    typicalDistance: Math.sqrt(p),
    at(x) {
      const project = (a: Vector, overwrite?: unknown): Vector =>
        multiply(x, scale(-1, transposeTimes(x, a, n)), p, writable(a, overwrite));
      /** X·f(Θ) + V·g(Θ), where Θ² = VᵀV. */
      function alongGeodesic(v: Vector, f: OfAngle, g: OfAngle): Vector {
        const squares = symmetricEigen(transposeTimes(v, v, n), p);
        const ofAngles = (h: OfAngle): Vector => matrixFunction(squares, (square) => h(Math.sqrt(Math.max(0, square))));
        return add(multiply(x, ofAngles(f), p), multiply(v, ofAngles(g), p));
      }
      /** Each principal angle comes from its sine and its cosine, because either alone loses digits at one end. */
      function anglesTo(z: Vector) {
        const { left, values: cosines, right } = singularSystem(transposeTimes(x, z, n), p);
        const away = multiply(project(z), right, p);
        const angles = cosines.map((cosine, k) => Math.atan2(norm(column(away, p, k)), cosine));
        return { left, away, angles };
      }
      return {
        project,
        gradient: project,
        hessian(egrad) {
          // XᵀG is symmetric for a function of the subspace. Forcing that keeps the Hessian symmetric for any other.
          const pull = scale(-1, symmetricPart(transposeTimes(x, egrad, n), p));
          return (ehess, v, overwrite) => project(multiply(v, pull, p, writable(ehess, overwrite)), true);
        },
        retract: (v) => nearestFrame(add(x, v), n),
        violation: () => norm(subtract(x, nearestFrame(x, n))),
        exp: (v) => alongGeodesic(v, Math.cos, sinc),
        log(z) {
          const { left, away, angles } = anglesTo(z);
          const stretches = angles.map((angle) => 1 / sinc(angle));
          return timesTranspose(scaleColumns(away, stretches), left, p);
        },
        distance: (z) => norm(anglesTo(z).angles),
        transport(v, w) {
          const turn = alongGeodesic(v, sinc, (angle) => sinc(angle / 2) ** 2 / 2);
          return subtract(w, multiply(turn, transposeTimes(v, w, n), p));
        },
      };
    },
  };
}
