// The parameters that the two algorithms require (Sections 3.2 and 3.3).

/** The paper's four steps (Appendix B, Section 5.2), and that of `src/large/`. */
export const STEP_NAMES = ['cauchy', 'eigen', 'tcg', 'exact', 'hybrid'] as const;
export type StepName = (typeof STEP_NAMES)[number];

export type SolverOptions = {
  step: StepName;
  /** Whether the stopping test also asks for λmin(H) ≥ −curvatureForcing·μ. */
  secondOrder: boolean;
  /** On the KKT residual of an outer iterate. */
  tolerance: number;
  /** Inner iterations in all. */
  maxIterations: number;
  mu0: number;
  muFactor: number;
  muPower: number;
  radius0: number;
  /** The least radius with which an inner loop begins. */
  minRadius0: number;
  maxRadius: number;
  acceptRatio: number;
  /** After an infeasible trial point, Δ becomes shrinkFactor·‖d‖. */
  shrinkFactor: number;
  clipLower: number;
  clipUpper: number;
  gradientForcing: number;
  complementarityForcing: number;
  curvatureForcing: number;
};

/** The paper's settings (Section 5.2), but for the step and the two limits. `secondOrder` follows from the step, and `radius0` from the manifold. */
export const DEFAULT_OPTIONS = {
  step: 'hybrid',
  tolerance: 1e-8,
  maxIterations: 5000,
  mu0: 0.1,
  muFactor: 0.5,
  muPower: 1.01,
  minRadius0: 1e-15,
  maxRadius: 10,
  acceptRatio: 0.1,
  shrinkFactor: 0.25,
  clipLower: 0.5,
  clipUpper: 1e20,
  gradientForcing: 1,
  complementarityForcing: 1e-3,
  curvatureForcing: 1,
} as const satisfies Partial<SolverOptions>;

/** Whether the step makes use of negative curvature, as Theorem 4.13 assumes. */
export const usesCurvature = (step: StepName): boolean => ['eigen', 'exact', 'hybrid'].includes(step);

/** Fills in what `given` leaves out or leaves undefined. */
export function completeOptions(given: Partial<SolverOptions>, defaultRadius: number): SolverOptions {
  const stated = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
  const options = { ...DEFAULT_OPTIONS, ...(stated as Partial<SolverOptions>) };
  return { secondOrder: usesCurvature(options.step), radius0: Math.min(defaultRadius, options.maxRadius), ...options };
}

/** The options of a run on this manifold. The first radius is an eighth of its scale (Section 5.2), as in Manopt. */
export const resolveOptions = (manifold: { typicalDistance: number }, given: Partial<SolverOptions>): SolverOptions =>
  completeOptions(given, manifold.typicalDistance / 8);
