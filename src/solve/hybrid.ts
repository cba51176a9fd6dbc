// The step `hybrid`, as `solve` takes it.
import type { FastModel } from '../large/model.ts';
import { bestInPlane } from '../large/plane.ts';
import { fastCgStep, STEPS } from '../large/steps.ts';
import { accumulate, mapVector, toVector, type Vector } from '../linalg/vector.ts';
import type { Manifold } from '../manifolds/manifold.ts';
import { eigenvalueNoise, predictedReduction } from '../riptrm/steps/model.ts';
import type { Progress } from './progress.ts';

/** H is shifted once the gradient is below this share of the objective's scale. Further off, that would slow long steps. */
const NEAR = 0.01;
/** A symmetry's orbit has a radius of about the typical distance. With a margin of 0.2 for 2, a small max-cut stalls. */
const MARGIN = 2;

export const shiftFor = ({ gradient, scale }: Progress, { typicalDistance }: Manifold): number =>
  gradient < NEAR * scale ? (MARGIN * gradient) / (typicalDistance || 1) : 0;

export interface SolveModel extends FastModel {
  /** Of H, for the step alone. */
  readonly shift?: number;
}

/** Several rules ask for H[d] in turn, which is then computed once. */
export function withLastProduct(model: FastModel): FastModel {
  let last: { v: Vector; image: Vector } | undefined;
  const apply: FastModel['apply'] = (v, into) =>
    into ? model.apply(v, into) : toVector((last = last?.v === v ? last : { v, image: model.apply(v) }).image);
  return { ...model, apply };
}

/**
 * The exact step, wherever H is small enough to factorise. Beside the barrier's huge eigenvalues the least may be lost
 * in rounding. Products keep them (Wright, 1998), so then CG is asked too.
 */
export function hybridStep(model: FastModel, radius: number): Vector {
  if (model.matrixFree) return STEPS.hybrid(model, radius);
  const exact = STEPS.exact(model, radius);
  const { values } = model.spectrum();
  return Math.abs(values[0]) > eigenvalueNoise(values)
    ? exact
    : bestInPlane(model, radius, exact, fastCgStep(model, radius));
}

/**
 * Near a set of minima, as a symmetry makes, the gradient bends the flat directions by about its own size, and a step
 * would follow them to the boundary for nothing. Shifting H by that much prevents it, and keeps the convergence
 * quadratic (Li, Fukushima, Qi and Yamashita, 2004).
 */
export function regularisedStep(model: SolveModel, radius: number): Vector {
  const { shift = 0, apply } = model;
  if (shift === 0) return hybridStep(model, radius);
  function spectrum() {
    const own = model.spectrum();
    return { ...own, values: mapVector(own.values, (value) => value + shift) };
  }
  const d = hybridStep({ ...model, apply: (v, into) => accumulate(apply(v, into), shift, v), spectrum }, radius);
  const cauchy = STEPS.cauchy(model, radius);
  return predictedReduction(model, cauchy) > predictedReduction(model, d) ? cauchy : d;
}
