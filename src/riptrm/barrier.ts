import { mapVector, sum, type Vector } from '../linalg/vector.ts';
import { inner, length } from '../manifolds/manifold.ts';
import { oncePer } from '../once.ts';
import { SMALL, type Model } from './steps/model.ts';
import { negativeCurvatureAt } from '../large/curvature.ts';
import { lagrangianEgrad, type EvaluatedPoint, type Iterate } from './iterate.ts';
import type { SolverOptions } from './options.ts';
import { preconditionerAt } from '../large/preconditioner.ts';
import type { Evaluation } from './problem.ts';

const logSumOf = oncePer((values: Evaluation): number => sum(mapVector(values.constraints, Math.log)));

/** P(x) = f − μ Σ log g_i */
export const merit = ({ values }: EvaluatedPoint, mu: number): number => values.objective - mu * logSumOf(values);

/** A rejected step comes back to the same model, and finds there what the steps have worked out. */
const lastModelOf = oncePer((_: Iterate): { mu?: number; model?: Model } => ({}));

/** The model of P at the iterate, with c = grad f − μ Σ grad g_i / g_i. */
export function barrierModel(iterate: Iterate, mu: number): Model {
  const last = lastModelOf(iterate);
  if (!last.model || last.mu !== mu) [last.mu, last.model] = [mu, newModel(iterate, mu)];
  return last.model;
}

function newModel(iterate: Iterate, mu: number): Model {
  const { manifold, space, values, apply, spectrum } = iterate;
  const egrad = lagrangianEgrad(
    iterate,
    mapVector(values.constraints, (g) => mu / g),
  );
  // Near a solution c is a small difference of large terms; projecting again removes their rounding off the tangent space.
  const gradient = space.gradient(egrad);
  const c = space.project(gradient, gradient !== egrad);
  // The residual is grad L at the trial point, to first order, and the stopping test holds that to about μ.
  // With no barrier, μ may be tiny from the start, and far from a solution a step gains nothing by reaching it.
  const slope = values.constraints.length === 0 ? length(space, c) : 0;
  return {
    dimension: manifold.dimension,
    c,
    inner: (u, v) => inner(space, u, v),
    apply,
    // A large problem with no barrier saves this third of a product's time: its residuals stay far above the rounding.
    project: slope > 0 && manifold.dimension > SMALL ? undefined : (v) => space.project(v, true),
    spectrum,
    accuracy: slope < Infinity ? Math.max(mu / 2, slope * Math.min(slope, 0.1)) : 0,
    sufficient: slope > 0 ? mu / 2 : 0,
    negativeCurvature: () => negativeCurvatureAt(iterate),
    preconditioner: () => preconditionerAt(iterate),
  };
}

/** dy_i = −y_i + μ/g_i − (y_i/g_i) ⟨grad g_i, d⟩ */
export function dualStep({ y, values }: Iterate, mu: number, d: Vector): Vector {
  const slopes = values.jacobian(d);
  return mapVector(values.constraints, (g, i) => -y[i] + (mu - y[i] * slopes[i]) / g);
}

/** The multipliers after an accepted step; `g` holds the constraints at the new point. */
export type DualRule = (y: Vector, dy: Vector, g: Vector, mu: number, options: SolverOptions) => Vector;

export const clipDuals: DualRule = (y, dy, g, mu, { clipLower, clipUpper }) =>
  mapVector(y, (yi, i) => {
    const lower = clipLower * Math.min(1, yi, mu / g[i]);
    const upper = Math.max(clipUpper, yi, clipUpper / mu, clipUpper / g[i]);
    return Math.max(lower, Math.min(upper, yi + dy[i]));
  });
