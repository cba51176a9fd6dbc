import type { StepName } from '../solver/options.ts';
import { cauchyStep } from './cauchy.ts';
import { eigenStep } from './eigen.ts';
import { exactStep } from './exact.ts';
import type { Step } from './model.ts';
import { truncatedCgStep } from './truncated-cg.ts';

/** Truncated CG does not wander along flat directions; the exact step is kept for leaving saddles. */
const hybridStep: Step = (model, radius, curvatureFailed) =>
  (curvatureFailed ? exactStep : truncatedCgStep)(model, radius);

export const STEPS: Record<StepName, Step> = {
  cauchy: cauchyStep,
  eigen: eigenStep,
  tcg: truncatedCgStep,
  exact: exactStep,
  hybrid: hybridStep,
};
