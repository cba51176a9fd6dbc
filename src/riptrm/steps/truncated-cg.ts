import { EPSILON, type Vector } from '../../linalg/vector.ts';
import { oncePer } from '../../once.ts';
import { cauchyDecrease } from './cauchy.ts';
import {
  conjugateGradients,
  conjugateGradientsWithin,
  type CgEnd,
  type CgRule,
} from '../../large/conjugate-gradients.ts';
import { knownReductions, predictedReduction, SMALL, type Model, type Step } from './model.ts';
import { bestInPlane } from '../../large/plane.ts';

/** Rounding delays CG on a badly conditioned H, so it may take this many times the dimension to reach `accuracy`. */
const PATIENCE = 4;
/** The squared relative residual at which a Newton step's decrease is the best possible, to about twelve digits. */
const SOLVED = 1e-14;

/** The radius, and those that rejections would leave of it. */
const SHRINKAGES = [1 / 64, 1 / 16, 1 / 4, 1];

/** The steps that a model has been found to have, by radius. */
const stepsOf = oncePer((_: Model) => new Map<number, Vector>());

/**
 * Steihaug and Toint's truncated conjugate gradients. It forms no matrix. A large model is first tried with its
 * preconditioner: with hundreds of active constraints that takes dozens of products where plain CG takes thousands.
 */
export const truncatedCgStep: Step = (model, radius) => preferring(({ solved }) => solved, model, radius);

/**
 * The same, but it keeps the preconditioned step on the boundary too. That may gain less than plain CG's, but it is
 * damped in every direction alike, where plain CG's heads into the nearest constraints and leaves the run crawling.
 */
export const dampedCgStep: Step = (model, radius) => preferring(() => true, model, radius);

function preferring(isWanted: (end: PreconditionedEnd) => boolean, model: Model, radius: number): Vector {
  if (model.dimension <= SMALL) return conjugateGradients(model, radius, plainRule(model)).d;
  const guided = preconditionedEnd(model, radius);
  // It may even be a saddle of the model: only the plain path starts at the Cauchy point, and so is sure to match it.
  if (guided && isWanted(guided) && predictedReduction(model, guided.d) >= cauchyDecrease(model, radius))
    return guided.d;
  return bestInPlane(model, radius, plainStep(model, radius), guided?.d);
}

function noted(model: Model, { d, decrease }: CgEnd): Vector {
  knownReductions(model).set(d, decrease);
  return d;
}

/**
 * Inside the region CG goes on until the residual is at most ‖c‖·min(‖c‖, 0.1) or it has made as many iterations as
 * dimensions, and then further if the model asks for more accuracy. Every iteration lowers the model.
 */
function plainRule({ dimension, c, inner, accuracy = Infinity, sufficient = 0 }: Model): CgRule {
  const startSquare = inner(c, c);
  const targetSquare = Math.min(Math.max(startSquare ** 2, sufficient ** 2), 0.01 * startSquare);
  // With μ = 0 the accuracy is 0. On the way there the curvature would underflow, and pass for not positive.
  const isAccurate = (square: number): boolean => square <= accuracy ** 2 || square < EPSILON ** 4 * startSquare;
  return {
    done: (square, count) =>
      (square <= targetSquare || count >= dimension) && (isAccurate(square) || count >= PATIENCE * dimension),
  };
}

function plainStep(model: Model, radius: number): Vector {
  const steps = stepsOf(model);
  if (!steps.has(radius)) {
    const radii = SHRINKAGES.map((share) => share * radius);
    conjugateGradientsWithin(model, radii, plainRule(model)).forEach((end, within) =>
      steps.set(within, noted(model, end)),
    );
  }
  return steps.get(radius) as Vector;
}

interface PreconditionedEnd {
  readonly d: Vector;
  /** Whether it is the point that plain CG is heading for, with H[d] = −c. */
  readonly solved: boolean;
}

function preconditionedEnd(model: Model, radius: number): PreconditionedEnd | undefined {
  const precondition = model.preconditioner?.();
  if (!precondition) return undefined;
  const { dimension, c, inner, accuracy = Infinity } = model;
  const targetSquare = Math.min(SOLVED * inner(c, precondition(c)), accuracy ** 2 * 1e-4);
  let solved = false;
  const done = (square: number, count: number): boolean =>
    (solved = square >= 0 && square <= targetSquare) || count >= dimension;
  const d = noted(model, conjugateGradients(model, radius, { done, precondition }));
  return { d, solved };
}

/** The point with H[d] = −c, if a preconditioner finds it inside the region. */
export function interiorNewtonStep(model: Model, radius: number): Vector | undefined {
  const end = preconditionedEnd(model, radius);
  return end?.solved ? end.d : undefined;
}
