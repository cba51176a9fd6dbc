import { norm, scale, unitVector, zeros, type Numbers, type Vector } from '../../src/linalg/vector.ts';
import { arbitraryVector } from '../../src/oracle-linalg/arbitrary.ts';
import type { Evaluation, TermSizes } from '../../src/riptrm/problem.ts';
import type { Frame } from '../geometry/frame.ts';
import type { Estimate, VectorEstimate } from '../measure/estimate.ts';
import { probedRowLengths } from '../measure/form.ts';
import type { Tolerance } from '../measure/tolerance.ts';

/** What the functions of a problem share at one point. */
interface Setting {
  readonly values: Evaluation;
  readonly frame: Frame;
  readonly tolerance: Tolerance;
  /** How far x may be from where it seems. */
  readonly shift: number;
  /** How far that tilts the tangent space, which turns a gradient. */
  readonly tilt: number;
}

/** A function's Euclidean gradient; or only the lengths of that and of the Riemannian one. */
type Known = Vector | readonly [steepness: number, slope: number];

const NO_TERMS = { value: 0, gradient: 0, hessian: 0 };

const egradOf = (values: Evaluation, index: number): Vector =>
  index < 0 ? values.objectiveGradient() : values.jacobianTranspose(unitVector(values.constraints.length, index));

/**
 * f or one g_i at a point, with first-order bounds on how far a correct subject's value and gradient may lie from ours.
 * Each has three parts: the subject's own relative error; rounding, which in a sum is proportional to the sizes of its
 * terms (Higham, Accuracy and Stability of Numerical Algorithms, chapter 4); and the next derivative times the
 * uncertainty of x.
 */
export class LocalFunction implements Estimate {
  readonly value: number;
  readonly error: number;
  /** ‖egrad‖ */
  readonly steepness: number;
  /** The length of the Riemannian gradient. */
  readonly slope: Estimate;
  /** A bound on the terms of its Riemannian Hessian. */
  readonly hessianSize: number;
  private readonly setting: Setting;
  private readonly index: number;
  private euclidean: Vector | undefined;
  private riemannian: Vector | undefined;

  /** @param index Of the constraint, or −1 for the objective. */
  constructor(setting: Setting, index: number, known: Known, terms: TermSizes) {
    const { values, frame, tolerance, shift, tilt } = setting;
    const { relative, rounding } = tolerance;
    const { stretch, reach } = frame;
    this.setting = setting;
    this.index = index;
    if (known instanceof Float64Array) [this.euclidean, this.riemannian] = [known, frame.gradient(known)];
    this.value = index < 0 ? values.objective : values.constraints[index];
    this.steepness = this.euclidean ? norm(this.euclidean) : known[0];
    this.error = relative * Math.abs(this.value) + rounding * terms.value + shift * this.steepness;
    const egradError = (relative + tilt) * this.steepness + rounding * terms.gradient + shift * terms.hessian;
    // Coordinate k is egrad·eₖ, and no eₖ is longer than `stretch`.
    this.slope = { value: this.riemannian ? norm(this.riemannian) : known[1], error: stretch * egradError };
    // ⟨Hess[e], e⟩ = ehess[e]·e + egrad·turn(e, e), and a unit geodesic accelerates by about stretch / reach.
    this.hessianSize = stretch * (stretch * terms.hessian + terms.gradient / reach);
  }

  /** Among many constraints this is worked out at each call, and not kept. */
  get egrad(): Vector {
    return this.euclidean ?? egradOf(this.setting.values, this.index);
  }

  /** In the frame's coordinates. The same holds. */
  get gradient(): VectorEstimate {
    return { value: this.riemannian ?? this.setting.frame.gradient(this.egrad), error: this.slope.error };
  }
}

/** A multiplier so large that the objective's Hessian is lost beside its constraint's, whatever their units. */
const OUTWEIGHING = 2 ** 300;

/**
 * For functions that do not report their term sizes: a Hessian product along an arbitrary direction stands in. Where the
 * gradients are not written out, all the constraints share one.
 */
function guessTermSizes(values: Evaluation, steepness: Numbers, x: Vector, hasRows: boolean): TermSizes[] {
  const [count, v, size] = [values.constraints.length, arbitraryVector(x.length, 0), norm(x)];
  const ofConstraints = (y: Vector): number => norm(values.lagrangianHessian(scale(OUTWEIGHING, y))(v)) / OUTWEIGHING;
  const shared = hasRows ? undefined : ofConstraints(arbitraryVector(count, 0));
  return Array.from(steepness, (slope, j) => {
    const bend =
      j === 0 ? norm(values.lagrangianHessian(zeros(count))(v)) : (shared ?? ofConstraints(unitVector(count, j - 1)));
    const gradient = slope + 2 * bend * size;
    return { hessian: 2 * bend, gradient, value: gradient * size };
  });
}

/** The lengths of the constraints' gradients, from a few products with the Jacobian. */
function probedLengths({ values, frame }: Setting): Known[] {
  const steepness = probedRowLengths((v) => values.jacobian(v), frame.x.length);
  const isFlat = frame.geometry.factors.every(({ facts }) => !facts.tangency && !facts.metric);
  const slopes = isFlat ? steepness : probedRowLengths((c) => values.jacobian(frame.expand(c)), frame.dimension);
  return Array.from(steepness, (length, i) => [length, slopes[i]]);
}

/**
 * f, and then each g_i.
 *
 * @param blur The relative uncertainty of x.
 * @param hasRows Whether to write out each constraint's gradient.
 * @param isBounded Whether the errors take in the sizes of the terms.
 */
export function localFunctions(
  values: Evaluation,
  frame: Frame,
  tolerance: Tolerance,
  blur: number,
  { hasRows, isBounded }: Readonly<Record<'hasRows' | 'isBounded', boolean>>,
): LocalFunction[] {
  const tilt = blur * frame.conditioning * frame.geometry.imbalance(frame.x);
  const setting = { values, frame, tolerance, shift: blur * norm(frame.x), tilt };
  const known = [
    values.objectiveGradient(),
    ...(hasRows ? Array.from(values.constraints, (_, i) => egradOf(values, i)) : probedLengths(setting)),
  ];
  const steepness = (): number[] => known.map((each) => (each instanceof Float64Array ? norm(each) : each[0]));
  const terms = isBounded ? (values.termSizes?.() ?? guessTermSizes(values, steepness(), frame.x, hasRows)) : [];
  return known.map((each, j) => new LocalFunction(setting, j - 1, each, terms[j] ?? NO_TERMS));
}
