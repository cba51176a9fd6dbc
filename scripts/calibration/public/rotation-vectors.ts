// Libraries for SO(3) work on the rotation R = XᵀZ and on rotation vectors.
import type { Subject } from '../../../properties/subject/subject.ts';
import { exponential } from '../../../src/linalg/exponential.ts';
import { identity, multiply, transposeTimes } from '../../../src/linalg/matrix.ts';
import { toVector, type Numbers, type Vector } from '../../../src/linalg/vector.ts';
import { onKind } from '../faulty/geometry-kinds.ts';
import { between, type Witness } from './witness.ts';

export const SO3 = { kind: 'rotations', n: 3 } as const;

export const hat = (w: Numbers): Vector => toVector([0, -w[2], w[1], w[2], 0, -w[0], -w[1], w[0], 0]);
export const turn = (w: Numbers): number[] => [...exponential(hat(w), 3)];
export const trace = (R: Vector): number => R[0] + R[4] + R[8];
/** 2 sin θ times the axis. */
export const skewAxis = (R: Vector): number[] => [R[7] - R[5], R[2] - R[6], R[3] - R[1]];
export const largestDiagonal = (R: Vector): number => (R[8] > R[4] && R[8] > R[0] ? 2 : R[4] > R[0] ? 1 : 0);
/** Column k of R + Rᵀ + 2I, which at a half turn lies along the axis. */
export const symmetricColumn = (R: Vector, k: number): number[] =>
  [0, 1, 2].map((i) => R[3 * i + k] + R[3 * k + i] + (i === k ? 2 : 0));

/** The built-in subject with another log on SO(3), wherever `rotationVector` gives one. */
export const withRotationVector = (rotationVector: (R: Vector, x: Vector, z: Vector) => Numbers | undefined): Subject =>
  onKind('rotations')(({ log }, x, { n }) => ({
    log(z) {
      const w = n === 3 ? rotationVector(transposeTimes(x, z, 3), x, z) : undefined;
      return w ? multiply(x, hat(w), 3) : log(z);
    },
  }));

export const logOfTurn = (w: Numbers): Witness => between('log', SO3, [...identity(3)], turn(w));
