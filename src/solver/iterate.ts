import type { Evaluation, Problem } from '../functions/problem.ts';
import { add, mapVector, norm, subtract, type Vector } from '../linalg/vector.ts';
import { length, tangentBasis, type Manifold, type TangentSpace } from '../manifolds/manifold.ts';
import { once } from '../once.ts';
import { spectrumOf, type Spectrum } from '../steps/model.ts';

/** A point with its geometry and function values, each computed once. */
export interface Point {
  readonly manifold: Manifold;
  readonly x: Vector;
  readonly space: TangentSpace;
  readonly values: Evaluation;
}

export function pointAt(problem: Problem, manifold: Manifold, x: Vector): Point {
  return { manifold, x, space: manifold.at(x), values: problem.evaluate(x) };
}

/** A point with multipliers: everything that does not depend on μ. */
export interface Iterate extends Point {
  readonly y: Vector;
  /** ‖grad L‖ */
  gradientNorm(): number;
  /** H[v] = Hess L[v] + Σ (y_i/g_i) ⟨grad g_i, v⟩ grad g_i */
  apply(v: Vector): Vector;
  /** Of H. Every radius, and both the step and the stopping test, share this one factorisation. */
  spectrum(): Spectrum;
}

export function iterateAt({ manifold, x, space, values }: Point, y: Vector): Iterate {
  const egrad = once(() => subtract(values.objectiveGradient(), values.jacobianTranspose(y)));
  const operator = once(() => {
    const ehess = values.lagrangianHessian(y);
    const convert = space.hessian(egrad());
    const weights = mapVector(y, (yi, i) => yi / values.constraints[i]);
    // ⟨grad g_i, v⟩ = ∇g_i·v, and conversion is linear, so the barrier term joins the Euclidean Hessian.
    return (v: Vector): Vector => {
      const weighted = mapVector(values.jacobian(v), (slope, i) => weights[i] * slope);
      return convert(add(ehess(v), values.jacobianTranspose(weighted)), v);
    };
  });
  const spectrum = once(() => {
    const basis = tangentBasis(manifold, space);
    return spectrumOf(operator(), x.length, basis, space.lower && basis.map(space.lower));
  });
  const gradientNorm = once(() => length(space, space.gradient(egrad())));
  return { manifold, x, space, values, y, gradientNorm, apply: (v) => operator()(v), spectrum };
}

export function kktResidual({ y, space, values, gradientNorm }: Iterate): number {
  const g = values.constraints;
  const perConstraint = mapVector(y, (yi, i) => Math.hypot(Math.min(0, yi), Math.min(0, g[i]), yi * g[i]));
  return Math.hypot(gradientNorm(), norm(perConstraint), space.violation());
}
