import type { Status } from '../../src/formats/trace.ts';
import { NonFiniteMatrixError } from '../../src/linalg/decompositions.ts';
import { subtract } from '../../src/linalg/vector.ts';
import { innerIteration, type Iteration, type Method, type State } from '../../src/solver/inner-iteration.ts';
import { iterateAt, kktResidual } from '../../src/solver/iterate.ts';
import type { Setup } from './setup.ts';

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
  first: State,
  schedule: NonNullable<Setup['schedule']>,
  observe: (iteration: Iteration) => void,
): { status: Status; state: State } {
  const { options } = method;
  let state = first;
  let waited = 0;
  try {
    for (let count = 0; count < options.maxIterations; count++) {
      const iteration = state.mu > LEAST_MU ? innerIteration(method, state) : undefined;
      if (!iteration) return { status: 'stalled', state };
      observe(iteration);
      const stopped = iteration.decision === 'stop';
      state = stopped && schedule.kind === 'held' ? carriedOn(method, iteration) : iteration.after;
      if (schedule.kind === 'held' || (++waited < schedule.patience && !stopped)) continue;
      if (stopped && kktResidual(state.iterate) <= options.tolerance) return { status: 'converged', state };
      waited = 0;
      const mu = options.muFactor * state.mu ** options.muPower;
      state = { iterate: state.iterate, mu, radius: Math.max(state.radius, options.minRadius0) };
    }
  } catch (error) {
    if (error instanceof NonFiniteMatrixError) return { status: 'stalled', state };
    throw error;
  }
  return { status: 'limit', state };
}
