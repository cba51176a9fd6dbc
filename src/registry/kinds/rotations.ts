import { multiplyThree, skewPart, timesTranspose, transposeTimes } from '../../linalg/matrix.ts';
import { scale } from '../../linalg/vector.ts';
import { orientation, polarFactor, singularSystem } from '../../oracle-linalg/decompositions.ts';
import { exponential } from '../../oracle-linalg/exponential.ts';
import { defineManifold } from '../define.ts';
import { drawRotation } from '../draws.ts';
import { orthonormalColumns } from './stiefel.ts';

defineManifold({
  kind: 'rotations',
  least: { n: 2 },
  shape: ({ n }) => [n, n],
  sizesFor: (coordinates) => ({ n: Math.ceil(Math.sqrt(coordinates)) }),
  facts: ({ n }) => ({
    ...orthonormalColumns(n, n),
    defect: (x) => (orientation(x, n) > 0 ? orthonormalColumns(n, n).defect(x) : Infinity),
    follow(x, v, w) {
      const [left, right] = [timesTranspose(v, x, n), transposeTimes(x, v, n)].map((spin) =>
        exponential(scale(0.5, skewPart(spin, n)), n),
      );
      return [multiplyThree(left, x, right, n), w && multiplyThree(left, w, right, n)];
    },
    injectivityRadius: Math.PI * Math.SQRT2,
    cutTime: (_, v) => Math.PI / singularSystem(v, n).values[0],
    nearest: (a) => (orientation(a, n) > 0 ? polarFactor(a, n) : 'its determinant must be 1'),
    condition: 'its columns must be orthonormal',
  }),
  drawSizes: (draw, room) => ({ n: 2 + draw.size('n', Math.max(1, room - 1)) }),
  drawPoint: (draw, { n }) => drawRotation(draw, n),
});
