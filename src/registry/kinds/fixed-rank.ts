import { multiply, scaleColumns, sliceColumns, timesTranspose, transposeTimes } from '../../linalg/matrix.ts';
import { add, EPSILON, norm, subtract, type Vector } from '../../linalg/vector.ts';
import { singularSystem } from '../../oracle-linalg/decompositions.ts';
import { defineManifold } from '../define.ts';
import { drawColumns, drawMagnitudes } from '../draws.ts';
import { recently } from '../facts.ts';

defineManifold({
  kind: 'fixed-rank',
  least: { n: 1, p: 1, rank: 1 },
  misfit: ({ n, p, rank }) => (rank > Math.min(n, p) ? ['rank', 'must not exceed n or p'] : undefined),
  shape: ({ n, p }) => [n, p],
  sizesFor: (coordinates) => ({
    n: Math.ceil(Math.sqrt(coordinates)) + 1,
    p: Math.ceil(Math.sqrt(coordinates)),
    rank: 2,
  }),
  facts({ n, p, rank }) {
    const systemOf = recently((x) => singularSystem(x, n));
    const edge = (x: Vector): number => systemOf(x).values[rank - 1];
    /** The leading singular vectors, the reciprocals of their values, and A ↦ (I − XX⁺)·A·(I − X⁺X). */
    function thinFactors(x: Vector) {
      const system = systemOf(x);
      const [left, right] = [system.left, system.right].map((side) =>
        sliceColumns(side, system.values.length, 0, rank),
      );
      function corner(a: Vector): Vector {
        const below = subtract(a, multiply(left, transposeTimes(left, a, n), rank));
        return subtract(below, timesTranspose(multiply(below, right, p), right, rank));
      }
      return { left, right, reciprocals: system.values.slice(0, rank).map((value) => 1 / value), corner };
    }
    /** A·M·B + B·M·A, for a p × n matrix M. */
    const bothWays = (a: Vector, middle: Vector, b: Vector): Vector =>
      add(multiply(multiply(a, middle, p), b, n), multiply(multiply(b, middle, p), a, n));
    return {
      defect: (x) => norm(systemOf(x).values.subarray(rank)) / norm(x),
      tangency: (x) => thinFactors(x).corner,
      turn(x) {
        const { left, right, reciprocals, corner } = thinFactors(x);
        const inverse = timesTranspose(scaleColumns(right, reciprocals), left, rank);
        return (v, w) => corner(bothWays(v, inverse, w));
      },
      turnAdjoint(x, a) {
        const { left, right, reciprocals, corner } = thinFactors(x);
        const normal = corner(a);
        // N·Vᵀ·X⁺ᵀ + X⁺ᵀ·Vᵀ·N, with no product of two full matrices.
        return (v) =>
          add(
            timesTranspose(scaleColumns(multiply(normal, transposeTimes(v, left, n), p), reciprocals), right, rank),
            multiply(scaleColumns(left, reciprocals), transposeTimes(multiply(v, right, p), normal, n), rank),
          );
      },
      project(x) {
        const { corner } = thinFactors(x);
        return (a) => subtract(a, corner(a));
      },
      conditioning: (x) => norm(x) / edge(x),
      reach: (x) => edge(x) / 2,
      edge,
      isCone: true,
      nearest(a) {
        const { left, values, right } = systemOf(a);
        if (!(values[rank - 1] > 2 * a.length * EPSILON * values[0])) return `its rank is below ${rank}`;
        const kept = values.map((value, k) => (k < rank ? value : 0));
        return timesTranspose(scaleColumns(left, kept), right, values.length);
      },
      condition: `its rank is above ${rank}`,
    };
  },
  drawSizes(draw, room) {
    const extra = Math.min(3, Math.max(1, room - 1));
    const rank = 1 + draw.size('rank', Math.min(2, extra));
    return { n: rank + draw.size('n', extra), p: rank + draw.size('p', extra), rank };
  },
  drawPoint(draw, { n, p, rank }, conditioning) {
    const left = scaleColumns(drawColumns(draw.within('left'), n, rank), drawMagnitudes(draw, rank, conditioning));
    return timesTranspose(left, drawColumns(draw.within('right'), p, rank), rank);
  },
});
