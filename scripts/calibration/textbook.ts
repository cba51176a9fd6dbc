// A trust-region barrier method as textbooks give it, with a declaration of each rule as its own. Unlike RIPTRM it
// puts every step to the ratio test, and tests for the end of an inner loop afterwards.
import { builtIn } from '../../properties/subject/built-in.ts';
import type { Answers, Description, Requests, Subject } from '../../properties/subject/subject.ts';
import { OTHER_STEP, OWN_RULES } from '../../src/formats/declared.ts';
import { NonFiniteMatrixError } from '../../src/linalg/decompositions.ts';
import {
  addScaled,
  allFinite,
  EPSILON,
  norm,
  scale,
  subtract,
  toVector,
  type Vector,
} from '../../src/linalg/vector.ts';
import { createManifold } from '../../src/manifolds/index.ts';
import { length } from '../../src/manifolds/manifold.ts';
import { compilePolynomials } from '../../src/functions/polynomial.ts';
import { dualStep, merit } from '../../src/riptrm/barrier.ts';
import { gradientNorm, iterateAt, kktResidual, pointAt, type Iterate } from '../../src/riptrm/iterate.ts';
import type { Status, TraceRecord } from '../../src/riptrm/trace.ts';
import { STEPS } from '../../src/large/steps.ts';
import { denseModel, predictedReduction, type Step } from '../../src/riptrm/steps/model.ts';
import { fastModel } from '../../src/large/model.ts';

/** Powell's path where H is positive definite, and otherwise the Cauchy point. */
export const dogleg: Step = (model, radius) => {
  const { inner, c } = model;
  const corner = STEPS.cauchy(model, radius);
  const { values, coordinates, expand } = model.spectrum();
  if (!(values[0] > 1e-14 * values[values.length - 1]) || inner(corner, corner) >= radius ** 2) return corner;
  const newton = expand(coordinates(c).map((part, k) => -part / values[k]));
  if (inner(newton, newton) <= radius ** 2) return newton;
  const leg = subtract(newton, corner);
  const [a, b, room] = [inner(leg, leg), inner(corner, leg), radius ** 2 - inner(corner, corner)];
  return addScaled(corner, Math.min(1, room / (b + Math.sqrt(b * b + a * room))), leg);
};

/** A step that has been tried. The ratio is −∞ at an infeasible point. */
export interface Tried {
  readonly ratio: number;
  readonly radius: number;
  readonly stepLength: number;
  readonly accepted: boolean;
  /** ‖c‖ after the step over ‖c‖ before it. */
  readonly flattening: number;
}

/** One multiplier after an accepted step. */
export interface Dual {
  readonly y: number;
  readonly stepped: number;
  /** μ/g at the new point. */
  readonly central: number;
}

export const TEXTBOOK = {
  step: dogleg,
  ratio: (ared: number, pred: number): number => ared / pred,
  accepts: (ratio: number): boolean => ratio > 1e-4,
  radius: ({ ratio, radius, stepLength }: Tried): number =>
    ratio < 0.1 ? stepLength / 2 : ratio > 0.9 ? Math.max(radius, 2.5 * stepLength) : radius,
  dual: ({ stepped, central }: Dual): number => Math.min(Math.max(stepped, central / 1e3), 1e3 * central),
  /** `error` is how far the iterate is from the central path. */
  stops: (error: number, mu: number): boolean => error <= 10 * mu,
  nextMu: (mu: number): number => Math.min(0.2 * mu, mu ** 1.5),
  converged: (residual: number, tolerance: number): boolean => residual <= tolerance,
  unfinished: 'limit' as Status,
};

export type Textbook = typeof TEXTBOOK;

const centralError = (iterate: Iterate, mu: number): number =>
  Math.hypot(gradientNorm(iterate), norm(iterate.y.map((y, i) => y * iterate.values.constraints[i] - mu)));

function solve(rules: Textbook, { problem, x, y, options }: Requests['solve']): Answers<Vector>['solve'] {
  const [functions, manifold] = [compilePolynomials(problem), createManifold(problem.manifold)];
  const step = options.step === OTHER_STEP ? rules.step : STEPS[options.step];
  const trace: TraceRecord[] = [];
  let current = iterateAt(pointAt(functions, manifold, toVector(x)), toVector(y));
  let { mu0: mu, radius0: radius } = options;
  const finish = (status: Status) => ({ x: current.x, y: current.y, status, trace });
  const slopeAt = (iterate: Iterate): number => length(iterate.space, fastModel(iterate, mu).c);
  try {
    while (!rules.converged(kktResidual(current), options.tolerance)) {
      if (trace.length === options.maxIterations) return finish(rules.unfinished);
      const model = { ...fastModel(current, mu), accuracy: undefined };
      const d = step(model, radius);
      if (!(allFinite(d) && Math.abs(radius) > 1e-100)) return finish('stalled');
      const z = pointAt(functions, manifold, current.space.retract(d));
      trace.push({ mu, radius, x: [...current.x], y: [...current.y], d: [...d], trial: [...z.x] });

      const [before, after] = [merit(current, mu), merit(z, mu)];
      const cushion = 100 * EPSILON * Math.max(1, Math.abs(before));
      const ratio = Number.isFinite(after)
        ? rules.ratio(before - after + cushion, predictedReduction(model, d) + cushion)
        : -Infinity;
      const accepted = ratio > -Infinity && rules.accepts(ratio);
      const [previous, dy] = [current, dualStep(current, mu, d)];
      const dual = (value: number, i: number): number =>
        rules.dual({ y: value, stepped: value + dy[i], central: mu / z.values.constraints[i] });
      if (accepted) current = iterateAt(z, current.y.map(dual));
      const flattening = slopeAt(current) / slopeAt(previous) || 1;
      const stepLength = length(previous.space, d) || radius;
      radius = Math.min(options.maxRadius, rules.radius({ ratio, radius, stepLength, accepted, flattening }));
      if (rules.stops(centralError(current, mu), mu))
        mu = Math.max(rules.nextMu(mu), Math.min(mu, options.tolerance / 100));
    }
  } catch (error) {
    if (error instanceof NonFiniteMatrixError) return finish('stalled');
    throw error;
  }
  return finish('converged');
}

export const declaring = (declared: Partial<Description>, subject: Subject): Subject => ({
  ...subject,
  describe: async () => ({ ...(await subject.describe()), ...declared }),
});

export function barrierMethod(changed: Partial<Textbook>): Subject {
  const rules = { ...TEXTBOOK, ...changed };
  return {
    describe: () => ({ ...builtIn.describe(), steps: ['tcg', OTHER_STEP], ownRules: OWN_RULES }),
    step: (params) =>
      params.solver === OTHER_STEP
        ? rules.step(denseModel(toVector(params.H.flat()), toVector(params.c)), params.radius)
        : builtIn.step(params),
    solve: (request) => solve(rules, request),
  };
}

/** The same with no constraints, and so no μ. It throws if it is sent any. */
export function trustRegionMethod(changed: Partial<Textbook>): Subject {
  const rules = { ...TEXTBOOK, ...changed, stops: () => false };
  return {
    ...declaring({ constraints: false, ownRules: ['radius'] }, barrierMethod(changed)),
    solve(request) {
      if (request.problem.constraints.length > 0) throw new Error('this solver takes no constraints');
      return solve(rules, { ...request, options: { ...request.options, mu0: 0 } });
    },
  };
}

export const scaledStep =
  (factor: number): Step =>
  (model, radius) =>
    scale(factor, dogleg(model, radius));
