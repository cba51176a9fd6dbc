import { singularSystem } from '../linalg/decompositions.ts';
import { multiply, scaleColumns, sliceColumns, timesTranspose, transposeTimes } from '../linalg/matrix.ts';
import { add, norm, subtract, type Vector } from '../linalg/vector.ts';
import { once } from '../once.ts';
import type { Manifold } from './manifold.ts';
import type { SpecOf } from './spec.ts';

/** n × p matrices of one rank. The manifold is not complete, and its geodesics have no closed form. */
export function fixedRank({ n, p, rank }: SpecOf<'fixed-rank'>): Manifold {
  const dimension = rank * (n + p - rank);
  function truncated(a: Vector) {
    const { left, values, right } = singularSystem(a, n);
    const leading = (vectors: Vector): Vector => sliceColumns(vectors, values.length, 0, rank);
    const [u, v] = [leading(left), leading(right)];
    /** U·Σ^exponent·Vᵀ */
    function power(exponent: number): Vector {
      const powers = values.slice(0, rank).map((value) => value ** exponent);
      return timesTranspose(scaleColumns(u, powers), v, rank);
    }
    return { u, v, values, power };
  }
  return {
    size: n * p,
    dimension,
    typicalDistance: Math.sqrt(dimension),
    at(x) {
      const factors = once(() => truncated(x));
      function normalPart(a: Vector): Vector {
        const { u, v } = factors();
        const outsideColumns = subtract(a, multiply(u, transposeTimes(u, a, n), rank));
        return subtract(outsideColumns, timesTranspose(multiply(outsideColumns, v, p), v, rank));
      }
      const project = (a: Vector): Vector => subtract(a, normalPart(a));
      return {
        project,
        gradient: project,
        // The Weingarten map of Absil, Mahony and Trumpf (2013): N·Vᵀ·X⁺ᵀ + X⁺ᵀ·Vᵀ·N.
        hessian(egrad) {
          const normal = normalPart(egrad);
          const inverse = factors().power(-1);
          const triple = (a: Vector, v: Vector, b: Vector): Vector => multiply(a, transposeTimes(v, b, n), p);
          return (ehess, v) => project(add(ehess, add(triple(normal, v, inverse), triple(inverse, v, normal))));
        },
        retract: (v) => truncated(add(x, v)).power(1),
        violation: () => (factors().values[rank - 1] > 0 ? norm(factors().values.subarray(rank)) : Infinity),
      };
    },
  };
}
