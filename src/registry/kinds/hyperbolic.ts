import { addScaled, concatenate, dot, norm, scale, toVector, type Vector } from '../../linalg/vector.ts';
import { defineManifold } from '../define.ts';
import { drawDepth, drawDirection } from '../draws.ts';
import { overAngle } from '../facts.ts';

const flipTime = (v: Vector): Vector => v.map((value, i) => (i === 0 ? -value : value));

/** Hyperbolic cosines and sines that are short decimals. */
const BOOSTS = [
  [1, 0],
  [1.25, 0.75],
  [1.45, 1.05],
  [2.6, 2.4],
  [5.05, 4.95],
];

defineManifold({
  kind: 'hyperbolic',
  least: { n: 1 },
  shape: ({ n }) => [n + 1, 1],
  sizesFor: (coordinates) => ({ n: coordinates }),
  facts: () => ({
    defect: (x) => (x[0] > 0 ? Math.abs(dot(flipTime(x), x) + 1) / (2 * dot(x, x)) : Infinity),
    tangency: (x) => (v) => toVector([dot(flipTime(x), v)]),
    metric: () => flipTime,
    turn: (x) => (v, w) => scale(dot(flipTime(v), w), x),
    turnAdjoint: (x, a) => (v) => scale(dot(x, a), flipTime(v)),
    project: (x) => (a) => addScaled(a, -dot(flipTime(x), a) / dot(x, x), flipTime(x)),
    // The metric differs from the dot product only along the geodesic from the origin, whose unit velocity is `outward`.
    gradientRoot(x) {
      const sinh = norm(x.subarray(1));
      const radial = concatenate([[0], scale(sinh && 1 / sinh, x.subarray(1))]);
      const outward = scale(x[0], radial).fill(sinh, 0, 1);
      return (a) => addScaled(addScaled(a, -dot(radial, a), radial).fill(0, 0, 1), dot(outward, a) / norm(x), outward);
    },
    follow(x, v, w) {
      const t = Math.sqrt(Math.max(0, dot(flipTime(v), v)));
      const bend = addScaled(scale(overAngle(Math.sinh, t), x), overAngle(Math.sinh, t / 2) ** 2 / 2, v);
      return [
        addScaled(scale(Math.cosh(t), x), overAngle(Math.sinh, t), v),
        w && addScaled(w, dot(flipTime(v), w), bend),
      ];
    },
    conditioning: (x) => dot(x, x),
    injectivityRadius: Infinity,
    nearest: (a) => concatenate([[Math.hypot(1, norm(a.subarray(1)))], a.subarray(1)]),
    condition: 'the first entry must be the root of 1 plus the squares of the others',
  }),
  drawPoint(draw, { n }, conditioning) {
    const far = conditioning === 'poor' && Number(Math.sqrt(0.5 / drawDepth(draw)).toPrecision(3));
    const [cosh, sinh] = far
      ? [Math.hypot(1, far), far]
      : draw.pick('boost', conditioning === 'mild' ? BOOSTS.slice(0, 3) : BOOSTS);
    return concatenate([[cosh], scale(sinh, drawDirection(draw, n))]);
  },
});
