import {
  accumulate,
  add,
  dot,
  entrywise,
  norm,
  subtract,
  tabulate,
  toVector,
  zeros,
  type Numbers,
  type Vector,
} from '../../src/linalg/vector.ts';
import type { Evaluation, Problem } from '../../src/riptrm/problem.ts';
import { Frame } from '../geometry/frame.ts';
import { Geometry } from '../geometry/geometry.ts';
import {
  logarithm,
  magnitude,
  minus,
  over,
  plus,
  times,
  within,
  type Estimate,
  type VectorEstimate,
} from '../measure/estimate.ts';
import { Form, type LinearMap } from '../measure/form.ts';
import { DENSE, FAR_OFF_MANIFOLD, toleranceFor, type Accuracy, type Tolerance } from '../measure/tolerance.ts';
import { ambientSize } from '../../src/registry/index.ts';
import { unprojectedAt, type Gradients } from './gram.ts';
import { localFunctions, type LocalFunction } from './local-function.ts';

export type { LocalFunction };

/** Whether a problem is judged from products, with no basis of its tangent spaces and no matrix of its Hessians. */
export const isLarge = ({ manifold, constraintCount }: Problem, coordinates = DENSE.coordinates): boolean =>
  ambientSize(manifold) > coordinates || constraintCount > DENSE.constraints;

const valuesOf = (y: readonly Estimate[]): Vector => tabulate(y.length, (i) => y[i].value);

/** A problem at one point, in an orthonormal frame. Errors go from f and g into the rest by interval arithmetic. */
export class LocalProblem {
  readonly frame: Frame;
  readonly tolerance: Tolerance;
  readonly f: LocalFunction;
  readonly g: readonly LocalFunction[];
  /** Whether each constraint's gradient is at hand. If not, their lengths are estimates, and the rest comes from products. */
  readonly hasRows: boolean;
  readonly values: Evaluation;
  private readonly equalities: ReadonlySet<number>;

  /**
   * Undefined where x is too far from the manifold to have a tangent space.
   *
   * @param origin A point that a subject was `given` is exact. One that it `reported` is known only to its accuracy.
   *   Where the caller has `measured` the errors, those given here leave out rounding, whose bound is dear.
   */
  static at(
    problem: Problem,
    x: Numbers,
    accuracy: Accuracy,
    origin: 'given' | 'reported' | 'measured',
    matrixFree = isLarge(problem),
  ): LocalProblem | undefined {
    const geometry = new Geometry(problem.manifold);
    const defect = geometry.defect(x);
    const furthest = Math.max(FAR_OFF_MANIFOLD, toleranceFor(accuracy, 1).relative * geometry.imbalance(x));
    if (!(defect <= furthest && geometry.conditioning(x) < Infinity)) return undefined;
    const frame = new Frame(geometry, x, matrixFree);
    // A loose accuracy admits points so far off that the metric there is not positive.
    if (!Number.isFinite(frame.stretch)) return undefined;
    const tolerance = toleranceFor(accuracy, x.length, frame.conditioning);
    return new LocalProblem(
      problem,
      frame,
      tolerance,
      defect + (origin === 'reported' ? tolerance.relative : tolerance.rounding),
      origin !== 'measured',
    );
  }

  private constructor(problem: Problem, frame: Frame, tolerance: Tolerance, blur: number, isBounded: boolean) {
    const values = problem.evaluate(frame.x);
    this.hasRows = !frame.matrixFree || problem.constraintCount <= DENSE.rows;
    const [f, ...g] = localFunctions(values, frame, tolerance, blur, { hasRows: this.hasRows, isBounded });
    this.equalities = new Set(problem.equalities);
    this.frame = frame;
    this.tolerance = { ...tolerance, relative: Math.max(tolerance.relative, blur) };
    this.values = values;
    this.f = f;
    this.g = g;
  }

  isEquality(index: number): boolean {
    return this.equalities.has(index);
  }

