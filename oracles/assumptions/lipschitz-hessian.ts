import type { Assumption } from './assumption.ts';
import { limitOf } from './runs/case.ts';
import { smoothnessAt } from './runs/smoothness.ts';

export const lipschitzHessian: Assumption = {
  source: 'the assumption of Lipschitz Hessians, Section 4.3',
  statement: 'Near the limit, the Hessians of f and g change at most in proportion to the distance from it.',
  inRun: ({ setting, end }) => smoothnessAt(setting.problem, end, 'hessian'),
  *inCase(measured) {
    const limit = limitOf(measured);
    if (limit && measured.run().localProblemAt(limit)) yield smoothnessAt(measured.problem, limit, 'hessian');
  },
  beside: ({ rough, constraints }) => rough([0, ...constraints], 2),
};
