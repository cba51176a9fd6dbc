import { arbitraryVector } from '../../src/linalg/arbitrary.ts';
import {
  accumulate,
  norm,
  subtract,
  toVector,
  unitVector,
  zeros,
  type Numbers,
  type Vector,
} from '../../src/linalg/vector.ts';
import type { Evaluation, Problem, TermSizes } from '../../src/solver/problem.ts';
import { Frame } from '../geometry/frame.ts';
import { Geometry } from '../geometry/geometry.ts';
import {
  innerProduct,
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
import { FAR_OFF_MANIFOLD, toleranceFor, type Accuracy, type Tolerance } from '../measure/tolerance.ts';

/** f or one g_i at a point. */
export interface LocalFunction extends Estimate {
  readonly egrad: Vector;
  /** In the frame's coordinates. */
  readonly gradient: VectorEstimate;
  /** A bound on the terms of its Riemannian Hessian. */
  readonly hessianSize: number;
}

/** For functions that do not report their term sizes: one Hessian product along an arbitrary direction stands in. */
function guessTermSizes(values: Evaluation, egrads: Vector[], x: Vector): TermSizes[] {
  const [count, v] = [values.constraints.length, arbitraryVector(x.length, 0)];
  const ofObjective = values.lagrangianHessian(zeros(count))(v);
  const ofConstraints = subtract(values.lagrangianHessian(arbitraryVector(count, 0))(v), ofObjective);
  return egrads.map((egrad, j) => {
    const hessian = 2 * norm(j === 0 ? ofObjective : ofConstraints);
    const gradient = norm(egrad) + hessian * norm(x);
    return { hessian, gradient, value: gradient * norm(x) };
  });
}

/**
 * First-order bounds on how far a correct subject's value and gradient may lie from ours. Each has three parts: the
 * subject's own relative error; rounding, which in a sum is proportional to the sizes of its terms (Higham, Accuracy
 * and Stability of Numerical Algorithms, chapter 4); and the next derivative times the uncertainty of x.
 *
 * @param blur The relative uncertainty of x. It also tilts the tangent space, which turns the gradient.
 */
function bounded(
  value: number,
  egrad: Vector,
  terms: TermSizes,
  frame: Frame,
  { relative, rounding }: Tolerance,
  blur: number,
): LocalFunction {
  const { x, stretch, reach } = frame;
  const [slope, shift] = [norm(egrad), blur * norm(x)];
  const tilt = blur * frame.conditioning * frame.geometry.imbalance(x);
  const egradError = (relative + tilt) * slope + rounding * terms.gradient + shift * terms.hessian;
  return {
    value,
    error: relative * Math.abs(value) + rounding * terms.value + shift * slope,
    egrad,
    // Coordinate k is egrad·eₖ, and no eₖ is longer than `stretch`.
    gradient: { value: frame.gradient(egrad), error: stretch * egradError },
    // ⟨Hess[e], e⟩ = ehess[e]·e + egrad·turn(e, e), and a unit geodesic accelerates by about stretch / reach.
    hessianSize: stretch * (stretch * terms.hessian + terms.gradient / reach),
  };
}

/** A problem at one point, in an orthonormal frame. Errors go from f and g into the rest by interval arithmetic. */
export class LocalProblem {
  readonly frame: Frame;
  readonly tolerance: Tolerance;
  readonly f: LocalFunction;
  readonly g: readonly LocalFunction[];
  private readonly values: Evaluation;

  /**
   * Undefined where x is too far from the manifold to have a tangent space.
   *
   * @param origin A point that a subject was `given` is exact. One that it `reported` is known only to its accuracy.
   */
  static at(problem: Problem, x: Numbers, accuracy: Accuracy, origin: 'given' | 'reported'): LocalProblem | undefined {
    const geometry = new Geometry(problem.manifold);
    const defect = geometry.defect(x);
    const furthest = Math.max(FAR_OFF_MANIFOLD, toleranceFor(accuracy, 1).relative * geometry.imbalance(x));
    if (!(defect <= furthest && geometry.conditioning(x) < Infinity)) return undefined;
    const frame = new Frame(geometry, x);
    // A loose accuracy admits points so far off that the metric there is not positive.
    if (!frame.basis.every((vector) => vector.every(Number.isFinite))) return undefined;
    const tolerance = toleranceFor(accuracy, x.length, frame.conditioning);
    return new LocalProblem(
      problem,
      frame,
      tolerance,
      defect + (origin === 'given' ? tolerance.rounding : tolerance.relative),
    );
  }

  private constructor(problem: Problem, frame: Frame, tolerance: Tolerance, blur: number) {
    const values = problem.evaluate(frame.x);
    const count = problem.constraintCount;
    const egrads = [values.objectiveGradient()];
    for (let i = 0; i < count; i++) egrads.push(values.jacobianTranspose(unitVector(count, i)));
    const terms = values.termSizes?.() ?? guessTermSizes(values, egrads, frame.x);
    const [f, ...g] = [values.objective, ...values.constraints].map((value, j) =>
      bounded(value, egrads[j], terms[j], frame, tolerance, blur),
    );
    this.frame = frame;
    this.tolerance = { ...tolerance, relative: Math.max(tolerance.relative, blur) };
    this.values = values;
    this.f = f;
    this.g = g;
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
    this.g.forEach(({ gradient }, i) => {
      accumulate(value, -y[i].value, gradient.value);
      error += times(y[i], magnitude(gradient)).error;
    });
    return { value, error };
  }

  /** Hess f − Σ y_i Hess g_i, as a matrix. */
  lagrangianHessian(y: readonly Estimate[]): VectorEstimate {
    const weights = toVector(y.map(({ value }) => value));
    const egrad = subtract(this.f.egrad, this.values.jacobianTranspose(weights));
    const relative = this.tolerance.relative * this.frame.conditioning;
    const error = this.g.reduce(
      (total, { hessianSize }, i) => total + times(y[i], within(hessianSize, relative)).error,
      relative * this.f.hessianSize,
    );
    return { value: this.frame.hessian(egrad, this.values.lagrangianHessian(weights)), error };
  }

  /** H = Hess L + Σ (y_i/g_i) grad g_i grad g_iᵀ, as a matrix. */
  barrierHessian(y: readonly Estimate[]): VectorEstimate {
    const n = this.frame.dimension;
    const { value, error: lagrangianError } = this.lagrangianHessian(y);
    let error = lagrangianError;
    this.g.forEach((g, i) => {
      const weight = over(y[i], g);
      const slopes = g.gradient.value;
      const steepness = magnitude(g.gradient);
      slopes.forEach((slope, row) => accumulate(value.subarray(row * n, (row + 1) * n), weight.value * slope, slopes));
      error += times(weight, times(steepness, steepness)).error;
    });
    return { value, error };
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
    return this.g.map((g, i) => {
      const inFrame = innerProduct(g.gradient, step);
      // A solver may take the slope from the Euclidean gradient, which also sees the part of d off the tangent space.
      const slope = { value: inFrame.value, error: inFrame.error + offTangent * norm(g.egrad) };
      const stepped = over(minus(this.reported(mu), times(this.reported(y[i]), slope)), g);
      return { value: stepped.value, error: stepped.error + this.reported(y[i]).error };
    });
  }
}
