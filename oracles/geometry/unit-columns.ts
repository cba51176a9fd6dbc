import type { SpecOf } from '../../src/formats/manifold.ts';
import { scaleColumns } from '../../src/linalg/matrix.ts';
import { maxAbs, scale, zeros, type Vector } from '../../src/linalg/vector.ts';
import type { Facts } from './facts.ts';

function unitColumns(p: number): Facts {
  function columnProducts(a: Vector, b: Vector): Vector {
    const products = zeros(p);
    for (let k = 0; k < a.length; k++) products[k % p] += a[k] * b[k];
    return products;
  }
  return {
    defect: (x) => maxAbs(columnProducts(x, x).map((square) => Math.sqrt(square) - 1)),
    tangency: (x) => (v) => columnProducts(x, v),
    turn: (x) => (v, w) => scaleColumns(x, scale(-1, columnProducts(v, w))),
    injectivityRadius: Math.PI,
  };
}

export const sphere = (): Facts => unitColumns(1);
export const oblique = ({ p }: SpecOf<'oblique'>): Facts => unitColumns(p);
