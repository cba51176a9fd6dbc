import { completeOptions, usesCurvature, type SolverOptions, type StepName } from '../../src/riptrm/options.ts';
import type { Draw } from '../cases/draw.ts';

/** Any options that the paper allows. Each list starts with the default, which is what a case shrinks to. */
export function drawOptions(draw: Draw, step: StepName, radiusCap = Infinity): SolverOptions {
  const mu0 = draw.pick('mu0', [0.1, 1, 0.01, 10]);
  const muFactor = draw.pick('muFactor', [0.5, 0.2, 0.1, 0.7]);
  const muPower = draw.pick('muPower', [1.01, 1, 1.2, 1.5]);
  const maxRadius = Math.min(radiusCap, draw.pick('maxRadius', [10, 10, 1.5, 0.3]));
  return {
    step,
    secondOrder: usesCurvature(step) && draw.pick('secondOrder', [true, true, false]),
    tolerance: draw.pick('tolerance', [1e-8, 1e-6, 1e-4, 1e-2]),
    maxIterations: 1,
    mu0,
    muFactor,
    // μ must fall from the start.
    muPower: muFactor * mu0 ** muPower <= 0.8 * mu0 ? muPower : 1,
    radius0: Math.min(maxRadius, draw.pick('radius0', [1, 0.25, 4, 0.05, 0.001])),
    minRadius0: Math.min(maxRadius, draw.pick('minRadius0', [1e-15, 1e-15, 0.1, 0.5])),
    maxRadius,
    acceptRatio: draw.pick('acceptRatio', [0.1, 0.2, 0.01, 0.24]),
    shrinkFactor: draw.pick('shrinkFactor', [0.25, 0.5, 0.1, 0.8]),
    clipLower: draw.pick('clipLower', [0.5, 0.9, 0.1]),
    clipUpper: draw.pick('clipUpper', [1e20, 2, 1.01, 10]),
    gradientForcing: draw.pick('gradientForcing', [1, 0.1, 10, 100]),
    complementarityForcing: draw.pick('complementarityForcing', [1e-3, 0.1, 0.5, 100]),
    curvatureForcing: draw.pick('curvatureForcing', [1, 0.1, 10]),
  };
}

/** Options near the defaults, under which any correct solver finishes well within its budget. */
export function drawGentleOptions(
  draw: Draw,
  step: StepName,
  leastTolerance: number,
  radiusCap = Infinity,
): SolverOptions {
  const maxRadius = Math.min(radiusCap, draw.pick('maxRadius', [10, 1]));
  const given = {
    step,
    maxRadius,
    tolerance: Math.max(leastTolerance, draw.pick('tolerance', [1e-6, 1e-6, 1e-5])),
    maxIterations: 1000,
    mu0: draw.pick('mu0', [0.1, 0.01, 1]),
    muFactor: draw.pick('muFactor', [0.5, 0.2, 0.3]),
    complementarityForcing: draw.pick('complementarityForcing', [1e-3, 0.1]),
  };
  return completeOptions(given, draw.pick('radius0', [0.25, 1, 0.05]));
}
