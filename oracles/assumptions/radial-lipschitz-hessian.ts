import type { Assumption } from './assumption.ts';
import { radialSmoothness, smoothnessAt } from './runs/smoothness.ts';

export const radialLipschitzHessian: Assumption = {
  source: 'the assumption of radially Lipschitz Hessians, Section 4.2',
  statement: "Along a step, the curvature of f and of each g changes at most in proportion to the step's length.",
  inRun: ({ setting, end }) => smoothnessAt(setting.problem, end, 'hessian'),
  inCase: (measured) => radialSmoothness(measured, 'hessian'),
  beside: ({ rough, constraints }) => rough([0, ...constraints], 2),
};
