import { scale, unitVector } from '../../linalg/vector.ts';
import { cauchyStep } from './cauchy.ts';
import { predictedReduction, type Step } from './model.ts';

/** The better of the Cauchy point and a full step, downhill, along the most negative curvature. */
export const eigenStep: Step = (model, radius) => {
  const cauchy = cauchyStep(model, radius);
  const { values, expand } = model.spectrum();
  if (!(values[0] < 0)) return cauchy;
  const direction = expand(unitVector(values.length, 0));
  const eigen = scale(model.inner(model.c, direction) > 0 ? -radius : radius, direction);
  return predictedReduction(model, eigen) > predictedReduction(model, cauchy) ? eigen : cauchy;
};
