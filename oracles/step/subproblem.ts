import { transposeTimes } from '../../src/linalg/matrix.ts';
import {
  concatenate,
  dot,
  maxAbs,
  norm,
  scale,
  sum,
  toVector,
  type Numbers,
  type Vector,
} from '../../src/linalg/vector.ts';
import { once } from '../../src/once.ts';
import { symmetricEigen } from '../../src/oracle-linalg/decompositions.ts';
import { Lanczos } from '../../src/oracle-linalg/lanczos.ts';
import { Form } from '../local/form.ts';
import type { VectorEstimate } from '../measure/estimate.ts';
import { LANCZOS, toleranceFor, type Accuracy, type Tolerance } from '../measure/tolerance.ts';

/** A decrease of the model that some step of this length achieves. */
export interface Achievable {
  readonly decrease: number;
  readonly length: number;
}

export type SubproblemData = { readonly H: readonly Numbers[]; readonly c: Numbers; readonly radius: number };

/** Halvings of a logarithm that narrow the whole range of doubles to one number. */
const BISECTIONS = 64;

/** Minimise m(d) = c·d + ½ d·Hd over ‖d‖ ≤ radius, in orthonormal coordinates. */
export class Subproblem {
  readonly H: Form;
  readonly c: VectorEstimate;
  readonly radius: number;
  /** The relative error allowed in a step. */
  readonly relative: number;
  /** The part of it that is rounding. */
  readonly rounding: number;

  constructor(H: Form, c: VectorEstimate, radius: number, { relative, rounding }: Omit<Tolerance, 'epsilon'>) {
    [this.H, this.c, this.radius] = [H, c, radius];
    [this.relative, this.rounding] = [relative, rounding];
  }

  /** The subproblem that a subject of this accuracy was sent, in variables that magnify its errors by `growth`. */
  static sent({ H, c, radius }: SubproblemData, accuracy: Accuracy, growth = 1): Subproblem {
    const [{ relative, rounding }, matrix] = [toleranceFor(accuracy, c.length), concatenate(H)];
    const tolerance = { relative: growth * relative, rounding: growth * rounding };
    const form = new Form(c.length, matrix, tolerance.relative * norm(matrix));
    return new Subproblem(form, { value: toVector(c), error: tolerance.relative * norm(c) }, radius, tolerance);
  }

  /** Eigenvalues, ascending, and c along each eigenvector. */
  readonly spectrum = once(() => {
    const n = this.c.value.length;
    const { values, vectors } = symmetricEigen(this.H.value, n);
    return { values, vectors, slopes: transposeTimes(vectors, this.c.value, n), operatorNorm: maxAbs(values) };
  });

  /** λmin and ‖H‖. From products they are estimates: the first is too high, and the second too low. */
  readonly extremes = once(() => {
    const { matrix, order, apply } = this.H;
    if (matrix) return { least: this.spectrum().values[0], operatorNorm: this.spectrum().operatorNorm };
    const lanczos = new Lanczos({ size: order, apply });
    lanczos.advance(LANCZOS.refining);
    return { least: lanczos.upperBound(), operatorNorm: lanczos.norm };
  });

  apply(v: Numbers): Vector {
    return this.H.apply(toVector(v));
  }

  /** pred = −m(d) */
  decrease(d: Numbers): number {
    return -(dot(this.c.value, d) + dot(this.apply(d), d) / 2);
  }

  /** The error allowed in comparing the model's values at two steps no longer than this. */
  decreaseError(length: number): number {
    return 2 * length * (this.c.error + this.H.error * length);
  }

  /** √(vᵀ(H + νI)⁻¹v) at the optimal ν: how far a push by v moves the optimum, in the model's own norm. */
  compliance(v: Numbers): number {
    const { values, vectors } = this.spectrum();
    const { margin } = this.optimum();
    return norm(
      transposeTimes(vectors, v, v.length).map((part, k) => part / Math.sqrt(values[k] - values[0] + margin)),
    );
  }

  /** The best that −c offers. */
  cauchy(): Achievable {
    const slope = norm(this.c.value);
    if (slope === 0) return { decrease: 0, length: 0 };
    const unit = scale(1 / slope, this.c.value);
    const curvature = dot(this.apply(unit), unit);
    const length = slope < curvature * this.radius ? slope / curvature : this.radius;
    return { decrease: length * (slope - (curvature * length) / 2), length };
  }

  /**
   * The global optimum, by duality: it is the least over ν ≥ max(0, −λ₁) of ½ cᵀ(H + νI)⁻¹c + ½νΔ².
   * `margin` is λ₁ + ν there, which is zero in the hard case. `against` is minus the step along each eigenvector, less
   * what the hard case adds along the first.
   */
  readonly optimum = once(() => {
    const { values, slopes } = this.spectrum();
    const floor = Math.max(0, -values[0]);
    const stepAt = (shift: number): Vector =>
      slopes.map((slope, k) => (slope === 0 ? 0 : slope / (values[k] + floor + shift)));
    let shift = 0;
    if (!(norm(stepAt(0)) <= this.radius)) {
      let low = Number.MIN_VALUE;
      shift = norm(slopes) / this.radius;
      for (let k = 0; k < BISECTIONS; k++) {
        const middle = Math.sqrt(low) * Math.sqrt(shift);
        if (norm(stepAt(middle)) > this.radius) low = middle;
        else shift = middle;
      }
    }
    const multiplier = floor + shift;
    const step = stepAt(shift);
    const decrease = (sum(step.map((value, k) => value * slopes[k])) + multiplier * this.radius ** 2) / 2;
    const length = multiplier > 0 ? this.radius : norm(step);
    return { decrease, length, multiplier, margin: values[0] + floor + shift, against: step };
  });
}
