import { multiply, transposeTimes } from '../../linalg/matrix.ts';
import { scale, subtract } from '../../linalg/vector.ts';
import { singularSystem } from '../../oracle-linalg/decompositions.ts';
import { defineManifold } from '../define.ts';
import { drawColumns } from '../draws.ts';
import { orthonormalColumns, TALL, turning } from './stiefel.ts';

defineManifold({
  ...TALL,
  kind: 'grassmann',
  facts: ({ n, p }) => ({
    ...orthonormalColumns(n, p),
    tangency: (x) => (v) => transposeTimes(x, v, n),
    project: (x) => (a) => subtract(a, multiply(x, transposeTimes(x, a, n), p)),
    turn: (x) => (v, w) => scale(-1, multiply(x, transposeTimes(v, w, n), p)),
    follow(x, v, w) {
      const rotation = turning(x, v, n, p);
      return [multiply(rotation, x, n), w && multiply(rotation, w, n)];
    },
    injectivityRadius: Math.PI / 2,
    cutTime: (_, v) => Math.PI / 2 / singularSystem(v, n).values[0],
    isSubspace: true,
  }),
  drawSizes(draw, room) {
    const p = 1 + draw.size('p', room > 2 ? 2 : 1);
    return { n: p + 1 + draw.size('n', Math.min(3, room)), p };
  },
  drawPoint: (draw, { n, p }) => drawColumns(draw, n, p),
});
