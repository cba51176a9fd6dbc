// The laws' allowances and thresholds. A free choice among them trades false alarms, which `npm run calibrate -- soundness`
// counts, against missed faults, which `npm run calibrate -- power` counts.
import { EPSILON } from '../../src/linalg/vector.ts';

/** The relative error that a subject is allowed beyond rounding, unless it declares another. Free. */
export const DEFAULT_ACCURACY = 1e-10;

/** That of a subject in single precision: about eight times its ε. */
export const SINGLE_ACCURACY = 1e-6;
export const SINGLE_EPSILON = 2 ** -23;

/** The relative error that a subject may make beyond rounding: in double precision just that number. */
export type Accuracy = number | { readonly single: number };

export const errorOf = (accuracy: Accuracy): number => (typeof accuracy === 'number' ? accuracy : accuracy.single);
export const isSingle = (accuracy: Accuracy): boolean => typeof accuracy !== 'number';
/** Another error, in the same precision. */
export const withError = (accuracy: Accuracy, error: number): Accuracy =>
  isSingle(accuracy) ? { single: error } : error;

/** The root of the least normal number. Below it, a power or a product may underflow. */
export const nearUnderflow = (accuracy: Accuracy): number => 2 ** (isSingle(accuracy) ? -63 : -511);

/** An answer within its accuracy can move a product or a difference of two answers by a few times as much. */
const ACCURACY_SLACK = 4;
/** Rounding errors per coordinate, for several products and factorisations. LAPACK's tests pass ratios up to about 30. */
const ROUNDINGS = 32;
/** Single precision has no digits to spare for the worst case, so there errors are taken to add up as a random walk. */
const SINGLE_ROUNDINGS = 8;

export interface Tolerance {
  readonly epsilon: number;
  /** The relative error that rounding alone explains. */
  readonly rounding: number;
  /** Rounding plus the subject's accuracy. Times the scale of a quantity, this is the error allowed in it. */
  readonly relative: number;
}

/** For a case of `size` coordinates, whose data magnify rounding by `conditioning`. */
export function toleranceFor(accuracy: Accuracy, size: number, conditioning = 1): Tolerance {
  const [epsilon, roundings] = isSingle(accuracy)
    ? [SINGLE_EPSILON, SINGLE_ROUNDINGS * Math.sqrt(size + 1)]
    : [EPSILON, ROUNDINGS * (size + 1)];
  const rounding = roundings * epsilon * conditioning;
  return { epsilon, rounding, relative: ACCURACY_SLACK * errorOf(accuracy) + rounding };
}

/**
 * The relative error allowed in a quantity whose sensitivity is `conditioning`. Where that is infinite
 * (a hard case, the cut locus) the dependence is as a square root, so half the digits remain.
 */
export const illConditioned = (relative: number, conditioning: number): number =>
  Math.min(relative * conditioning, Math.sqrt(relative));

/** The most that a solver may add to ared and pred, or put under a stopping threshold: ten times Manopt's default. */
export const noiseFloor = (scale: number, { epsilon }: Pick<Tolerance, 'epsilon'> = { epsilon: EPSILON }): number =>
  1e4 * epsilon * Math.max(1, scale);

/** A check that would let through this share of a gross fault's error has decided nothing. Free. */
export const BLIND_SHARE = 0.1;

/** Below this share of its terms, which is what single precision keeps, answering zero is no gross fault. */
export const NEGLIGIBLE = 1e-7;

/** Solvers test ‖d‖ = Δ each to its own tolerance, which may lie anywhere between `on` and `inside`. Both are free. */
export const boundaryTest = ({ epsilon }: Tolerance) =>
  epsilon === EPSILON ? { on: 1e-13, inside: 1e-4 } : { on: -Infinity, inside: 1e-3 };

/**
 * The relative error that rounding may cause at this share of the way short of the cut locus. The way on is set by a
 * difference of that size, so a formula loses rounding / share: at worst half of the digits, if it switches to another
 * in time, and at best a sixteenth of it all the way in. Exactly on the cut locus there is no such difference to lose.
 */
export const nearCutLocus = ({ rounding }: Tolerance, share: number): number =>
  illConditioned(rounding, 1 / share) + (share > 0 ? Math.min(BLIND_SHARE / 4, rounding / (16 * share)) : 0);

/** A retraction may stray from x + v by this many times ‖v‖², in units of curvature. A geodesic does by ½. */
export const RETRACTION_BEND = 20;

/** The least drift from the geodesic that counts as a gross fault, in the same units: a tenth of that ½. */
export const FIRST_ORDER_BEND = 0.05;

export const RATE = {
  /** A remainder is seen above so many times its noise, where it is sure of its sign and of half its size. */
  visible: 2,
  /** A fit may be this far below the claimed order, and its two slopes this far apart. A fault loses a whole order. */
  belowOrder: 0.25,
  betweenSlopes: 0.5,
  /** A gross fault's term is at least this share of the terms' size: the 1% errors that calibration plants. */
  leastGross: 0.01,
  /** A step is half another to within this, which allows for its printing to 15 digits and for rounding. */
  halved: 1e-12,
};

