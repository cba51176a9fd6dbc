import { accumulate, add, entrywise, norm, sum, tabulate, type Numbers, type Vector } from '../../src/linalg/vector.ts';
import type { Problem } from '../../src/riptrm/problem.ts';
import { Frame } from '../geometry/frame.ts';
import { Geometry } from '../geometry/geometry.ts';
import {
  every,
  isPositive,
  logarithm,
  magnitude,
  minus,
  over,
  plus,
  rootSumOfSquares,
  times,
  within,
  type Estimate,
  type Truth,
  type VectorEstimate,
} from '../measure/estimate.ts';
import { FAR_OFF_MANIFOLD, toleranceFor, type Accuracy, type Tolerance } from '../measure/tolerance.ts';
import { Derivatives, isLarge } from './derivatives.ts';
import { Form } from './form.ts';
import type { Gradients } from './gram.ts';
import type { LinearMap } from './linear.ts';
import { localFunctions, type LocalFunction } from './local-function.ts';

const valuesOf = (y: readonly Estimate[]): Vector => tabulate(y.length, (i) => y[i].value);

/** A problem at one point, as the laws see it. Errors go from f and g into the rest by interval arithmetic. */
export class LocalProblem extends Derivatives {
  readonly tolerance: Tolerance;
  readonly f: LocalFunction;
  readonly g: readonly LocalFunction[];

  /**
   * Undefined where x is too far from the manifold to have a tangent space.
   *
   * @param origin A point that a subject was `given` is exact. One that it `reported` is known only to its accuracy.
   */
  static at(problem: Problem, x: Numbers, accuracy: Accuracy, origin: 'given' | 'reported'): LocalProblem | undefined {
    const geometry = new Geometry(problem.manifold);
    const defect = geometry.defect(x);
    const furthest = Math.max(FAR_OFF_MANIFOLD, toleranceFor(accuracy, 1).relative * geometry.imbalance(x));
    const frame = defect <= furthest ? Frame.at(geometry, x, isLarge(problem)) : undefined;
    if (!frame) return undefined;
    const tolerance = toleranceFor(accuracy, x.length, frame.conditioning);
    const uncertainty = defect + (origin === 'reported' ? tolerance.relative : tolerance.rounding);
    return new LocalProblem(problem, frame, tolerance, uncertainty);
  }

  private constructor(problem: Problem, frame: Frame, tolerance: Tolerance, uncertainty: number) {
    super(problem, frame);
    [this.f, ...this.g] = localFunctions(this, tolerance, uncertainty);
    this.tolerance = { ...tolerance, relative: Math.max(tolerance.relative, uncertainty) };
  }

  /** Whether every g is positive. */
  get isInterior(): Truth {
    return every(this.g.map(isPositive));
  }

  get gradients(): Gradients {
    return { model: this, lengths: this.slopes(), times: (v) => v };
  }

  /** A number that the subject reported, known to its accuracy. */
  reported(value: number): Estimate {
    return within(value, this.tolerance.relative);
  }

  multipliers(y: Numbers): Estimate[] {
    return Array.from(y, (value) => this.reported(value));
  }

  /** ‖y∘g − μ‖ */
  offCentre(y: readonly Estimate[], mu: number): Estimate {
    return rootSumOfSquares(this.g.map((g, i) => minus(times(y[i], g), this.reported(mu))));
  }

  /** P = f − μ Σ log g_i */
  merit(mu: number): Estimate {
    const barrier = this.g.map(logarithm).reduce(plus, { value: 0, error: 0 });
    return minus(this.f, times(this.reported(mu), barrier));
  }

  /** μ/g: the multipliers of the central path, for which grad L is the gradient of the merit. */
  centralMultipliers(mu: number): Estimate[] {
    return this.g.map((g) => over(this.reported(mu), g));
  }

  /** c, the gradient of the merit. */
  meritGradient(mu: number): VectorEstimate {
    return this.lagrangianGradient(this.centralMultipliers(mu));
  }

  lagrangianGradient(y: readonly Estimate[]): VectorEstimate {
    const error = this.g.reduce((total, { slope }, i) => total + times(y[i], slope).error, this.f.slope.error);
    return { value: this.gradL(valuesOf(y)), error };
  }

  lagrangianHessian(y: readonly Estimate[]): Form {
    const relative = this.tolerance.relative * this.frame.conditioning;
    const errors = this.g.map(({ hessianSize }, i) => times(y[i], within(hessianSize, relative)).error);
    return this.hessL(valuesOf(y), relative * this.f.hessianSize + sum(errors));
  }

  /** H = Hess L + Σ (y_i/g_i) grad g_i grad g_iᵀ */
  barrierHessian(y: readonly Estimate[]): Form {
    const lagrangian = this.lagrangianHessian(y);
    if (y.length === 0) return lagrangian;
    const { order: n, matrix, apply } = lagrangian;
    const weights = this.g.map((g, i) => over(y[i], g));
    const error = lagrangian.error + sum(this.g.map(({ slope }, i) => times(weights[i], times(slope, slope)).error));
    const stiffness = valuesOf(weights);
    const barrier: LinearMap = (v) => this.transpose.times(entrywise(stiffness, this.jacobian.times(v)));
    if (!matrix) return new Form(n, (v) => add(apply(v), barrier(v)), error);
    this.rows?.forEach(({ gradient }, i) =>
      gradient.forEach((slope, k) => accumulate(matrix.subarray(k * n, (k + 1) * n), stiffness[i] * slope, gradient)),
    );
    return new Form(n, matrix, error);
  }

  /** A subject's tangent vector in the frame's coordinates. Any part off the tangent space counts as error. */
  tangent(v: Numbers): VectorEstimate {
    const { frame, tolerance } = this;
    const error = frame.squeeze * (tolerance.relative * frame.conditioning * norm(v) + norm(frame.normalPart(v)));
    return { value: frame.coordinates(v), error };
  }

  /** y + dy = (μ − y_i ⟨grad g_i, d⟩) / g_i */
  steppedMultipliers(y: Numbers, mu: number, d: Numbers): Estimate[] {
    const step = this.tangent(d);
    const offTangent = norm(this.frame.normalPart(d));
    const [slopes, length] = [this.jacobian.times(step.value), magnitude(step)];
    return this.g.map((g, i) => {
      // A solver may take the slope from the Euclidean gradient, which also sees the part of d off the tangent space.
      const slope = { value: slopes[i], error: times(g.slope, length).error + offTangent * g.steepness };
      const stepped = over(minus(this.reported(mu), times(this.reported(y[i]), slope)), g);
      return { value: stepped.value, error: stepped.error + this.reported(y[i]).error };
    });
  }
}
