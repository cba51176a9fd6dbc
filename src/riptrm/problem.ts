import type { Vector } from '../linalg/vector.ts';
import type { ManifoldSpec } from '../manifolds/spec.ts';

/** Bounds on the terms that are summed for a value and its derivatives. Rounding error is proportional to them. */
export interface TermSizes {
  readonly value: number;
  readonly gradient: number;
  readonly hessian: number;
}

/**
 * The objective f and the constraints g at one point, with Euclidean derivatives in ambient coordinates.
 * Derivatives are computed when asked for. Callers do not change the vectors that they are given.
 */
export interface Evaluation {
  readonly objective: number;
  readonly constraints: Vector;
  objectiveGradient(): Vector;
  /** J·v, where row i of J is ∇g_i. Each product may save an allocation by writing to `into`, which is not its operand. */
  jacobian(v: Vector, into?: Vector): Vector;
  /** Jᵀ·w = Σ w_i ∇g_i */
  jacobianTranspose(w: Vector, into?: Vector): Vector;
  /** v ↦ ∇²(f − Σ y_i g_i)·v. */
  lagrangianHessian(y: Vector): (v: Vector, into?: Vector) => Vector;
  /** For f, then for each g_i. Without them, oracles measure rounding by `shaken`. */
  termSizes?(): TermSizes[];
  /**
   * The same evaluation with other rounding errors, drawn from `random`, which gives numbers in (−1, 1).
   * Without it, a certificate measures rounding by shaking the point alone.
   */
  shaken?(random: () => number): Evaluation;
}

/** Minimise f over the manifold, subject to g ≥ 0, and g_i = 0 for the `equalities`. */
export interface Problem {
  readonly manifold: ManifoldSpec;
  /** Equalities included. */
  readonly constraintCount: number;
  /** The constraints that must be zero, ascending; absent if there are none. Their multipliers have either sign. */
  readonly equalities?: readonly number[];
  evaluate(x: Vector): Evaluation;
  /** Only for speed: the equalities as the only constraints, with the objective 0. */
  evaluateEqualities?(x: Vector): Evaluation;
  /** Where a scalar constraint was written, for messages. */
  describeConstraint?(index: number): string;
}
