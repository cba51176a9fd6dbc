import type { SpecOf } from '../../src/formats/manifold.ts';
import { matrixFunction, symmetricEigen } from '../../src/linalg/decompositions.ts';
import { multiplyThree, skewPart, symmetricPart } from '../../src/linalg/matrix.ts';
import { maxAbs, norm, type Vector } from '../../src/linalg/vector.ts';
import type { Facts } from './facts.ts';

const spread = (values: Vector): number =>
  values.every((value) => value > 0) ? maxAbs(values) * maxAbs(values.map((value) => 1 / value)) : Infinity;
const negativeShare = (values: Vector): number => norm(values.map((value) => Math.min(0, value))) / norm(values);

export function spd({ n }: SpecOf<'spd'>): Facts {
  const inverseOf = (x: Vector): Vector => matrixFunction(symmetricEigen(x, n), (value) => 1 / value);
  return {
    defect: (x) => norm(skewPart(x, n)) / norm(x) + negativeShare(symmetricEigen(x, n).values),
    tangency: () => (v) => skewPart(v, n),
    metric(x) {
      const inverse = inverseOf(x);
      return (v) => multiplyThree(inverse, v, inverse, n);
    },
    turn(x) {
      const inverse = inverseOf(x);
      return (v, w) => symmetricPart(multiplyThree(v, inverse, w, n), n);
    },
    conditioning: (x) => spread(symmetricEigen(x, n).values),
    injectivityRadius: Infinity,
  };
}

export const positive = (): Facts => ({
  defect: negativeShare,
  metric: (x) => (v) => x.map((xi, i) => v[i] / xi ** 2),
  turn: (x) => (v, w) => x.map((xi, i) => (v[i] * w[i]) / xi),
  conditioning: spread,
  injectivityRadius: Infinity,
});
