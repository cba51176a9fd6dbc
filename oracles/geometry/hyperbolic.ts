import { dot, scale, toVector, type Vector } from '../../src/linalg/vector.ts';
import type { Facts } from './facts.ts';

const flipTime = (v: Vector): Vector => v.map((value, i) => (i === 0 ? -value : value));

export const hyperbolic = (): Facts => ({
  defect: (x) => (x[0] > 0 ? Math.abs(dot(flipTime(x), x) + 1) / (2 * dot(x, x)) : Infinity),
  tangency: (x) => (v) => toVector([dot(flipTime(x), v)]),
  metric: () => flipTime,
  turn: (x) => (v, w) => scale(dot(flipTime(v), w), x),
  conditioning: (x) => dot(x, x),
  injectivityRadius: Infinity,
});