/**
 * Differences step by a share of the reach between these two. A step is quartered, `refinements` times at most, while
 * their error is above `coarse` of what is measured. All four are free, and trade undecided cases for requests.
 */
export const DIFFERENCES = { shortestStep: 0.015, longestStep: 0.08, coarse: 1e-4, refinements: 2 };

/** Directions whose remainder, from a unit vector, is shorter than this are dependent: a few times √ε. */
export const DEPENDENT = 1e-7;

/** Gradients are dependent below this angle. Its square, which a Gram matrix holds, is still 4,500ε. */
export const DEPENDENT_ANGLE = 1e-6;

/** Beyond this relative distance from the manifold, a point has no meaningful tangent space. Free. */
export const FAR_OFF_MANIFOLD = 1e-2;

/** How far an answer may lie from a solution of condition up to 1e3. On a degenerate constraint y = g = √residual. */
export const solutionError = (residual: number, strictlyComplementary: boolean): number =>
  strictlyComplementary ? 1e3 * residual : 30 * Math.sqrt(residual);

/** The same for a solution of known first-order sensitivity, with room for curvature and for comparing projectors. */
export const storedSolutionError = (residual: number, sensitivity: number): number => 3 * sensitivity * residual;

/** An answer further than this from a known solution is another local solution, and is judged on its own. Free. */
export const SAME_SOLUTION = 0.05;

/** The least tolerance at which convergence is demanded of a subject: four digits above its accuracy. Free. */
export const reachableTolerance = (accuracy: Accuracy): number => Math.max(1e-6, 1e4 * errorOf(accuracy));

/** The theory asks only that these exist. Each is free, and lies beyond the rules in scripts/calibration/correct/. */
export const ANY_RULE = {
  /** An accepted step gains this share of pred. Ipopt's Armijo constant is the same. */
  leastShare: 1e-8,
  /** A rejection multiplies Δ by at most the first, and no step by less than the second. */
  slowestShrink: 0.99,
  steepestShrink: 1e-4,
  /** A step with ared/pred within `goodRatio` of 1 lowers no Δ that is under `safeShare` of the model's own scale. */
  goodRatio: 0.04,
  safeShare: 0.1,
  /** A multiplier stays within this many times μ/g. */
  multiplierRoom: 1e4,
  /** An inner loop ends within linear·μ or root·μ^power of a KKT point, and by `solved`·μ from the central path. */
  forcing: { linear: 200, root: 10, power: 1 / 3 },
  solved: 1e-5,
  /** A slow run has at most so many inner loops in which μ fails to halve. */
  fewLoops: 10,
  /** An eigen step gains this share of ½Δ²|λmin|. */
  curvatureShare: 0.01,
  /** A shortened step changes a slack by the first, or uses up the second of its slope: Wolfe's test with 0.9. */
  visibleChange: 1e-3,
  usedSlope: 0.1,
};

/** A variant with more than this share of inconclusive cases, to the nearest case, does not pass. Free. */
export const INCONCLUSIVE_SHARE = 0.25;

// Large problems. Unless it is derived, each trades time and memory for verdicts.

/**
 * Up to so many `coordinates` and `constraints`, tangent spaces have bases and Hessians are matrices. That covers every
 * generated case. A certificate loses nothing by products, and turns to them at `certified`, where they become faster.
 * Beyond, up to `rows` constraints have their gradients written out. Where products alone converge too slowly, a basis
 * of at most `entries` numbers is built after all, if that takes at most `work` multiplications.
 */
export const DENSE = { coordinates: 210, certified: 100, constraints: 2000, rows: 32, entries: 2e7, work: 8e9 };

/**
 * Lanczos may miss a curvature with this `risk`. It takes at most `most` products, and up to `refining` more to bring a
 * value within `digits` of its limit. An audit has `perRecord`, and each of a critical cone's solves `perCompletion`.
 */
export const LANCZOS = { risk: 1e-6, most: 20_000, refining: 60, digits: 1e-6, perRecord: 1000, perCompletion: 2000 };

/**
 * A projection or a fit is solved to `rounding` of its terms, and any other system to `fit` of its right side. A solve
 * that takes more than `quick` products is better preconditioned, and a fit beyond `quickFit` better written out.
 */
export const ITERATIVE = { rounding: 16 * EPSILON, fit: 1e-9, quick: 40, quickFit: 400 };

// Findings. They grade and explain a failure, and decide no verdict, so all are free. See docs/verdicts.md.

/**
 * A relative error is a loss of digits up to `most`, or the root of the accuracy. But one that is over `share` of the
 * quantity itself is so only up to `half`·√ε, which is what a root of rounding costs. A remainder has levelled
 * off once halving the step keeps `level` of it.
 */
export const LOST_DIGITS = { most: 1e-5, share: 1e-3, half: 3.4, level: 0.7 };

/** A hint's factor differs from ±1 by `leastFactor`, and its tests hold to `agreement`. */
export const HINT = { leastFactor: 1e-4, agreement: 1e-6 };
