import { compiled } from './compiled.ts';
import { polarFactor } from './decompositions.ts';
import * as kernels from './kernels/frames.ts';
import { toVector, type Vector } from './vector.ts';

const [iterate, areRotations] = [compiled(kernels.orthonormaliseFrames, 1), compiled(kernels.areRotations, 0)];

/**
 * Replaces `count` matrices, one after another, by their polar factors, from products alone. False, with them spoilt,
 * if one is ill conditioned, or if they must be `oriented` and one is a reflection.
 */
export const toPolarFactors = (a: Vector, count: number, rows: number, oriented: boolean): boolean =>
  Boolean(iterate(a, count, rows, a.length / count / rows) && (!oriented || areRotations(a, count, rows)));

export function nearestFrames(a: Vector, count: number, rows: number, oriented = false): Vector | undefined {
  const frames = toVector(a);
  return toPolarFactors(frames, count, rows, oriented) ? frames : undefined;
}

/** Below this many entries an SVD costs next to nothing. */
const FEW_ENTRIES = 64;

/** `polarFactor`, sooner for a large matrix that is not far from orthonormal. */
export const nearestFrame = (a: Vector, rows: number): Vector =>
  (a.length >= FEW_ENTRIES ? nearestFrames(a, 1, rows) : undefined) ?? polarFactor(a, rows);
