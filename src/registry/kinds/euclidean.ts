import { defineManifold } from '../define.ts';

defineManifold<{ n: number; p?: number }>({
  kind: 'euclidean',
  least: { n: 1, p: 1 },
  optional: ['p'],
  shape: ({ n, p = 1 }) => [n, p],
  sizesFor: (coordinates) => ({ n: coordinates }),
  facts: () => ({ defect: () => 0, injectivityRadius: Infinity }),
  drawSizes(draw, room) {
    const [n, p] = [1 + draw.size('n', room), 1 + draw.size('p', Math.min(2, room - 1))];
    return p === 1 ? { n } : { n, p };
  },
  drawPoint: (draw, { n, p = 1 }) => draw.numbers('x', n, p),
});
