// The steps by name. On a plain model the paper's four are the method's own. `hybrid` is not in the paper.
import { EPSILON, type Vector } from '../linalg/vector.ts';
import type { StepName } from '../riptrm/options.ts';
import { cauchyStep } from '../riptrm/steps/cauchy.ts';
import { eigenStep } from '../riptrm/steps/eigen.ts';
import { exactStep } from '../riptrm/steps/exact.ts';
import { predictedReduction, type Step } from '../riptrm/steps/model.ts';
import { truncatedCgStep } from '../riptrm/steps/truncated-cg.ts';
import { conjugateGradients } from './conjugate-gradients.ts';
import type { FastModel } from './model.ts';
import { bestInPlane } from './plane.ts';

/** Rounding delays CG on a badly conditioned H, so it may take this many times the dimension to reach `accuracy`. */
const PATIENCE = 4;
/**
 * Where preconditioned CG ends, as shares of its first squared residual and of the squared `accuracy`. A `full` step has
 * the best decrease to twelve digits. A `damped` one takes a quarter fewer products on nonnegative PCA, in as many steps.
 */
const SOLVED = { full: [1e-14, 1e-4], damped: [1e-6, 1] };

/** CG to the paper's stopping rule, and then further if the model asks for more accuracy. */
function accurateStep(model: FastModel, radius: number): Vector {
  const { dimension, c, inner, accuracy = Infinity, sufficient = 0 } = model;
  const startSquare = inner(c, c);
  const targetSquare = Math.min(Math.max(startSquare ** 2, sufficient ** 2), 0.01 * startSquare);
  // With μ = 0 the accuracy is 0. On the way there the curvature would underflow, and pass for not positive.
  const isAccurate = (square: number): boolean => square <= accuracy ** 2 || square < EPSILON ** 4 * startSquare;
  const done = (square: number, count: number): boolean =>
    (square <= targetSquare || count >= dimension) && (isAccurate(square) || count >= PATIENCE * dimension);
  return conjugateGradients(model, radius, { done }).d;
}

/** Where preconditioned CG ends, and whether H[d] = −c there. */
export function preconditionedStep(model: FastModel, radius: number, [ofFirst, ofAccuracy] = SOLVED.full) {
  const precondition = model.matrixFree?.preconditioner();
  if (!precondition) return undefined;
  const { dimension, c, inner, accuracy = Infinity } = model;
  const targetSquare = Math.min(ofFirst * inner(c, precondition(c)), ofAccuracy * accuracy ** 2);
  let solved = false;
  const done = (square: number, count: number): boolean =>
    (solved = square >= 0 && square <= targetSquare) || count >= dimension;
  const { d } = conjugateGradients(model, radius, { done, precondition });
  return { d, solved };
}

/**
 * CG, tried first with the preconditioner: with hundreds of active constraints that takes dozens of products where
 * plain CG takes thousands. A `damped` step is kept on the boundary too. It may gain less than plain CG's, but is short
 * in every direction alike, where plain CG's heads into the nearest constraints.
 */
export function fastCgStep(model: FastModel, radius: number, damped = false): Vector {
  const guided = preconditionedStep(model, radius, damped ? SOLVED.damped : SOLVED.full);
  // It may even be a saddle of the model: only the plain path starts at the Cauchy point, and so is sure to match it.
  const matchesCauchy = (d: Vector): boolean =>
    predictedReduction(model, d) >= predictedReduction(model, cauchyStep(model, radius));
  if (guided && (guided.solved || damped) && matchesCauchy(guided.d)) return guided.d;
  return bestInPlane(model, radius, accurateStep(model, radius), guided?.d);
}

/** CG does not wander along flat directions, so curvature is called on only to leave a saddle. */
function hybridStep(model: FastModel, radius: number): Vector {
  if (!model.curvatureFailed) return fastCgStep(model, radius, true);
  if (!model.matrixFree) return exactStep(model, radius);
  return bestInPlane(model, radius, fastCgStep(model, radius), model.matrixFree.negativeCurvature());
}

export const STEPS: Record<StepName, Step> = {
  cauchy: cauchyStep,
  eigen: eigenStep,
  tcg: (model: FastModel, radius) => (model.accuracy === undefined ? truncatedCgStep : fastCgStep)(model, radius),
  exact: exactStep,
  hybrid: hybridStep,
};

/** Whether the step forms H as a matrix, whatever its size. */
export const factorises = (step: StepName): boolean => step === 'eigen' || step === 'exact';
