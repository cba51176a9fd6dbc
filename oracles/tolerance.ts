// Every allowance of every oracle comes from this file.
import { EPSILON } from '../src/linalg/vector.ts';

/** The relative error that a subject is allowed beyond rounding, unless it declares another. */
export const DEFAULT_ACCURACY = 1e-10;

/** An answer within its accuracy can move a product or a difference of two answers by a few times as much. */
const ACCURACY_SLACK = 4;
/** Rounding errors per coordinate, for a computation of several matrix products and factorisations. */
const ROUNDINGS = 32;

export interface Tolerance {
  /** The relative error that rounding alone explains. */
  readonly rounding: number;
  /** Rounding plus the subject's accuracy. Times the scale of a quantity, this is the error allowed in it. */
  readonly relative: number;
}

/** For a case of `size` coordinates, whose data magnify rounding by `conditioning`. */
export function toleranceFor(accuracy: number, size: number, conditioning = 1): Tolerance {
  const rounding = ROUNDINGS * (size + 1) * EPSILON * conditioning;
  return { rounding, relative: ACCURACY_SLACK * accuracy + rounding };
}

/**
 * The relative error allowed in a quantity whose sensitivity is `conditioning`. Where that is infinite
 * (a hard case, the cut locus) the dependence is as a square root, so half the digits remain.
 */
export const illConditioned = (relative: number, conditioning: number): number =>
  Math.min(relative * conditioning, Math.sqrt(relative));

/** The most that a solver may add to ared and pred, or use as a floor under a stopping threshold. */
export const noiseFloor = (scale: number): number => 1e4 * EPSILON * Math.max(1, scale);

/** A check that would let through this share of a gross fault's error has decided nothing. */
export const BLIND_SHARE = 0.1;

/** A quantity below this share of its terms is zero for all purposes, so that answering zero is no gross fault. */
export const NEGLIGIBLE = 1e-7;

/** Solvers test ‖d‖ = Δ each to its own tolerance: all agree within `on`, and none goes as far as `inside`. */
export const BOUNDARY = { on: 1e-13, inside: 1e-4 };

/** A retraction may stray from x + v by this many times ‖v‖², in units of the manifold's own curvature. */
export const RETRACTION_BEND = 20;

/** A first-order retraction accelerates along a given direction by about this many times ‖v‖², in the same units. */
export const FIRST_ORDER_BEND = 0.05;

/** Truncated CG may stop as soon as its residual is `loosest`·‖c‖, and must by `nominal`·‖c‖. */
export const CG_STOP = { loosest: 0.9, nominal: 0.1 };

/** A remainder counts as seen above `visible` times its noise; fitted orders have the other two margins. */
export const RATE = { visible: 2, belowOrder: 0.25, betweenSlopes: 0.5 };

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
export const reachableTolerance = (accuracy: number): number => Math.max(1e-6, 1e4 * accuracy);

/** No solver has cause to stall within `records` iterations, while pred is `margin` times its noise. */
export const STALL = { records: 20, margin: 1e4 };

/** A law with more than this share of inconclusive cases does not pass. */
export const INCONCLUSIVE_SHARE = 0.25;
