import { maxAbs } from '../../src/linalg/vector.ts';
import type { Assumption } from './assumption.ts';
import { change, looksUnbounded, valuesOf } from './runs/trends.ts';

export const boundedConstraintGradients: Assumption = {
  source: 'the assumption of bounded constraint gradients, Section 4.3',
  statement: "The constraints' gradients stay bounded along the outer iterates.",
  inRun(run) {
    const points = run.samples(run.outerIterates(), ({ g }) => maxAbs(g.map(({ slope }) => slope.value)), 'mu');
    return {
      violated: looksUnbounded(valuesOf(points)),
      summary: `Along the outer iterates the largest ‖grad g‖ ${change(points)}.`,
      curve: { x: 'μ', y: 'largest ‖grad g‖', scale: 'log-log', points },
    };
  },
  alongRay: (ray) => ray.rising(2, 'its slope has no bound'),
  beside: ({ unbounded, constraints }) => unbounded(constraints, 'slopes'),
};
