import { maxAbs, norm, subtract, unitVector, zeros } from '../../src/linalg/vector.ts';
import type { Assumption } from './assumption.ts';
import { growthOf, growthOfValue } from './runs/trends.ts';

export const boundedConstraints: Assumption = {
  source: 'the assumption of bounded constraints, Section 4.2',
  statement: 'Each constraint, its gradient and its Hessian stay bounded along the inner iterates.',
  inRun: (run) => growthOfValue(run, 'The largest constraint', 1, ({ constraints }) => maxAbs(constraints)),
  *inCase({ run }) {
    yield boundedConstraints.inRun(run());
    yield growthOf(run(), 'size of grad g and Hess g', (local) => {
      const ofObjective = local.hessL(zeros(local.g.length)).value;
      const hessianOf = (i: number) => subtract(ofObjective, local.hessL(unitVector(local.g.length, i)).value);
      return maxAbs(local.g.flatMap((g, i) => [g.slope.value, norm(hessianOf(i))]));
    });
  },
  alongRay: (ray) => ray.rising(1, 'it has no bound'),
  beside: ({ unbounded, constraints }) => unbounded(constraints, 'values') ?? unbounded(constraints, 'slopes'),
};
