import { scale, unitVector, type Vector } from '../linalg/vector.ts';
import { cauchyStep } from './cauchy.ts';
import { predictedReduction, type Model, type Step } from './model.ts';

/** The better of d and a full step, downhill, along a unit vector. */
export function orAlong(direction: Vector | undefined, d: Vector, model: Model, radius: number): Vector {
  if (!direction) return d;
  const full = scale(model.inner(model.c, direction) > 0 ? -radius : radius, direction);
  return predictedReduction(model, full) > predictedReduction(model, d) ? full : d;
}

/** The better of the Cauchy point and a full step along the most negative curvature. */
export const eigenStep: Step = (model, radius) => {
  const { values, expand } = model.spectrum();
  const direction = values[0] < 0 ? expand(unitVector(values.length, 0)) : undefined;
  return orAlong(direction, cauchyStep(model, radius), model, radius);
};
