import type { Assumption } from './assumption.ts';
import { radialSmoothness, smoothnessAt } from './runs/smoothness.ts';

export const radialLipschitzGradient: Assumption = {
  source: 'the assumption of radially Lipschitz gradients, Section 4.2',
  statement: "Along a step, each constraint's slope changes at most in proportion to the step's length.",
  inRun: ({ setting, end }) => smoothnessAt(setting.problem, end, 'gradient'),
  inCase: (measured) => radialSmoothness(measured, 'gradient'),
  beside: ({ rough, constraints }) => rough(constraints, 1),
};
