import { polarFactor } from '../../linalg/decompositions.ts';
import { identity, multiply, scaleColumns, symmetricPart, transposeTimes } from '../../linalg/matrix.ts';
import { norm, scale, subtract, tabulate } from '../../linalg/vector.ts';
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
  nearest: (a) => polarFactor(a, n),
  condition: 'its columns must be orthonormal, and a flat list goes row by row',
});

export const TALL = {
  least: { n: 2, p: 1 },
  misfit: ({ n, p }) => (p > n ? ['p', 'must not exceed n'] : undefined),
  shape: ({ n, p }) => [n, p],
} satisfies Partial<ManifoldDefinition<{ n: number; p: number }>>;

defineManifold({
  ...TALL,
  kind: 'stiefel',
  facts: ({ n, p }) => orthonormalColumns(n, p),
  drawSizes(draw, room) {
    const n = 2 + draw.size('n', room);
    return { n, p: 1 + draw.size('p', Math.min(n - 1, room)) };
  },
  // The sign reaches the other component of the square case.
  drawPoint: (draw, { n, p }) =>
    scaleColumns(
      drawColumns(draw, n, p),
      tabulate(p, (j) => (j === 0 ? draw.pick('sign', [1, -1]) : 1)),
    ),
});
