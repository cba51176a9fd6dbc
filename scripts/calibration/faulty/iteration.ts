// Faults inside `solve` alone, which only its trace can show.
import type { Subject } from '../../../properties/subject/subject.ts';
import { add, addScaled, maxAbs, norm, scale, sum, type Vector } from '../../../src/linalg/vector.ts';
import { clipDuals, merit } from '../../../src/riptrm/barrier.ts';
import {
  gradientNorm,
  iterateAt,
  kktResidual,
  lagrangianEgrad,
  lagrangianHessian,
  spectrumAt,
  type Iterate,
} from '../../../src/riptrm/iterate.ts';
import { DEFAULT_OPTIONS, usesCurvature, type SolverOptions } from '../../../src/riptrm/options.ts';
import { STEPS } from '../../../src/large/steps.ts';
import { RULES, withRules, type Pass, type Rules } from '../rules.ts';
import { faultsOf, inSinglePrecision, needing, type Fault } from './fault.ts';
import { fastModel, hessianAt } from '../../../src/large/model.ts';

const correct = withRules({});

type OptionsChange = (options: SolverOptions) => Partial<SolverOptions>;

export const withOptions = (change: OptionsChange): Subject => ({
  ...correct,
  solve: (request) => correct.solve({ ...request, options: { ...request.options, ...change(request.options) } }),
});

const OPTIONS = [
  'mu0',
  'muFactor',
  'muPower',
  'radius0',
  'minRadius0',
  'maxRadius',
  'acceptRatio',
  'shrinkFactor',
  'clipLower',
  'clipUpper',
  'gradientForcing',
  'complementarityForcing',
  'curvatureForcing',
] as const;

const misreadOptions = OPTIONS.flatMap((name) =>
  faultsOf<OptionsChange>('iteration', withOptions, {
    [`option ${name}: 1% too large`]: (options) => ({ [name]: 1.01 * options[name] }),
    [`option ${name}: 1% too small`]: (options) => ({ [name]: 0.99 * options[name] }),
    [`option ${name}: ignored`]: () => ({ [name]: { radius0: 0.125, ...DEFAULT_OPTIONS }[name] }),
  }),
);

const offsets = ({ y, values }: Iterate, { mu }: Pass): Vector =>
  y.map((value, i) => value * values.constraints[i] - mu);
const clippedAt = (g: (pass: Pass) => Vector) => (pass: Pass) =>
  iterateAt(pass.z, clipDuals(pass.current.y, pass.dy, g(pass), pass.mu, pass.options));
const clippedAtTrial = clippedAt(({ z }) => z.values.constraints);
const withUpperBound = (upper: (pass: Pass, i: number) => number) => (pass: Pass) =>
  iterateAt(
    pass.z,
    clippedAtTrial(pass).y.map((value, i) => Math.min(value, upper(pass, i))),
  );

const STOPPING: Record<string, Partial<Rules>> = {
  'stopping: tests clipped multipliers': { tested: clippedAtTrial },
  'stopping: tests the old multipliers': { tested: ({ z, current }) => iterateAt(z, current.y) },
  'stopping: no test of y > 0': { positive: () => true },
  'stopping: no gradient test': { gradientNorm: () => 0 },
  'stopping: gradient at the old point': { gradientNorm: (_, { current }) => gradientNorm(current) },
  'stopping: gradient in the maximum norm': {
    gradientNorm: (tested) => maxAbs(tested.space.gradient(lagrangianEgrad(tested, tested.y))),
  },
  'stopping: gradient in the ambient norm': {
    gradientNorm: (tested) => norm(tested.space.gradient(lagrangianEgrad(tested, tested.y))),
  },
  'stopping: squared gradient norm': { gradientNorm: (tested) => gradientNorm(tested) ** 2 },
  'stopping: gradient of the merit': {
    gradientNorm: (tested, { mu }) =>
      gradientNorm(
        iterateAt(
          tested,
          tested.values.constraints.map((g) => mu / g),
        ),
      ),
  },
  'stopping: no complementarity test': { offCentre: () => 0 },
  'stopping: complementarity in the maximum norm': { offCentre: (tested, pass) => maxAbs(offsets(tested, pass)) },
  'stopping: complementarity in the 1-norm': { offCentre: (tested, pass) => sum(offsets(tested, pass).map(Math.abs)) },
  'stopping: complementarity with the old g': {
    offCentre: ({ y }, pass) => norm(offsets({ ...pass.current, y }, pass)),
  },
  'stopping: no curvature test': { leastEigenvalue: () => 0 },
  'stopping: curvature at the old point': {
    leastEigenvalue: (_, { current }) => hessianAt(current).spectrum().values[0],
  },
  'stopping: curvature of Hess L': {
    leastEigenvalue: (tested) => spectrumAt(tested, lagrangianHessian(tested, tested.y)).values[0],
  },
  'stopping: largest eigenvalue': { leastEigenvalue: (tested) => Math.max(...hessianAt(tested).spectrum().values) },
  'stopping: thresholds floored at 1e-4': { floor: () => 1e-4 },
  'stopping: curvature ignored unless the step uses it': {
    leastEigenvalue: (tested, pass) => (usesCurvature(pass.options.step) ? RULES.leastEigenvalue(tested, pass) : 0),
  },
  'outer: μ floored at 1e-10': { nextMu: (pass) => Math.max(1e-10, RULES.nextMu(pass)) },
  'outer: keeps the old point': { outerIterate: ({ y }, { current }) => iterateAt(current, y) },
  'outer: clips the multipliers': { outerIterate: (_, pass) => clippedAtTrial(pass) },
  'outer: multipliers reset to μ/g': {
    outerIterate: (tested, { mu }) =>
      iterateAt(
        tested,
        tested.values.constraints.map((g) => mu / g),
      ),
  },
  'outer: (muFactor·μ)^muPower': { nextMu: ({ options, mu }) => (options.muFactor * mu) ** options.muPower },
  'outer: μ floored at 1e-5': { nextMu: (pass) => Math.max(1e-5, RULES.nextMu(pass)) },
  'outer: radius reset to radius0': { outerRadius: ({ options }) => options.radius0 },
  'outer: min for max in the radius': {
    outerRadius: ({ options, radius }) => Math.min(radius, Math.max(options.minRadius0, 0.05)),
  },
  'outer: goes on past the tolerance': { residual: (iterate) => 100 * kktResidual(iterate) },
};

