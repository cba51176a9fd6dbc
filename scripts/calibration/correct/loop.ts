import { builtIn } from '../../../properties/built-in.ts';
import type { Answers, Requests, Subject } from '../../../properties/subject.ts';
import type { SolverOptions } from '../../../src/formats/options.ts';
import type { Status, TraceRecord } from '../../../src/formats/trace.ts';
import { compilePolynomials } from '../../../src/functions/polynomial.ts';
import { NonFiniteMatrixError } from '../../../src/linalg/decompositions.ts';
import { add, allFinite, EPSILON, norm, toVector } from '../../../src/linalg/vector.ts';
import { createManifold } from '../../../src/manifolds/index.ts';
import { length } from '../../../src/manifolds/manifold.ts';
import { barrierModel, clipDuals, dualStep, merit } from '../../../src/solver/barrier.ts';
import { iterateAt, kktResidual, pointAt, type Iterate } from '../../../src/solver/iterate.ts';
import { stoppingTest } from '../../../src/solver/stopping.ts';
import { STEPS } from '../../../src/steps/index.ts';
import { predictedReduction } from '../../../src/steps/model.ts';

/** What the method leaves to whoever writes it in floating point. */
const USUAL_HABITS = {
  /** Added to both reductions, times max(1, |P|). */
  regularisation: 1e3 * EPSILON,
  /** Whether the stopping thresholds are floored at rounding level. */
  noiseFloors: true,
  /** Whether ared / pred is formed, or ared is compared with multiples of pred. */
  divides: false,
  /** Whether the start counts as an outer iterate, so that a run may end without a step. */
  testsStart: false,
  /** The relative accuracy of the test ‖d‖ = Δ. */
  boundaryTolerance: 1e-10,
};
type Habits = typeof USUAL_HABITS;

/** The run has stalled once the radius or μ is this small. */
const LEAST = 1e-100;

function literalStoppingTest(
  { y, values, gradientNorm, spectrum }: Iterate,
  mu: number,
  options: SolverOptions,
): boolean {
  const g = values.constraints;
  return (
    y.every((yi, i) => yi > 0 && g[i] > 0) &&
    gradientNorm() <= options.gradientForcing * mu &&
    norm(y.map((yi, i) => yi * g[i] - mu)) <= options.complementarityForcing * mu &&
    (!options.secondOrder || spectrum().values[0] >= -options.curvatureForcing * mu)
  );
}

function solve({ problem, x, y, options }: Requests['solve'], habits: Habits): Answers<ArrayLike<number>>['solve'] {
  const [functions, manifold] = [compilePolynomials(problem), createManifold(problem.manifold)];
  const trace: TraceRecord[] = [];
  let current = iterateAt(pointAt(functions, manifold, toVector(x)), toVector(y));
  let { mu0: mu, radius0: radius } = options;

  /** One inner iteration. Returns a status if it ends the run. */
  function advance(): Status | undefined {
    const model = barrierModel(current, mu);
    const d = STEPS[options.step](model, radius);
    if (!allFinite(d)) return 'stalled';
    const z = pointAt(functions, manifold, current.space.retract(d));
    const dy = dualStep(current, mu, d);
    trace.push({ mu, radius, x: [...current.x], y: [...current.y], d: [...d], trial: [...z.x] });

    const candidate = iterateAt(z, add(current.y, dy));
    const finite = allFinite(z.x) && Number.isFinite(merit(z, mu));
    const stops = (): boolean =>
      habits.noiseFloors ? stoppingTest(candidate, mu, options) === 'met' : literalStoppingTest(candidate, mu, options);
    if (finite && stops()) {
      current = candidate;
      mu = options.muFactor * mu ** options.muPower;
      radius = Math.max(radius, options.minRadius0);
      return kktResidual(current) <= options.tolerance ? 'converged' : undefined;
    }

    const stepLength = length(current.space, d);
    if (z.values.constraints.some((g) => g <= 0)) {
      radius = options.shrinkFactor * stepLength;
      return undefined;
    }

    const cushion = habits.regularisation * Math.max(1, Math.abs(merit(current, mu)));
    const ared = finite ? merit(current, mu) - merit(z, mu) + cushion : -Infinity;
    const pred = predictedReduction(model, d) + cushion;
    // Negative where the ratio is below the fraction. A quotient says nothing unless pred is positive.
    const excess = (fraction: number): number =>
      habits.divides && pred > 0 ? ared / pred - fraction : ared - fraction * pred;
    const onBoundary = Math.abs(stepLength - radius) <= habits.boundaryTolerance * radius;
    if (excess(0.25) < 0) radius /= 4;
    else if (excess(0.75) >= 0 && onBoundary) radius = Math.min(2 * radius, options.maxRadius);
    if (excess(options.acceptRatio) > 0)
      current = iterateAt(z, clipDuals(current.y, dy, z.values.constraints, mu, options));
    return undefined;
  }

  let status: Status | undefined;
  try {
    if (habits.testsStart && isAnswer(current, options)) status = 'converged';
    while (!status && trace.length < options.maxIterations)
      status = Math.min(radius, mu) > LEAST ? advance() : 'stalled';
  } catch (error) {
    if (!(error instanceof NonFiniteMatrixError)) throw error;
    status = 'stalled';
  }
  return { x: current.x, y: current.y, status: status ?? 'limit', trace };
}

/** A start has passed no stopping test, so a second-order run must look at its curvature as well. */
const isAnswer = (start: Iterate, { tolerance, secondOrder }: SolverOptions): boolean =>
  kktResidual(start) <= tolerance && (!secondOrder || start.spectrum().values[0] >= -tolerance);

/** The built-in parts in a loop of its own, which has the paper's four steps and no hybrid. */
export const withLoop = (habits: Partial<Habits>): Subject => ({
  ...builtIn,
  describe: () => ({ ...builtIn.describe(), steps: ['cauchy', 'eigen', 'tcg', 'exact'] }),
  solve: (params) => solve(params, { ...USUAL_HABITS, ...habits }),
});
