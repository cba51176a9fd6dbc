// An assumption speaks of a limit, and a run is finite, so these say how much of a trend counts as evidence. Unless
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

/** A constraint tends to 0 if it falls like a power of μ above this: 1 if its multiplier does not, and ½ if it does. */
export const VANISHING_POWER = 0.2;
