import type { Matrix } from '../formats/matrix.ts';
import { polarFactor } from '../linalg/decompositions.ts';
import { transpose } from '../linalg/matrix.ts';
import { concatenate, norm, subtract, zeros, type Vector } from '../linalg/vector.ts';
import { assembleProblem } from '../problems/assemble.ts';
import type { Problem } from '../riptrm/problem.ts';

/** h, the time between two observations in the paper. */
export const SAMPLING_INTERVAL = 0.02;

/** Each row of X is an observed state, and that of D its change until the next one. */
const LOSSES = {
  /** What the authors' code minimises, ‖D − hXAᵀ‖² over the pairs. U spans X's columns, so that only n rows vary. */
  squared: "(sumsq(U' * D - (h * (U' * X)) * A') + sumsq(D - U * (U' * D))) / len(w)",
  /** What the paper prints: w is 1/(N‖x₀‖), where N counts the observations. */
  unsquared: "dot(w, norm(D - (h * X) * A', axis=1))",
};

export type LossName = keyof typeof LOSSES;

/** What is known of one entry of A: it lies in [lower, upper], or at least `radius` away from `centre`. */
export type Prior = { readonly row: number; readonly column: number } & (
  { readonly lower: number; readonly upper: number } | { readonly centre: number; readonly radius: number }
);

export interface StableSystemData {
  /** The size of A. */
  readonly n: number;
  /** Each is n × steps, with one observed state in a column. */
  readonly trajectories: readonly Vector[];
  readonly priors: readonly Prior[];
}

const matrixOf = (entries: Vector, columns: number): Matrix => ({ rows: entries.length / columns, columns, entries });

/** One form for both kinds of prior keeps the constraints in the authors' order, which is that of their multipliers. */
const CONSTRAINT = 'a * (A[i, j] - at)^2 + b * (A[i, j] - at) >= c for i, j, at, a, b, c in priors';

function coefficientsOf({ row, column, ...prior }: Prior): number[] {
  if ('centre' in prior) return [row, column, prior.centre, 1, 0, prior.radius ** 2];
  return [row, column, prior.lower, 0, 1, 0, row, column, prior.upper, 0, -1, 0];
}

/** Minimises a function of A = (J − R)Q under the priors. That is stable for every skew J and positive definite R and Q. */
export function overStableMatrices(n: number, priors: readonly Prior[], objective: string, data = {}): Problem {
  const isConstrained = priors.length > 0;
  return assembleProblem(
    {
      manifold: { kind: 'product', factors: (['skew', 'spd', 'spd'] as const).map((kind) => ({ kind, n })) },
      variables: ['J', 'R', 'Q'],
      data: isConstrained ? { ...data, priors: matrixOf(concatenate(priors.map(coefficientsOf)), 6) } : data,
      definitions: { A: '(J - R) * Q' },
      objective,
      constraints: isConstrained ? [CONSTRAINT] : [],
    },
    'stable-system',
  );
}

/** Fits ẋ = Ax to the trajectories. */
export function stableSystem({ n, trajectories, priors }: StableSystemData, loss: LossName = 'squared'): Problem {
  const byTime = trajectories.map((trajectory) => transpose(trajectory, n));
  const observations = concatenate(byTime).length / n;
  const weights = byTime.map((rows) => zeros(rows.length / n - 1).fill(1 / (observations * norm(rows.subarray(0, n)))));
  const states = concatenate(byTime.map((rows) => rows.subarray(0, -n)));
  return overStableMatrices(n, priors, LOSSES[loss], {
    X: matrixOf(states, n),
    D: matrixOf(subtract(concatenate(byTime.map((rows) => rows.subarray(n))), states), n),
    U: matrixOf(polarFactor(states, states.length / n), n),
    w: matrixOf(concatenate(weights), 1),
    h: matrixOf(Float64Array.of(SAMPLING_INTERVAL), 1),
  });
}
