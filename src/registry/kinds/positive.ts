import { entrywise, maxAbs, norm, type Vector } from '../../linalg/vector.ts';
import { defineManifold } from '../define.ts';
import { drawMagnitudes } from '../draws.ts';

export const spread = (values: Vector): number =>
  values.every((value) => value > 0) ? maxAbs(values) * maxAbs(values.map((value) => 1 / value)) : Infinity;
export const negativeShare = (values: Vector): number => norm(values.map((value) => Math.min(0, value))) / norm(values);

defineManifold({
  kind: 'positive',
  least: { n: 1 },
  shape: ({ n }) => [n, 1],
  sizesFor: (coordinates) => ({ n: coordinates }),
  facts: () => ({
    defect: negativeShare,
    metric: (x) => (v) => x.map((xi, i) => v[i] / xi ** 2),
    turn: (x) => (v, w) => x.map((xi, i) => (v[i] * w[i]) / xi),
    turnAdjoint: (x, a) => (v) => x.map((xi, i) => (v[i] * a[i]) / xi),
    gradientRoot: (x) => (a) => entrywise(x, a),
    follow: (x, v, w) => [x.map((xi, i) => xi * Math.exp(v[i] / xi)), w?.map((wi, i) => wi * Math.exp(v[i] / x[i]))],
    conditioning: spread,
    injectivityRadius: Infinity,
    edge: (x) => x.reduce((least, entry) => Math.min(least, entry)),
    isCone: true,
    nearest: (a) => (a.every((entry) => entry > 0) ? a : 'every entry must be positive'),
  }),
  drawPoint: (draw, { n }, conditioning) => drawMagnitudes(draw, n, conditioning),
});
