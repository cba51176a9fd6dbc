// Every allowance and threshold of every oracle: first those of the laws, then the certificate's and the assumptions'.
import { EPSILON } from '../../src/linalg/vector.ts';

/** The relative error that a subject is allowed beyond rounding, unless it declares another. */
export const DEFAULT_ACCURACY = 1e-10;

/** That of a subject in single precision. */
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
/** Rounding errors per coordinate, for a computation of several matrix products and factorisations. */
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

/** The most that a solver may add to ared and pred, or use as a floor under a stopping threshold. */
export const noiseFloor = (scale: number, { epsilon }: Pick<Tolerance, 'epsilon'> = { epsilon: EPSILON }): number =>
  1e4 * epsilon * Math.max(1, scale);

/** A check that would let through this share of a gross fault's error has decided nothing. */
export const BLIND_SHARE = 0.1;

/** A quantity below this share of its terms is zero for all purposes, so that answering zero is no gross fault. */
export const NEGLIGIBLE = 1e-7;

/** Solvers test ‖d‖ = Δ each to its own tolerance: all agree within `on`, and none goes as far as `inside`. */
export const boundaryTest = ({ epsilon }: Tolerance) =>
  epsilon === EPSILON ? { on: 1e-13, inside: 1e-4 } : { on: -Infinity, inside: 1e-3 };

/**
 * The relative error that rounding may cause at this share of the way short of the cut locus. The way on is set by a
 * difference of that size, so a formula loses rounding / share: at worst half of the digits, if it switches to another
 * in time, and at best a sixteenth of it all the way in. Exactly on the cut locus there is no such difference to lose.
 */
export const nearCutLocus = ({ rounding }: Tolerance, share: number): number =>
  illConditioned(rounding, 1 / share) + (share > 0 ? Math.min(BLIND_SHARE / 4, rounding / (16 * share)) : 0);

/** A retraction may stray from x + v by this many times ‖v‖², in units of the manifold's own curvature. */
export const RETRACTION_BEND = 20;

/** A first-order retraction accelerates along a given direction by about this many times ‖v‖², in the same units. */
export const FIRST_ORDER_BEND = 0.05;

/** Truncated CG may stop as soon as its residual is `loosest`·‖c‖, and must by `nominal`·‖c‖. */
export const CG_STOP = { loosest: 0.9, nominal: 0.1 };

/** A remainder counts as seen above `visible` times its noise; fitted orders have the next two margins. A gross fault's term is at least `leastGross` of the terms' size. A step is half another to within `halved`. */
export const RATE = { visible: 2, belowOrder: 0.25, betweenSlopes: 0.5, leastGross: 0.01, halved: 1e-12 };

/**
 * Differences step by a share of the reach between these two.
 * A step is quartered, `refinements` times at most, while their error is above `coarse` of what is measured.
 */
export const DIFFERENCES = { shortestStep: 0.015, longestStep: 0.08, coarse: 1e-4, refinements: 2 };

/** Directions whose remainder, from a unit vector, is shorter than this are linearly dependent. */
export const DEPENDENT = 1e-7;

/** Beyond this relative distance from the manifold, a point has no meaningful tangent space. */
export const FAR_OFF_MANIFOLD = 1e-2;

/** How far an answer with this KKT residual may lie from a well-conditioned solution. */
export const solutionError = (residual: number, strictlyComplementary: boolean): number =>
  strictlyComplementary ? 1e3 * residual : 30 * Math.sqrt(residual);

/** The same for a solution of known first-order sensitivity, with room for curvature and for comparing projectors. */
export const storedSolutionError = (residual: number, sensitivity: number): number => 3 * sensitivity * residual;

/** An answer further than this from a known solution is another local solution, and is judged on its own. */
export const SAME_SOLUTION = 0.05;

/** The least tolerance at which convergence is demanded of a subject with this accuracy. */
export const reachableTolerance = (accuracy: Accuracy): number => Math.max(1e-6, 1e4 * errorOf(accuracy));

