import { subtract } from '../../src/linalg/vector.ts';
import type { Manifold } from '../../src/manifolds/manifold.ts';
import type { Iteration, Method, State } from '../../src/solver/inner-iteration.ts';
import { iterateAt, kktResidual } from '../../src/solver/iterate.ts';
import { initialState, toSolution, tryInnerIteration, type Solution, type Start } from '../../src/solver/riptrm.ts';
import type { Setup } from './setup-schema.ts';

/** A hasty run ends here, long after its steps have stopped moving x, and before μ/g² can underflow. */
const LEAST_MU = 1e-60;

/** A stop treated as an ordinary accepted step: the multipliers follow the dual rule. */
function carriedOn({ dualRule, options }: Method, { before, after }: Iteration): State {
  const { y } = before.iterate;
  const next = dualRule(y, subtract(after.iterate.y, y), after.iterate.values.constraints, before.mu, options);
  return { ...after, iterate: iterateAt(after.iterate, next) };
}

/** The paper's inner iteration under another outer loop. */
export function runOnSchedule(
  method: Method,
  manifold: Manifold,
  start: Start,
  schedule: NonNullable<Setup['schedule']>,
  observe: (iteration: Iteration) => void,
): Solution {
  const { options } = method;
  let state = initialState(method, manifold, start);
  for (let count = 0, waited = 0; count < options.maxIterations; count++) {
    const iteration = state.mu > LEAST_MU ? tryInnerIteration(method, state) : undefined;
    if (!iteration) return toSolution(state.iterate, 'stalled', count);
    observe(iteration);
    const stopped = iteration.decision === 'stop';
    state = stopped && schedule.kind === 'held' ? carriedOn(method, iteration) : iteration.after;
    if (schedule.kind === 'held' || (++waited < schedule.patience && !stopped)) continue;
    if (stopped && kktResidual(state.iterate) <= options.tolerance)
      return toSolution(state.iterate, 'converged', count + 1);
    waited = 0;
    const mu = options.muFactor * state.mu ** options.muPower;
    state = { iterate: state.iterate, mu, radius: Math.max(state.radius, options.minRadius0) };
  }
  return toSolution(state.iterate, 'limit', options.maxIterations);
}
