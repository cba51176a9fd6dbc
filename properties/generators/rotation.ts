import { identity, scaleColumns, symmetricPart, timesTranspose } from '../../src/linalg/matrix.ts';
import type { Numbers, Vector } from '../../src/linalg/vector.ts';
import type { Draw } from './draw.ts';

/** Cosines and sines that are short decimals, so that a point with few turns can be checked by hand. */
const TURNS = [
  [1, 0],
  [0, 1],
  [0.6, 0.8],
  [0.8, -0.6],
  [-1, 0],
  [-0.6, 0.8],
  [0.28, 0.96],
  [-0.96, -0.28],
];

/** A rotation, as a product of one turn in each coordinate plane. */
export function drawRotation(draw: Draw, n: number): Vector {
  const q = identity(n);
  if (!draw.pick('turned', [false, true, true, true, true])) return q;
  for (let j = 1; j < n; j++) {
    for (let i = 0; i < j; i++) {
      const [cosine, sine] = draw.pick(`turn ${i},${j}`, TURNS);
      for (let k = 0; k < n; k++) {
        const [a, b] = [q[i * n + k], q[j * n + k]];
        q[i * n + k] = cosine * a - sine * b;
        q[j * n + k] = sine * a + cosine * b;
      }
    }
  }
  return q;
}

/** Q·diag(values)·Qᵀ, exactly symmetric. */
export const withSpectrum = (q: Numbers, values: Numbers): Vector =>
  symmetricPart(timesTranspose(scaleColumns(q, values), q, values.length), values.length);