  /** ⟨grad g_i, v⟩ for each i. */
  slopesAlong(v: Vector): Vector {
    const { g, frame, values } = this;
    return this.hasRows ? tabulate(g.length, (i) => dot(g[i].gradient.value, v)) : values.jacobian(frame.expand(v));
  }

  /** Σ weights[i]·grad g_i */
  combination(weights: Vector): Vector {
    if (!this.hasRows) return this.frame.gradient(this.values.jacobianTranspose(weights));
    const total = zeros(this.frame.dimension);
    this.g.forEach((g, i) => weights[i] && accumulate(total, weights[i], g.gradient.value));
    return total;
  }

  get gradients(): Gradients {
    const { frame, values, g, hasRows } = this;
    return {
      size: frame.dimension,
      lengths: g.map(({ slope }) => slope.value),
      areWritten: hasRows,
      slopesAlong: (v) => this.slopesAlong(v),
      combination: (w) => this.combination(w),
      project: (v, into) => frame.project(v, into),
      unprojected: unprojectedAt(frame, values),
    };
  }

  /** A number that the subject reported, known to its accuracy. */
  reported(value: number): Estimate {
    return within(value, this.tolerance.relative);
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

  /** grad f − Σ y_i grad g_i */
  lagrangianGradient(y: readonly Estimate[]): VectorEstimate {
    const value = toVector(this.f.gradient.value);
    let error = this.f.gradient.error;
    this.g.forEach((g, i) => {
      if (this.hasRows) accumulate(value, -y[i].value, g.gradient.value);
      error += times(y[i], g.slope).error;
    });
    if (!this.hasRows) accumulate(value, -1, this.combination(valuesOf(y)));
    return { value, error };
  }

  /** Hess f − Σ y_i Hess g_i */
  lagrangianHessian(y: readonly Estimate[]): Form {
    const [{ frame }, weights] = [this, valuesOf(y)];
    const egrad = subtract(this.f.egrad, this.values.jacobianTranspose(weights));
    const relative = this.tolerance.relative * this.frame.conditioning;
    const error = this.g.reduce(
      (total, { hessianSize }, i) => total + times(y[i], within(hessianSize, relative)).error,
      relative * this.f.hessianSize,
    );
    const ehess = this.values.lagrangianHessian(weights);
    if (!frame.matrixFree) return new Form(frame.dimension, frame.hessian(egrad, ehess), error);
    const { apply, iterate } = frame.hessianMaps(egrad, ehess);
    return new Form(frame.dimension, apply, error, iterate);
  }

  /** H = Hess L + Σ (y_i/g_i) grad g_i grad g_iᵀ */
  barrierHessian(y: readonly Estimate[]): Form {
    const lagrangian = this.lagrangianHessian(y);
    if (y.length === 0) return lagrangian;
    const { order: n, matrix, apply, error: ofLagrangian } = lagrangian;
    const weights = this.g.map((g, i) => over(y[i], g));
    const error = this.g.reduce(
      (total, { slope }, i) => total + times(weights[i], times(slope, slope)).error,
      ofLagrangian,
    );
    const stiffness = valuesOf(weights);
    if (!matrix) {
      const barrier: LinearMap = (v) => this.combination(entrywise(stiffness, this.slopesAlong(v)));
      return new Form(n, (v) => add(apply(v), barrier(v)), error);
    }
    this.g.forEach(({ gradient: { value: slopes } }, i) =>
      slopes.forEach((slope, row) => accumulate(matrix.subarray(row * n, (row + 1) * n), stiffness[i] * slope, slopes)),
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
    const [slopes, length] = [this.slopesAlong(step.value), magnitude(step)];
    return this.g.map((g, i) => {
      // A solver may take the slope from the Euclidean gradient, which also sees the part of d off the tangent space.
      const slope = { value: slopes[i], error: times(g.slope, length).error + offTangent * g.steepness };
      const stepped = over(minus(this.reported(mu), times(this.reported(y[i]), slope)), g);
      return { value: stepped.value, error: stepped.error + this.reported(y[i]).error };
    });
  }
}
