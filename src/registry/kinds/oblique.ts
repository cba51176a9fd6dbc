import { transpose } from '../../linalg/matrix.ts';
import { concatenate } from '../../linalg/vector.ts';
import { defineManifold } from '../define.ts';
import { drawDirection } from '../draws.ts';
import { unitColumns } from './sphere.ts';

defineManifold({
  kind: 'oblique',
  least: { n: 2, p: 1 },
  shape: ({ n, p }) => [n, p],
  sizesFor: (coordinates) => ({ n: 5, p: Math.ceil(coordinates / 5) }),
  facts: ({ p }) => ({ ...unitColumns(p), condition: 'its columns must have length 1' }),
  drawSizes: (draw, room) => ({ n: 2 + draw.size('n', room), p: 1 + draw.size('p', Math.min(3, room)) }),
  drawPoint: (draw, { n, p }) =>
    transpose(concatenate(Array.from({ length: p }, (_, j) => drawDirection(draw.within(j), n))), p),
});
