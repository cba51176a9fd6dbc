// The parts from which points are drawn.
import { scaleColumns, symmetricPart, timesTranspose } from '../linalg/matrix.ts';
import { tabulate, type Numbers, type Vector } from '../linalg/vector.ts';
import type { Choices, Conditioning } from './define.ts';

/** Short decimals, simplest first, with condition numbers of up to 2 and 100. */
const MAGNITUDES = { mild: [1, 2, 1.5], varied: [1, 2, 0.5, 3, 10, 0.1] };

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

/** Above this order, only axes that are a power of two apart are turned: n·log n turns, which still mix them all. */
const EVERY_PLANE = 32;

/** The first p columns of a rotation that is a product of one turn in each coordinate plane. */
export function drawColumns(draw: Choices, n: number, p: number): Vector {
  const q = tabulate(n * p, (k) => Number(Math.floor(k / p) === k % p));
  if (!draw.pick('turned', [false, true, true, true, true])) return q;
  for (let j = 1; j < n; j++) {
    for (let apart = n > EVERY_PLANE ? 2 ** Math.floor(Math.log2(j)) : j; apart >= 1;) {
      const i = j - apart;
      const [cosine, sine] = draw.pick(`turn ${i},${j}`, TURNS);
      for (let k = 0; k < p; k++) {
        const [a, b] = [q[i * p + k], q[j * p + k]];
        q[i * p + k] = cosine * a - sine * b;
        q[j * p + k] = sine * a + cosine * b;
      }
      apart = n > EVERY_PLANE ? apart / 2 : apart - 1;
    }
  }
  return q;
}

export const drawRotation = (draw: Choices, n: number): Vector => drawColumns(draw, n, n);

export const drawDirection = (draw: Choices, n: number): Vector =>
  n === 1 ? tabulate(1, () => draw.pick('sign', [1, -1])) : drawColumns(draw, n, 1);

/** The reciprocal of a poor conditioning. That enters a result twice, and beyond this leaves it no digits. */
export const drawDepth = (draw: Choices): number => draw.magnitude('depth', 1e-5, 1, 0.05);

export const drawMagnitudes = (draw: Choices, count: number, conditioning: Conditioning): Vector =>
  tabulate(count, (k) =>
    conditioning === 'poor' && k === 0
      ? drawDepth(draw)
      : draw.pick(`magnitude ${k}`, conditioning === 'varied' ? MAGNITUDES.varied : MAGNITUDES.mild),
  );

/** Q·diag(values)·Qᵀ, exactly symmetric. */
export const withSpectrum = (q: Numbers, values: Numbers): Vector =>
  symmetricPart(timesTranspose(scaleColumns(q, values), q, values.length), values.length);
