import { EPSILON, mapVector, norm } from '../linalg/vector.ts';
import { eigenvalueNoise, SMALL } from './steps/model.ts';
import { hasCurvatureBelow } from '../large/curvature.ts';
import type { Iterate } from './iterate.ts';
import { factorises, type SolverOptions } from './options.ts';

/** No threshold is set below this multiple of the size of what it tests: rounding could never meet it. */
const NOISE = 4 * EPSILON;

/** `met`, or the first condition that fails. */
export type StoppingOutcome = 'met' | 'positivity' | 'gradient' | 'curvature' | 'complementarity';

/** The test that ends an inner loop, on a candidate with unclipped multipliers. */
export function stoppingTest(candidate: Iterate, mu: number, options: SolverOptions): StoppingOutcome {
  const { x, y, values } = candidate;
  const g = values.constraints;
  if (!y.every((yi, i) => yi > 0 && g[i] > 0)) return 'positivity';

  const gradientNoise = NOISE * norm(values.objectiveGradient());
  if (!(candidate.gradientNorm() <= Math.max(options.gradientForcing * mu, gradientNoise))) return 'gradient';

  // Rounding x moves Σ y_i g_i by about ε‖Jᵀy‖‖x‖.
  const complementarityNoise = NOISE * norm(values.jacobianTranspose(y)) * norm(x);
  const offCentre = norm(mapVector(y, (yi, i) => yi * g[i] - mu));
  if (!(offCentre <= Math.max(options.complementarityForcing * mu, complementarityNoise))) return 'complementarity';

  // Last, because it costs the most.
  return options.secondOrder && failsOnCurvature(candidate, mu, options) ? 'curvature' : 'met';
}

function failsOnCurvature(candidate: Iterate, mu: number, { step, curvatureForcing }: SolverOptions): boolean {
  const allowed = curvatureForcing * mu;
  if (candidate.manifold.dimension > SMALL && !factorises(step)) return hasCurvatureBelow(candidate, -allowed);
  const { values } = candidate.spectrum();
  return values[0] < -Math.max(allowed, eigenvalueNoise(values));
}
