import type { StepName } from '../options.ts';
import { cauchyStep } from './cauchy.ts';
import { eigenStep } from './eigen.ts';
import { exactStep } from './exact.ts';
import { SMALL, type Step } from './model.ts';
import { bestInPlane } from '../../large/plane.ts';
import { dampedCgStep, truncatedCgStep } from './truncated-cg.ts';

/** Truncated CG does not wander along flat directions; curvature is called on only to leave a saddle. */
const hybridStep: Step = (model, radius, curvatureFailed) => {
  if (!curvatureFailed) return dampedCgStep(model, radius);
  if (model.dimension <= SMALL || !model.negativeCurvature) return exactStep(model, radius);
  return bestInPlane(model, radius, truncatedCgStep(model, radius), model.negativeCurvature());
};

export const STEPS: Record<StepName, Step> = {
  cauchy: cauchyStep,
  eigen: eigenStep,
  tcg: truncatedCgStep,
  exact: exactStep,
  hybrid: hybridStep,
};