/** No solver has cause to stall within `records` iterations, while pred is `margin` times its noise. */
export const STALL = { records: 20, margin: 1e4 };

/**
 * The theory asks only that these constants exist, so each lies beyond those in use. An accepted step gains `leastShare`
 * of pred. A rejection multiplies Δ by at most `slowestShrink`, and no step by less than `steepestShrink`. A step with
 * ared/pred within `goodRatio` of 1 does not lower a Δ that is under `safeShare` of the model's own scale. A multiplier
 * stays within `multiplierRoom` times μ/g. An inner loop ends within linear·μ or root·μ^power of a KKT point, and
 * by `solved`·μ from the central path. A slow run has at most `fewLoops` inner loops in which μ fails to halve.
 * An eigen step gains `curvatureShare` of ½Δ²|λmin|. A shortened step changes a slack by `visibleChange` of itself, or
 * uses up `usedSlope` of the merit's slope, which is Wolfe's condition with the usual 0.9.
 */
export const ANY_RULE = {
  leastShare: 1e-8,
  slowestShrink: 0.99,
  steepestShrink: 1e-4,
  goodRatio: 0.04,
  safeShare: 0.1,
  multiplierRoom: 1e4,
  forcing: { linear: 200, root: 10, power: 1 / 3 },
  solved: 1e-5,
  fewLoops: 10,
  curvatureShare: 0.01,
  visibleChange: 1e-3,
  usedSlope: 0.1,
};

/** A variant with more than this share of inconclusive cases, to the nearest case, does not pass. */
export const INCONCLUSIVE_SHARE = 0.25;

// Large problems. docs/certificates.md explains these.

/**
 * Up to so many `coordinates` and `constraints`, tangent spaces have bases and Hessians are matrices. That covers every
 * generated case. A certificate loses nothing by products, and turns to them at `certified`, where they become faster.
 * Beyond, up to `rows` constraints have their gradients written out. Where products alone converge too slowly, a basis
 * of at most `entries` numbers is built after all, if that takes at most `work` multiplications.
 */
export const DENSE = { coordinates: 210, certified: 100, constraints: 2000, rows: 32, entries: 2e7, work: 8e9 };

/** A length that is not worked out is the root mean square of so many random probes. */
export const PROBING = { rows: 32, form: 6 };

/**
 * Lanczos may miss a curvature with this `risk`. It takes at most `most` products, settles for a lesser claim after
 * `patience`, and spends up to `refining` more to bring a value within `digits` of its limit. An audit has `perRecord`.
 */
export const LANCZOS = { risk: 1e-6, most: 20_000, patience: 2000, refining: 60, digits: 1e-6, perRecord: 1000 };

/**
 * A projection or a fit is solved to `rounding` of its terms, or until `fit` of the residual is left to gain. Gradients
 * that take more than `quick` products to show independent, or a fit more than `quickFit`, are better factorised,
 * with a `shift` on the diagonal, if they have at most `sparse` entries for each row and column; or else written out.
 */
export const ITERATIVE = { rounding: 16 * EPSILON, fit: 1e-9, quick: 40, quickFit: 400, shift: 1e-9, sparse: 20 };

// Findings. They grade and explain a failure, and decide no verdict. docs/verdicts.md explains them.

/**
 * A relative error is a loss of digits up to `most`, or the root of the accuracy. But one that is over `share` of the
 * quantity itself is so only up to `half`·√ε, which is what a root of rounding costs. A remainder has levelled
 * off once halving the step keeps `level` of it.
 */
export const LOST_DIGITS = { most: 1e-5, share: 1e-3, half: 3.4, level: 0.7 };

/** A hint's factor differs from ±1 by `leastFactor`, and its tests hold to `agreement`, over steps of these lengths. */
export const HINT = { leastFactor: 1e-4, agreement: 1e-6, shortStep: 1e-5, geodesic: 0.1 };

