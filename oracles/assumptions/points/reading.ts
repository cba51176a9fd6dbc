// A problem's functions at one point, each with its rounding error measured entry by entry. A bound on a whole
// gradient would let a coordinate in large units hide one in small units. Function 0 is f, and i + 1 is g_i.
import { constraintsHessian } from '../../../src/functions/constraints-hessian.ts';
import { deviation, largestOf, shakenEvaluations } from '../../../src/functions/shake.ts';
import { valuesIn } from '../../../src/functions/values.ts';
import {
  add,
  concatenate,
  entrywise,
  EPSILON,
  mapVector,
  maxAbs,
  norm,
  scale,
  toVector,
  unitVector,
  zeros,
  type Numbers,
  type Vector,
} from '../../../src/linalg/vector.ts';
import { once } from '../../../src/once.ts';
import { arbitraryVector } from '../../../src/oracle-linalg/arbitrary.ts';
import type { Facts } from '../../../src/registry/facts.ts';
import type { Evaluation, Problem } from '../../../src/riptrm/problem.ts';
import { Frame } from '../../geometry/frame.ts';
import { Geometry } from '../../geometry/geometry.ts';
import { DEFAULT_ACCURACY } from '../../measure/tolerance.ts';
import { WORST_CONDITIONING, ZERO_MARGIN } from '../thresholds.ts';

export interface Measured {
  readonly value: Vector;
  readonly error: Vector;
}

export const gradientIn = (values: Evaluation, j: number): Vector =>
  j === 0 ? values.objectiveGradient() : values.jacobianTranspose(unitVector(values.constraints.length, j - 1));

/** v ↦ ∇²(Σ w_j F_j)·v */
export function hessianIn(values: Evaluation, w: Vector): (v: Vector) => Vector {
  if (w[0] === 0) return constraintsHessian(values, scale(-1, w.subarray(1)));
  const whole = values.lagrangianHessian(scale(-1 / w[0], w.subarray(1)));
  return (v) => scale(w[0], whole(v));
}

export const functionName = (problem: Problem, j: number): string =>
  j === 0 ? 'f' : (problem.describeConstraint?.(j - 1) ?? `g[${j - 1}]`);

/** Whether the coordinates are bound by curved equations, so that each is known only as well as the largest. */
export const isEmbedded = ({ turn, tangency }: Facts): boolean => Boolean(turn && tangency);

/** For each coordinate, the length of its factor's part of `a` if that is embedded, and otherwise 0. */
export const embeddedSizes = ({ factors }: Geometry, a: Numbers): Vector =>
  concatenate(factors.map(({ facts, of, size }) => zeros(size).fill(isEmbedded(facts) ? norm(of(a)) : 0)));

const embeddedConditioning = ({ factors }: Geometry, x: Numbers): number =>
  Math.max(...factors.map(({ facts, of }) => (isEmbedded(facts) ? (facts.conditioning?.(of(x)) ?? 1) : 1)));

export class Reading {
  readonly x: Vector;
  readonly geometry: Geometry;
  readonly values: Measured;
  /** Undefined where the manifold is too ill conditioned for derivatives. */
  readonly frame: () => Frame | undefined;
  private readonly evaluations: Evaluation[];

  constructor(problem: Problem, x: Numbers) {
    this.x = toVector(x);
    this.geometry = new Geometry(problem.manifold);
    const blur = scale(2 * EPSILON, embeddedSizes(this.geometry, x));
    const blurred = (maxAbs(blur) > 0 ? [0, 1, 2] : []).map((seed) =>
      problem.evaluate(add(x, entrywise(blur, arbitraryVector(x.length, seed)))),
    );
    this.evaluations = [problem.evaluate(this.x), ...shakenEvaluations(problem, this.x), ...blurred];
    this.values = this.measure(valuesIn, ZERO_MARGIN.value);
    this.frame = once(() =>
      embeddedConditioning(this.geometry, x) <= WORST_CONDITIONING ? new Frame(this.geometry, x) : undefined,
    );
  }

  measure(read: (values: Evaluation) => Vector, margin: number): Measured {
    const [value, ...others] = this.evaluations.map(read);
    const largest = largestOf(
      others.map((other) => deviation(other, value)),
      margin,
    );
    const error = mapVector(value, (entry, k) =>
      Number.isFinite(entry) ? largest[k] + margin * EPSILON * Math.abs(entry) : 0,
    );
    return { value, error };
  }

  /** On the manifold, and within the constraints as anyone will find who evaluates them at this point. */
  get isInside(): boolean {
    return this.geometry.defect(this.x) <= DEFAULT_ACCURACY && this.values.value.every((g, j) => j === 0 || g >= 0);
  }

  /** Whether no constraint is negative beyond its rounding. */
  get mayBeFeasible(): boolean {
    return !this.values.value.some((g, j) => j > 0 && g < -this.values.error[j]);
  }

  /** The Riemannian gradient in the frame. On an embedded factor, rounding also tilts the frame. */
  gradient(j: number, frame: Frame): Measured {
    const { value, error } = this.measure((values) => gradientIn(values, j), ZERO_MARGIN.gradient);
    const tilt = ZERO_MARGIN.value * EPSILON * embeddedConditioning(this.geometry, this.x);
    const ambient = add(error, scale(tilt, embeddedSizes(this.geometry, value)));
    const along = (e: Vector): number => e.reduce((total, entry, k) => total + Math.abs(entry) * ambient[k], 0);
    return { value: frame.gradient(value), error: toVector(frame.basis.map(along)) };
  }
}
