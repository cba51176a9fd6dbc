import type { Vector } from '../linalg/vector.ts';
import { oncePer } from '../once.ts';
import { cauchyDecrease } from './cauchy.ts';
import { conjugateGradients, conjugateGradientsWithin } from './conjugate-gradients.ts';
import { SMALL, type Model, type Step } from './model.ts';

/** Rounding delays CG on a badly conditioned H, so it may take this many times the dimension to reach `accuracy`. */
const PATIENCE = 4;
/** The squared relative residual at which a Newton step's decrease is the best possible, to about twelve digits. */
const SOLVED = 1e-14;

/** The radius, and those that rejections would leave of it. */
const SHRINKAGES = [1 / 64, 1 / 16, 1 / 4, 1];

/** The steps that a model has been found to have, by radius. */
const stepsOf = oncePer((_: Model) => new Map<number, Vector>());

/**
 * Steihaug and Toint's truncated conjugate gradients. It forms no matrix. Inside the region it goes on until the
 * residual is at most ‖c‖·min(‖c‖, 0.1) or it has made as many iterations as dimensions, and then further if the
 * model asks for more accuracy. Every iteration lowers the model.
 */
export const truncatedCgStep: Step = (model, radius) => {
  const { dimension, c, inner, accuracy = Infinity, sufficient = 0 } = model;
  const known = dimension > SMALL ? stepsOf(model).get(radius) : undefined;
  if (known) return known;
  const newton = dimension > SMALL ? interiorNewtonStep(model, radius) : undefined;
  // It may be a saddle of the model: only the plain path starts at the Cauchy point, and so is sure to match it.
  // Where H[d] = −c, the decrease is −⟨c,d⟩/2.
  if (newton && -inner(c, newton) / 2 >= cauchyDecrease(model, radius)) return newton;

  const startSquare = inner(c, c);
  const targetSquare = Math.min(Math.max(startSquare ** 2, sufficient ** 2), 0.01 * startSquare);
  const done = (square: number, count: number): boolean =>
    (square <= targetSquare || count >= dimension) && (square <= accuracy ** 2 || count >= PATIENCE * dimension);
  if (dimension <= SMALL) return conjugateGradients(model, radius, { done }).d;
  const radii = SHRINKAGES.map((share) => share * radius);
  const steps = stepsOf(model);
  conjugateGradientsWithin(model, radii, { done }).forEach(({ d }, within) => steps.set(within, d));
  return steps.get(radius) as Vector;
};

/**
 * The point that CG is heading for, if a preconditioner finds it inside the region. With hundreds of active bounds
 * that takes dozens of products where plain CG takes thousands.
 */
export function interiorNewtonStep(model: Model, radius: number): Vector | undefined {
  const precondition = model.preconditioner?.();
  if (!precondition) return undefined;
  const { dimension, c, inner, accuracy = Infinity } = model;
  const targetSquare = Math.min(SOLVED * inner(c, precondition(c)), accuracy ** 2 * 1e-4);
  let solved = false;
  const done = (square: number, count: number): boolean => (solved = square <= targetSquare) || count >= dimension;
  const { d } = conjugateGradients(model, radius, { done, precondition });
  return solved ? d : undefined;
}
