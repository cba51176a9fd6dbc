import { zeros } from '../../src/linalg/vector.ts';
import type { Assumption } from './assumption.ts';
import { growthOf, growthOfValue } from './runs/trends.ts';

export const boundedObjective: Assumption = {
  source: 'the assumption of a bounded objective, Section 4.2',
  statement: 'Along the inner iterates f is bounded below, and its Hessian is bounded.',
  inRun: (run) => growthOfValue(run, 'f', -1, ({ objective }) => objective),
  *inCase({ run }) {
    yield boundedObjective.inRun(run());
    yield growthOf(run(), 'size of Hess f', (at) => at.hessL(zeros(at.g.length)).size);
  },
  alongRay: (ray) => ray.falling('it has no lower bound'),
  beside: ({ unbounded }) => unbounded([0], 'values'),
};
