import type { SpecOf } from '../../src/formats/manifold.ts';
import { transpose } from '../../src/linalg/matrix.ts';
import { addScaled, norm, type Vector } from '../../src/linalg/vector.ts';
import type { Facts } from './facts.ts';

export const euclidean = (): Facts => ({ defect: () => 0, injectivityRadius: Infinity });

/** Matrices with A = sign·Aᵀ. */
function mirrored(n: number, sign: number): Facts {
  const mismatch = (a: Vector): Vector => addScaled(a, -sign, transpose(a, n));
  return {
    // A point near zero may be the small difference of larger ones, so its own size is no yardstick.
    defect: (x) => norm(mismatch(x)) / (2 * Math.max(1, norm(x))),
    tangency: () => mismatch,
    injectivityRadius: Infinity,
  };
}

export const symmetric = ({ n }: SpecOf<'symmetric'>): Facts => mirrored(n, 1);
export const skew = ({ n }: SpecOf<'skew'>): Facts => mirrored(n, -1);
