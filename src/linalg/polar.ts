import { compiled } from './compiled.ts';
import { polarFactor } from './decompositions.ts';
import { orthonormaliseFrames } from './kernels/frames.ts';
import { toVector, type Vector } from './vector.ts';

const iterate = compiled(orthonormaliseFrames, 1);

/** Replaces `count` matrices, one after another, by their polar factors. False, with them spoilt, if one is ill conditioned. */
export const toPolarFactors = (a: Vector, count: number, rows: number): boolean =>
  Boolean(iterate(a, count, rows, a.length / count / rows));

/** `polarFactor`, from products alone for a matrix that is not far from orthonormal. */
export function nearestFrame(a: Vector, rows: number): Vector {
  const frame = toVector(a);
  return toPolarFactors(frame, 1, rows) ? frame : polarFactor(a, rows);
}
