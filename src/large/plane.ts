import { accumulate, combine, scale, toVector, type Vector } from '../linalg/vector.ts';
import { exactStep } from '../riptrm/steps/exact.ts';
import { denseModel, predictedReduction, type Model } from '../riptrm/steps/model.ts';

/** Of a unit vector. What is left of one that is nearer to parallel has lost half the digits of its curvature. */
const INDEPENDENT = 1e-4;

/**
 * The minimiser of the model in the plane of a step and another direction (Byrd, Schnabel and Shultz, 1988).
 * It is never worse than the step, nor than any multiple of the direction within the radius.
 */
export function bestInPlane(model: Model, radius: number, step: Vector, direction: Vector | undefined): Vector {
  if (!direction) return step;
  const { c, inner, apply } = model;
  const lengthOf = (v: Vector): number => Math.sqrt(inner(v, v));
  const basis: Vector[] = [];
  for (const v of [direction, step]) {
    const rest = toVector(v);
    // Twice, to restore the orthogonality that cancellation loses.
    for (const unit of [...basis, ...basis]) accumulate(rest, -inner(unit, rest), unit);
    if (lengthOf(rest) > INDEPENDENT * lengthOf(v)) basis.push(scale(1 / lengthOf(rest), rest));
  }
  const coordinates = (v: Vector): Vector => toVector(basis.map((unit) => inner(unit, v)));
  const restricted = denseModel(toVector(basis.flatMap((unit) => [...coordinates(apply(unit))])), coordinates(c));
  const best = combine(c.length, basis, exactStep(restricted, radius));
  return predictedReduction(model, best) > predictedReduction(model, step) ? best : step;
}
