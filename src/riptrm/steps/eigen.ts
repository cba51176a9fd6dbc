import { scale, unitVector } from '../../linalg/vector.ts';
import { cauchyStep } from './cauchy.ts';
import { predictedReduction, type Step } from './model.ts';

/**
 * A full step, downhill, along the most negative curvature (Definition B.3), or the Cauchy step if that is better.
 * So it has the decreases of both Lemma B.2 and Lemma B.4.
 */
export const eigenStep: Step = (model, radius) => {
  const cauchy = cauchyStep(model, radius);
  const { values, expand } = model.spectrum();
  if (!(values[0] < 0)) return cauchy;
  const direction = expand(unitVector(values.length, 0));
  const eigen = scale(model.inner(model.c, direction) > 0 ? -radius : radius, direction);
  return predictedReduction(model, eigen) > predictedReduction(model, cauchy) ? eigen : cauchy;
};
