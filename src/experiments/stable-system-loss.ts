import { column, multiply, timesTranspose, transpose, transposeTimes } from '../linalg/matrix.ts';
import { addScaled, concatenate, dot, norm, scale, subtract, tabulate, zeros, type Vector } from '../linalg/vector.ts';
import { once } from '../once.ts';

/** h, the time between two observations. */
export const SAMPLING_INTERVAL = 0.02;

/** How badly an n × n matrix A predicts the observations, with derivatives in A's flat entries. */
export interface Loss {
  readonly value: number;
  gradient(): Vector;
  /** n² × n² */
  hessian(): Vector;
}

/** The pairs of successive states, one to a row, and the errors x₊ − (I + hA)x of their predictions. */
function transitions(trajectories: readonly Vector[], n: number) {
  const byTime = trajectories.map((trajectory) => transpose(trajectory, n));
  const states = concatenate(byTime.map((rows) => rows.subarray(0, -n)));
  const increments = subtract(concatenate(byTime.map((rows) => rows.subarray(n))), states);
  const errors = (a: Vector): Vector => addScaled(increments, -SAMPLING_INTERVAL, timesTranspose(states, a, n));
  return { states, count: states.length / n, errors };
}

/** ‖X₊ − (I + hA)X‖² over the number of pairs: what the authors' code minimises. */
function squared(trajectories: readonly Vector[], n: number): (a: Vector) => Loss {
  const { states, count, errors } = transitions(trajectories, n);
  const gram = scale((2 * SAMPLING_INTERVAL ** 2) / count, transposeTimes(states, states, count));
  const hessian = blockDiagonal(gram, n);
  return (a) => {
    const error = errors(a);
    return {
      value: dot(error, error) / count,
      gradient: once(() => scale((-2 * SAMPLING_INTERVAL) / count, transposeTimes(error, states, count))),
      hessian: () => hessian,
    };
  };
}

/** Σ ‖x₊ − (I + hA)x‖ / (N‖x₀‖), where N counts the observations: what the paper prints. */
function unsquared(trajectories: readonly Vector[], n: number): (a: Vector) => Loss {
  const { states, count, errors } = transitions(trajectories, n);
  const observations = count + trajectories.length;
  const weights = concatenate(
    trajectories.map((trajectory) => {
      const steps = trajectory.length / n;
      return zeros(steps - 1).fill(1 / (observations * norm(column(trajectory, steps, 0))));
    }),
  );
  return (a) => {
    const error = errors(a);
    const lengths = tabulate(count, (k) => norm(error.subarray(k * n, (k + 1) * n)));
    /** Row k is u ⊗ x, for the unit error u and the state x of pair k. */
    const outer = once(() => {
      const out = zeros(count * n * n);
      for (let k = 0; k < count; k++) {
        for (let i = 0; i < n; i++) {
          for (let j = 0; j < n; j++) out[(k * n + i) * n + j] = (error[k * n + i] / lengths[k]) * states[k * n + j];
        }
      }
      return out;
    });
    // Each norm contributes (I − uuᵀ) ⊗ xxᵀ over its length.
    function hessian(): Vector {
      const factors = tabulate(count, (k) => (weights[k] * SAMPLING_INTERVAL ** 2) / lengths[k]);
      const gram = (rows: Vector, width: number): Vector =>
        transposeTimes(
          tabulate(rows.length, (k) => factors[Math.floor(k / width)] * rows[k]),
          rows,
          count,
        );
      return subtract(blockDiagonal(gram(states, n), n), gram(outer(), n * n));
    }
    return {
      value: dot(weights, lengths),
      gradient: once(() => scale(-SAMPLING_INTERVAL, multiply(weights, outer(), count))),
      hessian: once(hessian),
    };
  };
}

/** I ⊗ block, for an n × n block. */
function blockDiagonal(block: Vector, n: number): Vector {
  const out = zeros(n ** 4);
  for (let row = 0; row < n * n; row++) {
    const j = row % n;
    out.set(block.subarray(j * n, (j + 1) * n), row * n * n + row - j);
  }
  return out;
}

export const LOSSES = { squared, unsquared };
export type LossName = keyof typeof LOSSES;
