// Every assumption speaks of a limit, and a run is finite. These say how much of a trend counts as evidence.

/** A history keeps at most this many records of each kind, evenly spaced. */
export const KEPT_RECORDS = 128;

/** The fewest values that make a trend: outer iterates, and inner iterations of a run that has not converged. */
export const SHORTEST = { outer: 6, inner: 30 };

/** A rise is still going on if its last quarter keeps `pace` of the earlier ones, and its last eighth `tail` of that quarter. */
export const UNABATED = { pace: 0.3, tail: 0.1 };

/**
 * A quantity looks unbounded once it has gained `steady` times its size without abating, or `explosive` times in any
 * way. Along the outer iterates of a run that converged, `unsettled` is enough for f and g.
 */
export const GROWTH = { unsettled: 1, steady: 10, explosive: 1e12 };

/** A step that keeps less than this share of a guaranteed decrease has lost the guarantee. The real share is a half. */
export const LOST_SHARE = 1e-3;

/** Curvature counts as negative beyond this many times ‖grad L‖: near a flat valley the two are proportional. */
export const CLEAR_CURVATURE = 100;

/** Steps below this share of the manifold's reach show how the retraction begins. */
export const SHORT_STEP = 0.03;

/** A run has settled once its steps are below this share of the reach. */
export const SETTLED_STEP = 1e-4;

/** y∘g is off centre when it misses μ by this share. */
export const OFF_CENTRE = 0.1;

/** Where g and y both vanish, each falls like μ to a power between these. The power may drift by `drift`. */
export const DEGENERATE_POWER = { least: 0.2, most: 0.8, drift: 0.05 };

/** Active sets are read only from outer iterates with a μ below this. */
export const SMALL_MU = 1e-4;

/** The distances, as powers of two, over which the smoothness of a function is probed. */
export const SMOOTHNESS_DISTANCES = { largest: 2 ** -6, count: 12 };
