import type { ManifoldSpec } from '../../../src/manifolds/spec.ts';
import type { Witness } from './witness.ts';

export const arccos = (cosine: number): number => Math.acos(Math.max(-1, Math.min(1, cosine)));

/** Julia throws outside a function's domain, where JavaScript answers NaN. */
export function checkedArccos(cosine: number): number {
  if (Math.abs(cosine) > 1) throw new RangeError(`arccos of ${cosine}`);
  return Math.acos(cosine);
}

export const along = (method: 'exp' | 'retract', manifold: ManifoldSpec, x: number[], v: number[]): Witness => ({
  method,
  params: { manifold, x, v },
});

export const carrying = (manifold: ManifoldSpec, x: number[], v: number[], w: number[]): Witness => ({
  method: 'transport',
  params: { manifold, x, v, w },
});
