import { skewPart, symmetricPart } from '../../linalg/matrix.ts';
import { norm, subtract, type Vector } from '../../linalg/vector.ts';
import { defineManifold } from '../define.ts';
import type { Facts } from '../facts.ts';

function mirrored(mirror: (a: Vector) => Vector, condition: string): Facts {
  const mismatch = (a: Vector): Vector => subtract(a, mirror(a));
  return {
    // A point near zero may be the small difference of larger ones, so its own size is no yardstick.
    defect: (x) => norm(mismatch(x)) / Math.max(1, norm(x)),
    tangency: () => mismatch,
    project: () => mirror,
    injectivityRadius: Infinity,
    mirror,
    nearest: mirror,
    condition,
  };
}

defineManifold({
  kind: 'symmetric',
  least: { n: 1 },
  shape: ({ n }) => [n, n],
  sizesFor: (coordinates) => ({ n: Math.ceil(Math.sqrt(coordinates)) }),
  facts: ({ n }) => mirrored((a) => symmetricPart(a, n), 'it must be symmetric'),
  drawSizes: (draw, room) => ({ n: 1 + draw.size('n', Math.min(room, 4)) }),
  drawPoint: (draw, { n }) => symmetricPart(draw.numbers('x', n, n), n),
});

defineManifold({
  kind: 'skew',
  least: { n: 2 },
  shape: ({ n }) => [n, n],
  sizesFor: (coordinates) => ({ n: Math.ceil(Math.sqrt(coordinates)) }),
  facts: ({ n }) => mirrored((a) => skewPart(a, n), 'it must be skew-symmetric'),
  drawSizes: (draw, room) => ({ n: 2 + draw.size('n', Math.max(1, room - 1)) }),
  drawPoint: (draw, { n }) => skewPart(draw.numbers('x', n, n), n),
});
