// A threshold that is off by 1% shows only on a run that passes within 1% of it. Random runs seldom do, so the
// subject is asked for one iteration, and then again with the threshold moved to just beside what that measured.
import { LocalProblem } from '../../oracles/local/local-problem.ts';
import { kktResidual } from '../../oracles/convergence/stationarity.ts';
import { RecordedIteration } from '../../oracles/iteration/recorded-iteration.ts';
import { compilePolynomials, polynomialValue } from '../../src/functions/polynomial.ts';
import type { SolverOptions } from '../../src/riptrm/options.ts';
import type { TraceRecord } from '../../src/riptrm/trace.ts';
import { featuresOf } from '../cases/chart.ts';
import { constant, multiplied, scaled, summed } from '../cases/polynomials.ts';
import { roundTo } from '../cases/round.ts';
import type { Requests } from '../subject/subject.ts';

type Solve = Requests['solve'];

export const STOPPING_TARGETS = ['gradientForcing', 'complementarityForcing', 'curvatureForcing', 'tolerance'] as const;
export const TARGETS = [...STOPPING_TARGETS, 'acceptRatio', 'ratio 0', 'ratio 1/4', 'ratio 3/4', 'boundary'] as const;

/** Where the merit stops falling, and the thresholds of the paper's rule for the radius. */
const RATIOS = { 'ratio 0': 0, 'ratio 1/4': 1 / 4, 'ratio 3/4': 3 / 4 };

export interface Aim {
  target: (typeof TARGETS)[number];
  side: 'down' | 'up';
}

/** The request with every other threshold out of the way. Only a solver with a second-order step is asked for curvature. */
export function clearedFor({ target }: Aim, request: Solve, hasCurvature: boolean): Solve {
  const stops = STOPPING_TARGETS.some((each) => each === target);
  const forcing = stops ? 1e6 : 1e-6;
  const options: SolverOptions = {
    ...request.options,
    gradientForcing: forcing,
    complementarityForcing: forcing,
    curvatureForcing: forcing,
    secondOrder: target === 'curvatureForcing' && hasCurvature,
    maxIterations: 2,
    ...(target === 'boundary' && { radius0: request.options.maxRadius }),
  };
  return { ...request, options };
}

/** Adds a cube that vanishes at x with two derivatives: the step stays, and ared moves to `share` of pred. */
function withRatio(request: Solve, iteration: RecordedIteration, share: number, side: Aim['side']): Solve | undefined {
  const { problem, x } = request;
  const movement = (feature: number[][]): number =>
    polynomialValue(feature, iteration.record.trial) - polynomialValue(feature, x);
  const feature = featuresOf(problem.manifold).reduce((a, b) =>
    Math.abs(movement(b)) > Math.abs(movement(a)) ? b : a,
  );
  const weight = (iteration.actual().value - share * iteration.predicted().value) / movement(feature) ** 3;
  // After a very short step the cube would be so steep that its rounding hides the ratio.
  if (!(Math.abs(weight) < 1e4)) return undefined;
  const offset = summed(feature, constant(-polynomialValue(feature, x)));
  const cube = scaled(roundTo(3, weight, side), multiplied(offset, offset, offset));
  return { ...request, problem: { ...problem, objective: { polynomial: summed(problem.objective.polynomial, cube) } } };
}

/** The request moved to beside its threshold, given its first record; undefined if that iteration does not get there. */
export function aimed({ target, side }: Aim, request: Solve, record: TraceRecord): Solve | undefined {
  const { options } = request;
  const problem = compilePolynomials(request.problem);
  const [local, trial] = [request.x, record.trial].map((x) => LocalProblem.at(problem, x, 0, 'given'));
  if (!local || !trial) return undefined;
  const first = { ...record, x: request.x, y: request.y, mu: options.mu0 };
  const iteration = new RecordedIteration(first, options, local, trial);
  if (!iteration.feasible()) return undefined;
  const set = (option: keyof SolverOptions, value: number, most = Infinity): Solve | undefined =>
    value > 1e-6 && value < most
      ? { ...request, options: { ...options, [option]: roundTo(3, value, side) } }
      : undefined;

  if (target === 'boundary') return set('radius0', local.frame.length(record.d), 0.9 * options.radius0);
  if (target === 'tolerance') return set(target, kktResidual(trial, iteration.stepped()).value);
  if (target === 'acceptRatio') return withRatio(request, iteration, options.acceptRatio, side);
  if (target in RATIOS) return withRatio(request, iteration, RATIOS[target as keyof typeof RATIOS], side);
  const part = iteration.stoppingParts().find(({ forcing }) => forcing === target);
  return part && set(part.forcing, part.measured.value / options.mu0);
}
