import { subtract } from '../../src/linalg/vector.ts';
import type { Manifold } from '../../src/manifolds/manifold.ts';
import type { Iteration, Method, State } from '../../src/riptrm/inner-iteration.ts';
import { iterateAt, kktResidual } from '../../src/riptrm/iterate.ts';
import { initialState, toSolution, tryInnerIteration, type Solution, type Start } from '../../src/riptrm/riptrm.ts';
import type { Setup } from './setup-schema.ts';

/** A hasty run ends here, long after its steps have stopped moving x, and before μ/g² can underflow. */
const LEAST_MU = 1e-60;

/** A stop treated as an ordinary accepted step: the multipliers follow the dual rule. */
function carriedOn({ dualRule, options }: Method, { before, after }: Iteration): State {
  const { y } = before.iterate;
  const next = dualRule(y, subtract(after.iterate.y, y), after.iterate.values.constraints, before.mu, options);
  return { ...after, iterate: iterateAt(after.iterate, next) };
}

type Schedule = NonNullable<Setup['schedule']>;
type Pass = { readonly iteration: Iteration; readonly state: State } | undefined;

/** The paper's own outer loop. */
export const PATIENT: Schedule = { kind: 'hasty', patience: Infinity };

/**
 * The paper's inner iteration under another outer loop. It hands out each pass as a task and takes back the result, so
 * that the caller may wait for a port in between. A task can be done again, and no result ends the run as stalled.
 */
export function* passesOnSchedule(
  method: Method,
  manifold: Manifold,
  start: Start,
  schedule: Schedule,
  observe: (iteration: Iteration) => void,
): Generator<() => Pass, Solution, Pass> {
  const { options } = method;
  let state = initialState(method, manifold, start);
  function task(): Pass {
    const iteration = state.mu > LEAST_MU ? tryInnerIteration(method, state) : undefined;
    const goesOn = iteration?.decision === 'stop' && schedule.kind === 'held';
    return iteration && { iteration, state: goesOn ? carriedOn(method, iteration) : iteration.after };
  }
  for (let count = 0, waited = 0; count < options.maxIterations; count++) {
    const pass = yield task;
    if (!pass) return toSolution(state.iterate, 'stalled', count);
    observe(pass.iteration);
    const stopped = pass.iteration.decision === 'stop';
    state = pass.state;
    if (schedule.kind === 'held' || (++waited < schedule.patience && !stopped)) continue;
    if (stopped && kktResidual(state.iterate) <= options.tolerance)
      return toSolution(state.iterate, 'converged', count + 1);
    waited = 0;
    const mu = options.muFactor * state.mu ** options.muPower;
    state = { iterate: state.iterate, mu, radius: Math.max(state.radius, options.minRadius0) };
  }
  return toSolution(state.iterate, 'limit', options.maxIterations);
}

export function runOnSchedule(...run: Parameters<typeof passesOnSchedule>): Solution {
  const passes = passesOnSchedule(...run);
  let next = passes.next();
  while (!next.done) next = passes.next(next.value());
  return next.value;
}
