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

/** The paper's settings. `secondOrder` follows from the step, and `radius0` from the manifold. */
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

/** Whether the step is guaranteed to make use of negative curvature. */
export const usesCurvature = (step: StepName): boolean => ['eigen', 'exact', 'hybrid'].includes(step);

/** Whether the step forms H as a matrix, whatever its size. */
export const factorises = (step: StepName): boolean => step === 'eigen' || step === 'exact';

/** Fills in what `given` leaves out or leaves undefined. */
export function completeOptions(given: Partial<SolverOptions>, defaultRadius: number): SolverOptions {
  const stated = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
  const options = { ...DEFAULT_OPTIONS, ...(stated as Partial<SolverOptions>) };
  return { secondOrder: usesCurvature(options.step), radius0: Math.min(defaultRadius, options.maxRadius), ...options };
}