const TRUST_REGION: Record<string, Partial<Rules>> = {
  'infeasible: shrinks Δ, not ‖d‖': { afterInfeasible: (pass) => RULES.afterInfeasible(pass, pass.radius) },
  'infeasible: keeps Δ': { afterInfeasible: ({ current, radius }) => ({ current, radius }) },
  'infeasible: updates y': {
    afterInfeasible: (pass, length) => ({
      ...RULES.afterInfeasible(pass, length),
      current: iterateAt(pass.current, scale(0.5, pass.current.y)),
    }),
  },
  'infeasible: treated as a poor ratio': { infeasible: () => false },
  'infeasible: first constraint only': { infeasible: ({ z }) => z.values.constraints[0] <= 0 },
  'infeasible: fraction to the boundary': {
    infeasible: ({ z, current }) => z.values.constraints.some((g, i) => g <= 0.05 * current.values.constraints[i]),
  },
  'infeasible: accepted, with log |g|': {
    infeasible: () => false,
    ared: ({ current, z, mu }) =>
      merit(current, mu) - z.values.objective + mu * sum(z.values.constraints.map((g) => Math.log(Math.abs(g)))),
  },
  'infeasible: below 1e-12': { infeasible: ({ z }) => z.values.constraints.some((g) => g <= 1e-12) },
  'ratio: regularised by 1e-9': { regularisation: () => 1e-9 },
  'step length in the ambient norm': { stepLength: ({ d }) => norm(d) },
  'a NaN trial value keeps Δ (Manopt 95c8d0d, SciPy #12503)': {
    ared: ({ current, z, mu }) => merit(current, mu) - merit(z, mu),
  },
  'a NaN trial value is accepted': {
    ared: (pass) => (Number.isFinite(pass.z.values.objective) ? RULES.ared(pass) : Infinity),
  },
  'ared: of f alone': { ared: ({ current, z }) => current.values.objective - z.values.objective },
  'ared: off by 1%': { ared: (pass) => 1.01 * RULES.ared(pass) },
  'pred: no half': { pred: ({ model, d }) => -model.inner(add(model.c, model.apply(d)), d) },
  'pred: linear term alone': { pred: ({ model, d }) => -model.inner(model.c, d) },
  'ratio: regularised by 1e-3·|P|': {
    regularisation: (pass) => 1e-3 * Math.max(1, Math.abs(merit(pass.current, pass.mu))),
  },
  'radius: shrinks below 0.2525': { shrinks: ({ ared, pred }) => ared < 0.2525 * pred },
  'radius: shrinks below 0.2475': { shrinks: ({ ared, pred }) => ared < 0.2475 * pred },
  'radius: shrinks only on rejection': { shrinks: (pass) => !RULES.accepts(pass) },
  'radius: halved': { shrunk: ({ radius }) => radius / 2 },
  'radius: shrinks by shrinkFactor': { shrunk: ({ radius, options }) => options.shrinkFactor * radius },
  'radius: shrinks to ‖d‖/4': { shrunk: (pass) => RULES.stepLength(pass) / 4 },
  'radius: expands above 0.7575': { expands: ({ ared, pred }) => ared >= 0.7575 * pred },
  'radius: expands above 0.7425': { expands: ({ ared, pred }) => ared >= 0.7425 * pred },
  'radius: never expands': { expands: () => false },
  'radius: expands on interior steps': { onBoundary: () => true },
  'radius: ‖d‖ = Δ to 1%': { onBoundary: ({ radius }, length) => length >= 0.99 * radius },
  'radius: ‖d‖ = Δ tested exactly': { onBoundary: ({ radius }, length) => length === radius },
  'radius: grows by 2.02': { expanded: ({ radius, options }) => Math.min(2.02 * radius, options.maxRadius) },
  'radius: no cap': { expanded: ({ radius }) => 2 * radius },
  'acceptance: any decrease': { accepts: ({ ared }) => ared > 0 },
  'acceptance: above a quarter': { accepts: ({ ared, pred }) => ared > pred / 4 },
  'acceptance: always': { accepts: ({ ared }) => Number.isFinite(ared) },
  'rejection: updates y': { rejected: (pass) => iterateAt(pass.current, clippedAtTrial(pass).y) },
};

