// The thresholds that several parts of a certificate share. docs/certificates.md explains them, and
// `npm run bench -- certificates` counts the right answers that they lose and the wrong ones that they pass.

/** On the KKT residual, unless the user names another. It leaves `solve`, which aims at 1e-8, two digits to spare. */
export const DEFAULT_TOLERANCE = 1e-6;

/** An answer is held to what its solver was asked for, if that is looser than the default. */
export const toleranceForAnswer = (asked = 0): number | undefined => (asked > DEFAULT_TOLERANCE ? asked : undefined);

/** A quantity counts as zero up to this many times its uncertainty. More loses verdicts; less trusts rounding. */
export const MARGIN = 10;

export const WITNESS = {
  /** An equation holds to so many ε of its terms: the worst case for a sum of 200, and typical of far longer ones. */
  ulps: 100,
  /** And to so many times its measured rounding, which Newton's step brings in from two points. */
  noises: 4,
  /** A coordinate below this, about √ε, may be what an iteration left of 0. */
  tiny: 1e-8,
};

export const NEAR = {
  /** A coordinate may be off by root·√tolerance of its size: 0.3% by default, so that 1% off is clearly refused. */
  root: 3,
  /** The share of its unit that stands in for the size of a coordinate near 0. Less refuses more interior points. */
  small: 0.03,
  /** An error within this share of the size costs nothing: single precision holds about seven digits. */
  digits: 1e-7,
};

/** How far off a constraint may be guessed to be active, in the problem's units: a few times the distance that is near. */
export const ACTIVE_REACH = 0.01;

/** How far a unit vector may lie outside the critical cone: the accuracy to which products project. */
export const OUTSIDE_CONE = 1e-9;

/** The share of its size by which a coordinate may be off. Where constraints are degenerate, errors go as this root. */
export const shareFor = (tolerance: number): number => NEAR.root * Math.sqrt(Math.max(tolerance, DEFAULT_TOLERANCE));