// Certificates. docs/certificates.md explains them.

/** On the KKT residual, unless the user names another. */
export const DEFAULT_TOLERANCE = 1e-6;

/** A point that shows `least` digits or more is taken to be rounded, to no fewer than `assumed`; `full` lose nothing. */
export const DIGITS = { least: 5, assumed: 6, full: 15 };

/** A quantity counts as zero up to this many times its uncertainty. */
export const MARGIN = 10;

/** Rounding is taken to be up to this many times the largest change that shaking the evaluation made. */
export const NOISE_MARGIN = 2;

export const WITNESS = {
  /** An equation holds to so many ε of its terms, plus `noises` times its measured rounding. */
  ulps: 100,
  noises: 4,
  /** A coordinate below this counts as 0, because its square would underflow in a product. */
  least: 1e-100,
  /** One below this may be what an iteration left of 0. */
  tiny: 1e-8,
  /** Rounding may not hide a slope that is above these shares of the steepest, and of its own change over a unit. */
  plain: { slope: 1e-12, change: 1e-3 },
};

export const NEAR = {
  /** A coordinate may be off by root·√tolerance of its size. */
  root: 3,
  /** The share of its unit that stands in for the size of a coordinate near 0. */
  small: 0.03,
  /** An error costs nothing within `digits` of the size, plus `printed` times its printed rounding up to `mostPrinted`. */
  digits: 1e-7,
  printed: 10,
  mostPrinted: 1e-3,
  /** A slack or a multiplier is 0 within this many times its rounding. */
  slack: 10,
  /** A witness that is known to so many ε is as sharp as any. */
  blurs: 1e4,
};

/**
 * Lengths are refined in at most `passes`, until none changes by the factor `settled`. None is over `spread` times its
 * coordinate, or `longest` for one that may be 0. Lengths within a factor of `alike` are taken as one, which leaves the
 * user's angles as they are.
 */
export const UNITS = { passes: 12, settled: 3, spread: 1e12, longest: 1e140, alike: 30 };

/** These steer the search for a witness, and cannot make a wrong one pass. Lengths are in the problem's own units. */
export const NEWTON = {
  steps: { matrices: 150, products: 60 },
  /** How often constraints may be added to one step. */
  rounds: 100,
  /** How far off a constraint may be guessed to be active. */
  reach: 0.01,
  /** It ends at so many times the distance that is near. */
  furthest: { matrices: 30, products: 3 },
  /** A linear system is solved to this share of its rounding. */
  aim: 0.25,
  short: 1e-7,
  far: 1e6,
  /** A step is known to this share of itself. */
  junk: 1e-9,
  /** Every `slow` steps, coordinates that have shrunk by a `vanishing` factor are tried at 0. */
  slow: 8,
  vanishing: [0.1, 1e-6],
};

/**
 * A step towards a lower point is quartered in at most so many `cuts`, and bent back in so many `corrections`. One that
 * gains little is followed by up to `chained` more.
 */
export const TRIAL_STEPS = { cuts: 30, corrections: 30, chained: 5 };

/** Shares of the largest curvature. */
export const FLAT_CURVATURE = {
  /** From products a curvature counts as 0 within this `share`, and `most` in the user's units. */
  products: { share: 5e-10, most: 1e-8 },
  /** The most rounding that a yes overlooks. A long search settles for as much, if it is that small to the user too. */
  lenient: 1e-5,
  /** Below −clear, no better witness could change a sign. */
  clear: 1e-3,
};

/** Gradients are dependent below this angle. */
export const DEPENDENT_ANGLE = 1e-6;

/** A column whose part outside the span of others is below this share adds nothing to a least-squares fit. */
export const REDUNDANT = 1e-10;

/** How far a unit vector may lie outside the critical cone. */
export const OUTSIDE_CONE = 1e-9;

