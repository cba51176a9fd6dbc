// How solvers read a tolerance t. A claim is false only if it is false on every one of these readings:
//
//   - a residual is below t, perhaps times the sizes of x, f and the multipliers, or the residual at the start;
//   - the last step is below t, perhaps times ‖x‖;
//   - the last change in f is below t·max(1, |f|). A step of 1/L along a gradient r changes f by r²/2L, so this leaves
//     r = √(2·L·t·max(1, |f|)), and is the loosest.
//
// The factors are free. They trade false alarms against misses, which the calibration's two `solver-` parts count.
export const READING = {
  /** On t, for other norms and for scalings such as Ipopt's. */
  linear: 100,
  /** On √(L·t·max(1, |f|)), for a last step that gains less than it could. */
  root: 10,
  /** The roundings of f that a line search overlooks, so that its last step may even rise: Ipopt has 10, and Manopt 1000. */
  roundings: 100,
  /** On √t, for a constraint: 2e-4 at t = 1e-8, where Ipopt's limit on the unscaled violation is 1e-4. */
  constraint: 2,
  /** On t·max(1, |f|), for Σ y·g, which a slow method may still have to gain when it stops. */
  gap: 1e3,
  /** A success that would be true at so many times the tolerance is merely loose. */
  loose: 1e3,
  /** Ipopt relaxes the bounds by this, and may move x back within them after it has evaluated f. */
  relaxation: 1e-8,
};

/** An error that falls steadily by a factor is linear convergence. */
export const LINEAR_RATE = {
  /** Errors count from this one down to so many times the last, over at least so many powers of ten. */
  from: 1e-2,
  aboveLast: 10,
  decades: 4,
  /** The factor is steady if it changes by less than this share. The paper's μ^1.01 changes it by more. */
  steady: 0.03,
  /** Steps that stop 1% short of the boundary leave a factor of 0.01, and their methods are called superlinear. */
  fastest: 0.03,
};
