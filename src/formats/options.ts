import { z } from 'zod';

export const STEP_NAMES = ['cauchy', 'eigen', 'tcg', 'exact', 'hybrid'] as const;
export type StepName = (typeof STEP_NAMES)[number];

const positive = z.number().positive();
const fraction = positive.lt(1);

export const optionsSchema = z.object({
  step: z.enum(STEP_NAMES),
  /** Whether the stopping test also asks for λmin(H) ≥ −curvatureForcing·μ. */
  secondOrder: z.boolean(),
  /** On the KKT residual of an outer iterate. */
  tolerance: z.number().nonnegative(),
  /** Inner iterations in all. */
  maxIterations: z.int().nonnegative(),
  mu0: positive,
  muFactor: positive,
  muPower: positive,
  radius0: positive,
  /** The least radius with which an inner loop begins. */
  minRadius0: z.number().nonnegative(),
  maxRadius: positive,
  acceptRatio: z.number().nonnegative().lt(1),
  /** After an infeasible trial point, Δ becomes shrinkFactor·‖d‖. */
  shrinkFactor: fraction,
  clipLower: positive.max(1),
  clipUpper: positive,
  gradientForcing: positive,
  complementarityForcing: positive,
  curvatureForcing: positive,
});

export type SolverOptions = z.output<typeof optionsSchema>;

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
export const usesCurvature = (step: StepName): boolean => step !== 'cauchy' && step !== 'tcg';

/** Fills in what `given` leaves out or leaves undefined. */
export function completeOptions(given: Partial<SolverOptions>, defaultRadius: number): SolverOptions {
  const stated = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
  const options = { ...DEFAULT_OPTIONS, ...(stated as Partial<SolverOptions>) };
  return { secondOrder: usesCurvature(options.step), radius0: Math.min(defaultRadius, options.maxRadius), ...options };
}
