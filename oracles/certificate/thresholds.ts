// Every threshold of a certificate. docs/certificates.md explains them.

/** On the KKT residual, unless the user names another. */
export const DEFAULT_TOLERANCE = 1e-6;

/** A point that shows `least` digits or more is taken to be rounded, to no fewer than `assumed`; `full` lose nothing. */
export const DIGITS = { least: 5, assumed: 6, full: 15 };

/** A quantity counts as zero up to this many times its uncertainty. */
export const MARGIN = 10;

/** Rounding is taken to be up to this many times the largest change that shaking the evaluation made. */
export const NOISE_MARGIN = 2;

/** Rounding is harmless if it amounts to moving the point by `share` of its size, and by no more than `most`. */
export const HARMLESS_MOVE = { share: 1e-11, most: 1e-4 };

/** A fall of the objective is visible above this `share` of what it changes over a unit step, or above `most`. */
export const VISIBLE_FALL = { share: 1e-7, most: 1e-5 };

/** Trial steps along a direction, in units of the manifold's reach: from 4^least to 4^most. */
export const TRIAL_STEPS = { least: -25, most: 25 };

/** Along a flat valley, curvature is proportional to the residual: it may fall this many times as far below zero. */
export const CURVATURE_PER_RESIDUAL = 30;

/** Gradients are dependent below the first of these angles, and may be held so, at an inexact point, up to the second. */
export const DEPENDENT_ANGLE = { least: 1e-6, most: 1e-2 };

/** A column whose part outside the span of others is below this share adds nothing to a least-squares fit. */
export const REDUNDANT = 1e-10;

/** How far a unit vector may lie outside the critical cone. */
export const OUTSIDE_CONE = 1e-9;

/** The copositivity test visits at most this many faces, and fewer where dimension³ times faces would exceed `work`. */
export const CONE_BUDGET = { faces: 2 ** 14, work: 2e8 };

/** A change of basis may change a value by this share of its terms. */
export const BASIS_NOISE = 1e-10;
