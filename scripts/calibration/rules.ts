// RIPTRM with each formula and decision as a rule of its own, so that a subject can differ from it in exactly one.
import { builtIn } from '../../properties/subject/built-in.ts';
import type { Answers, Requests, Subject } from '../../properties/subject/subject.ts';
import { NonFiniteMatrixError } from '../../src/linalg/decompositions.ts';
import { add, allFinite, EPSILON, maxAbs, norm, toVector, type Vector } from '../../src/linalg/vector.ts';
import { createManifold } from '../../src/manifolds/index.ts';
import { length } from '../../src/manifolds/manifold.ts';
import { compilePolynomials } from '../../src/functions/polynomial.ts';
import { clipDuals, dualStep, merit } from '../../src/riptrm/barrier.ts';
import {
  gradientNorm,
  iterateAt,
  kktResidual,
  pointAt,
  type EvaluatedPoint,
  type Iterate,
} from '../../src/riptrm/iterate.ts';
import type { SolverOptions } from '../../src/riptrm/options.ts';
import type { Status, TraceRecord } from '../../src/riptrm/trace.ts';
import { STEPS } from '../../src/large/steps.ts';
import { predictedReduction, type Model } from '../../src/riptrm/steps/model.ts';
import { fastModel, hessianAt } from '../../src/large/model.ts';

export interface RuleState {
  readonly options: SolverOptions;
  readonly current: Iterate;
  readonly mu: number;
  readonly radius: number;
}

/** An inner iteration, once its step has been taken. */
export interface Pass extends RuleState {
  readonly model: Model;
  readonly d: Vector;
  readonly dy: Vector;
  readonly z: EvaluatedPoint;
}

/** With both reductions regularised. */
export interface RatedPass extends Pass {
  readonly ared: number;
  readonly pred: number;
}

export const RULES = {
  /** Whether the run ends before its first step. */
  endsAtStart: (_: RuleState): boolean => false,
  model: ({ current, mu }: RuleState): Model => fastModel(current, mu),
  step: ({ options, radius }: RuleState, model: Model): Vector => STEPS[options.step](model, radius),
  trial: ({ current }: RuleState, d: Vector): Vector => current.space.retract(d),
  dualStep: ({ current, mu }: RuleState, d: Vector): Vector => dualStep(current, mu, d),
  record: ({ mu, radius, current, d, z }: Pass): TraceRecord => ({
    mu,
    radius,
    x: [...current.x],
    y: [...current.y],
    d: [...d],
    trial: [...z.x],
  }),

  tested: ({ z, current, dy }: Pass): Iterate => iterateAt(z, add(current.y, dy)),
  positive: ({ y }: Iterate): boolean => y.every((value) => value > 0),
  gradientNorm: (tested: Iterate, _: Pass): number => gradientNorm(tested),
  offCentre: ({ y, values }: Iterate, { mu }: Pass): number =>
    norm(y.map((value, i) => value * values.constraints[i] - mu)),
  leastEigenvalue: (tested: Iterate, _: Pass): number => hessianAt(tested).spectrum().values[0],
  /** The least stopping threshold, for a quantity of this size. */
  floor: (size: number): number => 100 * EPSILON * size,
  outerIterate: (tested: Iterate, _: Pass): Iterate => tested,
  nextMu: ({ options, mu }: Pass): number => options.muFactor * mu ** options.muPower,
  outerRadius: ({ options, radius }: Pass): number => Math.max(radius, options.minRadius0),
  residual: (iterate: Iterate, _: Pass): number => kktResidual(iterate),

  stepLength: ({ current, d }: Pass): number => length(current.space, d),
  infeasible: ({ z }: Pass): boolean => z.values.constraints.some((g) => g <= 0),
  afterInfeasible: ({ options, current }: Pass, stepLength: number) => ({
    current,
    radius: options.shrinkFactor * stepLength,
  }),

  ared: ({ current, z, mu }: Pass): number =>
    Number.isFinite(merit(z, mu)) ? merit(current, mu) - merit(z, mu) : -Infinity,
  pred: ({ model, d }: Pass): number => predictedReduction(model, d),
  regularisation: ({ current, mu }: Pass): number => 1e3 * EPSILON * Math.max(1, Math.abs(merit(current, mu))),
  shrinks: ({ ared, pred }: RatedPass): boolean => ared < pred / 4,
  shrunk: ({ radius }: RatedPass): number => radius / 4,
  expands: ({ ared, pred }: RatedPass): boolean => ared >= (3 * pred) / 4,
  onBoundary: ({ radius }: RatedPass, stepLength: number): boolean => stepLength >= radius * (1 - 1e-10),
  expanded: ({ radius, options }: RatedPass): number => Math.min(2 * radius, options.maxRadius),
  accepts: ({ ared, pred, options }: RatedPass): boolean => ared > options.acceptRatio * pred,
  accepted: ({ current, z, dy, mu, options }: RatedPass): Iterate =>
    iterateAt(z, clipDuals(current.y, dy, z.values.constraints, mu, options)),
  rejected: ({ current }: RatedPass): Iterate => current,
};

