// The stopping conditions of Section 3.2, which end an inner loop. Each forcing function is a multiple of μ, as in
// Section 5.2.
import { EPSILON, mapVector, norm } from '../linalg/vector.ts';
import { barrierModel } from './barrier.ts';
import { gradientNorm, type Iterate } from './iterate.ts';
import type { SolverOptions } from './options.ts';
import { eigenvalueNoise, type Spectrum } from './steps/model.ts';

/** A few roundings of what is tested. No threshold is set lower, since floating point could never meet it. */
const NOISE = 4 * EPSILON;

/** Whether the inner loop ends at this trial point, with its unclipped multipliers. */
export type StoppingTest = (candidate: Iterate, mu: number, options: SolverOptions) => boolean;

/** The conditions on positivity, on grad L and on complementarity. */
export const meetsFirstOrder: StoppingTest = (candidate, mu, options) => {
  const { x, y, values } = candidate;
  const g = values.constraints;
  if (!y.every((yi, i) => yi > 0 && g[i] > 0)) return false;

  const gradientNoise = NOISE * norm(values.objectiveGradient());
  if (!(gradientNorm(candidate) <= Math.max(options.gradientForcing * mu, gradientNoise))) return false;

  // Rounding x moves Σ y_i g_i by about ε‖Jᵀy‖‖x‖.
  const complementarityNoise = NOISE * norm(values.jacobianTranspose(y)) * norm(x);
  const offCentre = norm(mapVector(y, (yi, i) => yi * g[i] - mu));
  return offCentre <= Math.max(options.complementarityForcing * mu, complementarityNoise);
};

/** The condition on curvature: λmin(H) ≥ −allowed. */
export const meetsSecondOrder = ({ values }: Spectrum, allowed: number): boolean =>
  !(values[0] < -Math.max(allowed, eigenvalueNoise(values)));

/** All four, or the first three without `secondOrder` (the outer algorithm, Section 3.2). */
export const stoppingTest: StoppingTest = (candidate, mu, options) =>
  meetsFirstOrder(candidate, mu, options) &&
  (!options.secondOrder || meetsSecondOrder(barrierModel(candidate, mu).spectrum(), options.curvatureForcing * mu));
