import { compiled, constant } from '../../linalg/compiled.ts';
import { takeOutColumns } from '../../linalg/kernels/vectors.ts';
import { scaleColumns } from '../../linalg/matrix.ts';
import {
  add,
  copyInto,
  dot,
  entrywise,
  maxAbs,
  scale,
  subtract,
  tabulate,
  toVector,
  zeros,
  type Vector,
} from '../../linalg/vector.ts';
import { defineManifold } from '../define.ts';
import { drawDirection } from '../draws.ts';
import { overAngle, type Facts } from '../facts.ts';

const takeOut = compiled(takeOutColumns, 1);
const reciprocal = (t: number): number => 1 / t;

/** Matrices of p columns, each on a sphere. */
export function unitColumns(p: number): Facts {
  function columnProducts(a: Vector, b: Vector): Vector {
    const products = zeros(p);
    if (p === 1) return products.fill(dot(a, b));
    for (let row = 0; row < a.length; row += p) for (let j = 0; j < p; j++) products[j] += a[row + j] * b[row + j];
    return products;
  }
  const lengths = (a: Vector): Vector => columnProducts(a, a).map(Math.sqrt);
  return {
    defect: (x) => maxAbs(lengths(x).map((length) => length - 1)),
    tangency: (x) => (v) => columnProducts(x, v),
    turn: (x) => (v, w) => scaleColumns(x, scale(-1, columnProducts(v, w))),
    turnAdjoint(x, a) {
      const radial = columnProducts(x, a);
      const factors = constant(tabulate(x.length, (k) => -radial[k % p]));
      return (v, into) => entrywise(v, factors, into === v ? undefined : into);
    },
    project(x) {
      const kept = constant(toVector(x));
      return (a, into = zeros(a.length)) => (takeOut(copyInto(into, a), kept, p, a.length), into);
    },
    follow(x, v, w) {
      const turned = (f: (t: number) => number, g: (t: number) => number): Vector =>
        add(scaleColumns(x, lengths(v).map(f)), scaleColumns(v, lengths(v).map(g)));
      const sinc = (t: number): number => overAngle(Math.sin, t);
      const bend = turned(sinc, (t) => sinc(t / 2) ** 2 / 2);
      return [turned(Math.cos, sinc), w && subtract(w, scaleColumns(bend, columnProducts(v, w)))];
    },
    injectivityRadius: Math.PI,
    cutTime: (_, v) => Math.PI / maxAbs(lengths(v)),
    nearest: (a) => scaleColumns(a, lengths(a).map(reciprocal)),
  };
}

defineManifold({
  kind: 'sphere',
  least: { n: 2 },
  shape: ({ n }) => [n, 1],
  sizesFor: (coordinates) => ({ n: coordinates }),
  facts: () => ({ ...unitColumns(1), condition: 'its length must be 1' }),
  drawPoint: (draw, { n }) => drawDirection(draw, n),
});
