import { maxAbs, norm, subtract } from '../../src/linalg/vector.ts';
import { exactly } from '../measure/estimate.ts';
import type { Assumption } from './assumption.ts';
import { growthOf, growthOfValue } from './runs/trends.ts';

export const boundedConstraints: Assumption = {
  source: 'the assumption of bounded constraints, Section 4.2',
  statement: 'Each constraint, its gradient and its Hessian stay bounded along the inner iterates.',
  inRun: (run) => growthOfValue(run, 'The largest constraint', 1, ({ constraints }) => maxAbs(constraints)),
  *inCase({ run }) {
    yield boundedConstraints.inRun(run());
    yield growthOf(run(), 'size of grad g and Hess g', (local) => {
      // Hess L with the multiplier of one constraint at 1, or of none.
      const hessian = (one?: number) =>
        local.lagrangianHessian(exactly(local.g.map((_, i) => Number(i === one)))).value;
      const ofObjective = hessian();
      return maxAbs(local.g.flatMap((g, i) => [g.slope.value, norm(subtract(hessian(i), ofObjective))]));
    });
  },
  alongRay: (ray) => ray.rising(1, 'it has no bound'),
  beside: ({ unbounded, constraints }) => unbounded(constraints, 'values') ?? unbounded(constraints, 'slopes'),
};
