import type { SpecOf } from '../../src/formats/manifold.ts';
import { determinant } from '../../src/linalg/decompositions.ts';
import { identity, multiply, symmetricPart, timesTranspose, transposeTimes } from '../../src/linalg/matrix.ts';
import { norm, scale, subtract } from '../../src/linalg/vector.ts';
import type { Facts } from './facts.ts';

export function stiefel({ n, p }: { n: number; p: number }): Facts {
  return {
    defect: (x) => norm(subtract(transposeTimes(x, x, n), identity(p))) / (2 * Math.sqrt(p)),
    tangency: (x) => (v) => symmetricPart(transposeTimes(x, v, n), p),
    turn: (x) => (v, w) => scale(-1, multiply(x, symmetricPart(transposeTimes(v, w, n), p), p)),
  };
}

export function rotations({ n }: SpecOf<'rotations'>): Facts {
  const orthogonal = stiefel({ n, p: n });
  return {
    ...orthogonal,
    defect: (x) => (determinant(x, n) > 0 ? orthogonal.defect(x) : Infinity),
    injectivityRadius: Math.PI * Math.SQRT2,
  };
}

export function grassmann({ n, p }: SpecOf<'grassmann'>): Facts {
  return {
    defect: stiefel({ n, p }).defect,
    tangency: (x) => (v) => transposeTimes(x, v, n),
    turn: (x) => (v, w) => scale(-1, multiply(x, transposeTimes(v, w, n), p)),
    injectivityRadius: Math.PI / 2,
    invariant: (a, x) => timesTranspose(a, x, p),
  };
}
