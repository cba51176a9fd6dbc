import { scale, zeros } from '../../linalg/vector.ts';
import type { Model, Step } from './model.ts';

function cauchyPoint({ c, inner, apply }: Model, radius: number) {
  const slope = Math.sqrt(inner(c, c));
  if (slope === 0) return { d: zeros(c.length), decrease: 0 };
  const downhill = scale(-1 / slope, c);
  const curvature = inner(apply(downhill), downhill);
  const length = curvature > 0 ? Math.min(radius, slope / curvature) : radius;
  return { d: scale(length, downhill), decrease: length * (slope - (length * curvature) / 2) };
}

/** The minimiser of the model along −c. */
export const cauchyStep: Step = (model, radius) => cauchyPoint(model, radius).d;

export const cauchyDecrease = (model: Model, radius: number): number => cauchyPoint(model, radius).decrease;