export type Rules = typeof RULES;

function meetsStoppingTest(rules: Rules, tested: Iterate, pass: Pass): boolean {
  const { options, mu } = pass;
  const steepness = norm(tested.values.objectiveGradient());
  const within = (measured: number, forcing: number, size: number): boolean =>
    measured <= Math.max(forcing * mu, rules.floor(size));
  return (
    rules.positive(tested) &&
    within(rules.gradientNorm(tested, pass), options.gradientForcing, steepness) &&
    within(rules.offCentre(tested, pass), options.complementarityForcing, steepness * norm(tested.x)) &&
    (!options.secondOrder ||
      within(
        -rules.leastEigenvalue(tested, pass),
        options.curvatureForcing,
        maxAbs(hessianAt(tested).spectrum().values),
      ))
  );
}

function decide(rules: Rules, pass: Pass): RuleState & { converged?: boolean } {
  const { options, mu, z } = pass;
  const infeasible = rules.infeasible(pass);
  const tested = rules.tested(pass);
  if (!infeasible && Number.isFinite(z.values.objective) && meetsStoppingTest(rules, tested, pass)) {
    const current = rules.outerIterate(tested, pass);
    const converged = rules.residual(current, pass) <= options.tolerance;
    return { options, current, mu: rules.nextMu(pass), radius: rules.outerRadius(pass), converged };
  }
  const stepLength = rules.stepLength(pass);
  if (infeasible) return { options, mu, ...rules.afterInfeasible(pass, stepLength) };

  const cushion = rules.regularisation(pass);
  const rated = { ...pass, ared: rules.ared(pass) + cushion, pred: rules.pred(pass) + cushion };
  let { radius } = pass;
  if (rules.shrinks(rated)) radius = rules.shrunk(rated);
  else if (rules.expands(rated) && rules.onBoundary(rated, stepLength)) radius = rules.expanded(rated);
  return { options, mu, radius, current: rules.accepts(rated) ? rules.accepted(rated) : rules.rejected(rated) };
}

/** The run has stalled once the radius or μ is this small. */
const LEAST = 1e-100;

function solve(rules: Rules, { problem, x, y, options }: Requests['solve']): Answers<ArrayLike<number>>['solve'] {
  const [functions, manifold] = [compilePolynomials(problem), createManifold(problem.manifold)];
  const trace: TraceRecord[] = [];
  const current = iterateAt(pointAt(functions, manifold, toVector(x)), toVector(y));
  let state: RuleState & { converged?: boolean } = { options, current, mu: options.mu0, radius: options.radius0 };
  const finish = (status: Status) => ({ x: state.current.x, y: state.current.y, status, trace });
  if (rules.endsAtStart(state)) return finish('converged');
  try {
    while (trace.length < options.maxIterations) {
      const model = rules.model(state);
      const d = rules.step(state, model);
      if (!(Math.min(state.radius, state.mu) > LEAST && allFinite(d))) return finish('stalled');
      const pass = {
        ...state,
        model,
        d,
        dy: rules.dualStep(state, d),
        z: pointAt(functions, manifold, rules.trial(state, d)),
      };
      trace.push(rules.record(pass));
      state = decide(rules, pass);
      if (state.converged) return finish('converged');
    }
  } catch (error) {
    if (error instanceof NonFiniteMatrixError) return finish('stalled');
    throw error;
  }
  return finish('limit');
}

/** The built-in parts in this loop, which has the paper's four steps and no hybrid. */
export const withRules = (changed: Partial<Rules>) =>
  ({
    ...builtIn,
    describe: () => ({ ...builtIn.describe(), steps: ['cauchy', 'eigen', 'tcg', 'exact'] }),
    solve: (params) => solve({ ...RULES, ...changed }, params),
  }) satisfies Subject;
