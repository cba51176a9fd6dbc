// The solver's own two loops, on a setup's schedule for μ.
import { iterateRiptrm, type Parts } from '../../src/large/riptrm.ts';
import type { Manifold } from '../../src/manifolds/manifold.ts';
import type { InnerMethod, Iteration } from '../../src/riptrm/inner-iteration.ts';
import { PAPER, withLowerMu, type Solution, type Start } from '../../src/riptrm/outer-iteration.ts';
import type { Setup } from './setup-schema.ts';

/** A hasty run ends here, long after its steps have stopped moving x, and before μ/g² can underflow. */
const LEAST_MU = 1e-60;

type Schedule = NonNullable<Setup['schedule']>;
export type Method = Pick<InnerMethod, 'problem' | 'options' | 'step' | 'dualRule'>;

/** The paper's own outer loop. */
export const PATIENT: Schedule = { kind: 'hasty', patience: Infinity };

/** `held` never ends its inner loop. `hasty` lowers μ after so many iterations, whether or not that has ended. */
export function scheduleParts(schedule: Schedule, waited = 0): Parts {
  if (schedule.kind === 'held') return { stops: () => false };
  return {
    outerRule(iteration, options) {
      const isOverdue = ++waited >= schedule.patience && iteration.decision !== 'stop';
      const next = isOverdue ? withLowerMu(iteration.after, options) : PAPER.outerRule(iteration, options);
      if (next !== iteration.after) waited = 0;
      return typeof next !== 'string' && next.mu <= LEAST_MU ? 'stalled' : next;
    },
  };
}

/**
 * A run that hands out each iteration as a task and takes back the result, so that the caller may wait for a port in
 * between. A state is all that the method keeps, so each task is a run of one iteration, and can be done again.
 */
export function* passesOnSchedule(
  { problem, options, step, dualRule }: Method,
  manifold: Manifold,
  start: Start,
  schedule: Schedule,
  observe: (iteration: Iteration) => void,
): Generator<() => Iteration | undefined, Pick<Solution, 'status'> & Required<Start>, Iteration | undefined> {
  const { stops, outerRule = PAPER.outerRule } = scheduleParts(schedule);
  let state = { x: start.x, y: start.y ?? [], mu0: options.mu0, radius0: options.radius0 };
  for (let count = 0; count < options.maxIterations; count++) {
    const { mu0, radius0 } = state;
    const iteration = yield () => {
      const next = iterateRiptrm(
        problem,
        state,
        { ...options, mu0, radius0 },
        { manifold, step, dualRule, stops },
      ).next();
      return next.done ? undefined : next.value;
    };
    if (!iteration) return { ...state, status: 'stalled' };
    observe(iteration);
    const next = outerRule(iteration, options);
    if (typeof next === 'string') return { ...iteration.after.iterate, status: next };
    state = { x: next.iterate.x, y: next.iterate.y, mu0: next.mu, radius0: next.radius };
  }
  return { ...state, status: 'limit' };
}
