import { identity, multiply, skewPart, symmetricPart, timesTranspose, transposeTimes } from '../../linalg/matrix.ts';
import { norm, scale, subtract, type Vector } from '../../linalg/vector.ts';
import { polarFactor } from '../../oracle-linalg/decompositions.ts';
import { exponential } from '../../oracle-linalg/exponential.ts';
import { defineManifold, type ManifoldDefinition } from '../define.ts';
import { drawColumns } from '../draws.ts';
import type { Facts } from '../facts.ts';

export const orthonormalColumns = (n: number, p: number): Facts => ({
  defect: (x) => norm(subtract(transposeTimes(x, x, n), identity(p))) / (2 * Math.sqrt(p)),
  tangency: (x) => (v) => symmetricPart(transposeTimes(x, v, n), p),
  turn: (x) => (v, w) => scale(-1, multiply(x, symmetricPart(transposeTimes(v, w, n), p), p)),
  turnAdjoint(x, a) {
    const radial = scale(-1, symmetricPart(transposeTimes(x, a, n), p));
    return (v) => multiply(v, radial, p);
  },
  project: (x) => (a) => subtract(a, multiply(x, symmetricPart(transposeTimes(x, a, n), p), p)),
  nearest: (a) => polarFactor(a, n),
  condition: 'its columns must be orthonormal, and a flat list goes row by row',
});

/** exp(VXᵀ − XVᵀ) */
export const turning = (x: Vector, v: Vector, n: number, p: number): Vector =>
  exponential(scale(2, skewPart(timesTranspose(v, x, p), n)), n);

export const TALL = {
  least: { n: 2, p: 1 },
  misfit: ({ n, p }) => (p > n ? ['p', 'must not exceed n'] : undefined),
  shape: ({ n, p }) => [n, p],
  sizesFor: (coordinates) => ({ n: Math.ceil(coordinates / 3), p: 3 }),
} satisfies Partial<ManifoldDefinition<{ n: number; p: number }>>;

defineManifold({
  ...TALL,
  kind: 'stiefel',
  facts: ({ n, p }) => ({
    ...orthonormalColumns(n, p),
    follow: (x, v) => [
      multiply(multiply(turning(x, v, n, p), x, n), exponential(scale(-1, transposeTimes(x, v, n)), p), p),
    ],
    // No geodesic has a curvature above 1, so none closes before 2π. A geodesic that turns one column alone meets the cut locus there.
    injectivityRadius: Math.PI,
    cutTime: (_, v) => Math.PI / norm(v),
  }),
  drawSizes(draw, room) {
    const n = 2 + draw.size('n', room);
    return { n, p: 1 + draw.size('p', Math.min(n - 1, room)) };
  },
  // The sign reaches the other component of the square case.
  drawPoint(draw, { n, p }) {
    const [columns, sign] = [drawColumns(draw, n, p), draw.pick('sign', [1, -1])];
    return columns.map((entry, k) => (k % p === 0 ? sign * entry : entry));
  },
});