/** The copositivity test visits at most this many faces, and fewer where dimension³ times faces would exceed `work`. From products, it takes on this many `walls`. */
export const CONE_BUDGET = { faces: 2 ** 14, work: 2e8, walls: 32 };

/** A change of basis may change a value by this share of its terms. */
export const BASIS_NOISE = 1e-10;

// Assumptions. Each speaks of a limit, and a run is finite, so these say how much of a trend counts as evidence. Unless
// one is derived it is a free choice: a stricter value misses more violations, and a laxer one suspects more healthy
// runs. `npm run measure:assumptions` counts both, and `npm run calibrate -- assumptions` does for a user's problem.

/**
 * In a user's problem, a value or a gradient's entry is zero within this many times the change that shaking makes.
 * A few shakes only sample the rounding, and the point itself comes from a search that stops at its own rounding.
 */
export const ZERO_MARGIN = { value: 100, gradient: 1000 };

/** Beyond this conditioning of the manifold no derivative is read: 1e6·ε is about the default accuracy. */
export const WORST_CONDITIONING = 1e6;

/**
 * Near a singular point, an order below `flat` is that of a logarithm or a pole, and one is short of a whole order by
 * `short`. Two fits of it must agree to `drift`, which is less, so that a smooth function cannot drift that far.
 */
export const SINGULAR_ORDER = { flat: 0.03, short: 0.05, drift: 0.04 };

/** A history keeps at most this many records of each kind, evenly spaced. It trades detail for time and memory. */
export const KEPT_RECORDS = 128;

/**
 * Beside so many `iterates` of a run, steps are probed along so many `axes`, within this share of the `reach`. There are
 * so many `lengths` because a constraint may oscillate, or `halvings`, down to 1e-9. More of each only cost time.
 */
export const PROBES = { iterates: 16, axes: 4, reach: 1 / 4, lengths: 8, halvings: 30 };

/** Short steps halve `count` times from this share of the reach. The last is 2e-5, whose cube is near rounding. */
export const SHORT_STEPS = { longest: 2 ** -5, count: 12 };

/** The fewest values that make a trend: outer iterates (two fits of three), and inner iterations of an unfinished run. */
export const SHORTEST = { outer: 6, inner: 30 };

/**
 * A rise is still going on if its last quarter keeps `pace` of the earlier ones, and its last eighth `tail` of that
 * quarter. The pace of log k, which has no bound, is log(4/3)/log 2 = 0.42, and that of −1/k, which has one, is 1/6.
 */
export const UNABATED = { pace: 0.3, tail: 0.1 };

/**
 * A quantity looks unbounded once it has gained `steady` times its size without abating, or `explosive` times in any
 * way, which leaves four digits of the first value. Along the outer iterates of a converged run, `unsettled` is enough.
 */
export const GROWTH = { unsettled: 1, steady: 10, explosive: 1e12 };

/** A quantity has levelled off once its last quarter adds less than this share of its size. */
export const LEVELLED_OFF = 1e-4;

/** A step has lost a guaranteed decrease below this share of it. Lemmas B.2 and B.4 give ½, and any fixed share will do. */
export const LOST_SHARE = 1e-3;

/** Curvature counts as negative beyond this many times ‖grad L‖: near a flat valley the two are proportional. */
export const CLEAR_CURVATURE = 100;

/** A run has settled once its steps are below this share of the reach. */
export const SETTLED_STEP = 1e-4;

/** y∘g is off centre when it misses μ by this share: a hundred times what the paper's stopping test allows. */
export const OFF_CENTRE = 0.1;

/**
 * As y·g = μ, their powers of μ sum to 1: they are 0 and 1 under strict complementarity, and ½ each at a plain
 * degenerate point. Between `least` and `most` both vanish. The power may drift by `drift`.
 */
export const DEGENERATE_POWER = { least: 0.2, most: 0.8, drift: 0.05 };

/** Active sets are read only from outer iterates with a μ below this, where a degenerate g is about √μ = 0.01. */
export const SMALL_MU = 1e-4;
