import { determinant, polarFactor } from '../../linalg/decompositions.ts';
import { defineManifold } from '../define.ts';
import { drawRotation } from '../draws.ts';
import { orthonormalColumns } from './stiefel.ts';

defineManifold({
  kind: 'rotations',
  least: { n: 2 },
  shape: ({ n }) => [n, n],
  facts: ({ n }) => ({
    ...orthonormalColumns(n, n),
    defect: (x) => (determinant(x, n) > 0 ? orthonormalColumns(n, n).defect(x) : Infinity),
    injectivityRadius: Math.PI * Math.SQRT2,
    nearest: (a) => (determinant(a, n) > 0 ? polarFactor(a, n) : 'its determinant must be 1'),
    condition: 'its columns must be orthonormal',
  }),
  drawSizes: (draw, room) => ({ n: 2 + draw.size('n', Math.max(1, room - 1)) }),
  drawPoint: (draw, { n }) => drawRotation(draw, n),
});
