import { scale, zeros } from '../../linalg/vector.ts';
import type { Step } from './model.ts';

/** The minimiser of the model along −c (Definition B.1). Lemma B.2 bounds its decrease. */
export const cauchyStep: Step = ({ c, inner, apply }, radius) => {
  const slope = Math.sqrt(inner(c, c));
  if (slope === 0) return zeros(c.length);
  const downhill = scale(-1 / slope, c);
  const curvature = inner(apply(downhill), downhill);
  return scale(curvature > 0 ? Math.min(radius, slope / curvature) : radius, downhill);
};