const DUALS_AND_POINTS: Record<string, Partial<Rules>> = {
  'duals: not clipped': { accepted: ({ z, current, dy }) => iterateAt(z, add(current.y, dy)) },
  'duals: floored at 1e-12': {
    accepted: (pass) =>
      iterateAt(
        pass.z,
        clippedAtTrial(pass).y.map((value) => Math.max(value, 1e-12)),
      ),
  },
  'duals: frozen': { accepted: ({ z, current }) => iterateAt(z, current.y) },
  'duals: clipped at the old point': { accepted: clippedAt(({ current }) => current.values.constraints) },
  'duals: upper bound without y': {
    accepted: withUpperBound(
      ({ options: { clipUpper }, mu, z }, i) => clipUpper * Math.max(1, 1 / mu, 1 / z.values.constraints[i]),
    ),
  },
  "duals: upper bound without y and clipUpper/g (the paper's code)": {
    accepted: withUpperBound(({ options, mu }) => options.clipUpper * Math.max(1, 1 / mu)),
  },
  'duals: step off by 1%': { dualStep: (state, d) => scale(1.01, RULES.dualStep(state, d)) },
  'duals: single precision': { dualStep: (state, d) => inSinglePrecision(RULES.dualStep(state, d)) },
  'trial: x + d, drifting off the manifold (Manopt.jl #306)': { trial: ({ current }, d) => add(current.x, d) },
  'trial: drifts by 1e-8 a step': { trial: (state, d) => scale(1 + 1e-8, RULES.trial(state, d)) },
  'trial: retracts 99% of the step': { trial: (state, d) => RULES.trial(state, scale(0.99, d)) },
  'trace: records the state after the step': { record: (pass) => ({ ...RULES.record(pass), x: [...pass.z.x] }) },
  'trace: records a radius that was not used': {
    record: (pass) => ({ ...RULES.record(pass), radius: Math.min(pass.radius, pass.options.radius0) }),
  },
};

/** A wrong step or model inside the loop, while the `step` and `barrier` methods are right. */
const RUN_STEPS: Record<string, Partial<Rules>> = {
  'run: always truncated CG': { step: ({ radius }, model) => STEPS.tcg(model, radius) },
  'run: truncated CG for the Cauchy step': {
    step: ({ options: { step }, radius }, model) => STEPS[step === 'cauchy' ? 'tcg' : step](model, radius),
  },
  'run: step 1% too long': { step: (state, model) => RULES.step({ ...state, radius: 1.01 * state.radius }, model) },
  'run: step not tangent': {
    step: (state, model) => addScaled(RULES.step(state, model), 1e-4 * state.radius, state.current.x),
  },
  'run: H without its barrier term': {
    model: ({ current, mu }) => ({ ...fastModel(current, mu), apply: lagrangianHessian(current, current.y) }),
  },
  'run: model with half of μ': { model: ({ current, mu }) => fastModel(current, mu / 2) },
};

export const ITERATION_FAULTS: Fault[] = [
  ...misreadOptions,
  ...faultsOf('iteration', withOptions, {
    'option secondOrder: always off': () => ({ secondOrder: false }),
    'option secondOrder: always on': () => ({ secondOrder: true }),
    'option maxIterations: one too many': ({ maxIterations }) => ({ maxIterations: maxIterations + 1 }),
  }),
  ...faultsOf('iteration', withRules, { ...STOPPING, ...TRUST_REGION, ...DUALS_AND_POINTS }),
  ...faultsOf('step', withRules, RUN_STEPS),
  ...needing(
    64,
    faultsOf<Partial<Rules>>('step', withRules, {
      'run: the Cauchy point above fifty dimensions': {
        step: (state, model) => (model.dimension > 50 ? STEPS.cauchy(model, state.radius) : RULES.step(state, model)),
      },
    }),
  ),
];
