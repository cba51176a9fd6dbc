// The method's model, with products that allocate nothing, and with each factorisation made once for an iterate.
import { accumulate, copyInto, entrywise, quotients, roomFor, zeros, type Vector } from '../linalg/vector.ts';
import { inner, length } from '../manifolds/manifold.ts';
import { once, oncePer } from '../once.ts';
import { barrierGradient } from '../riptrm/barrier.ts';
import { lagrangianEgrad, spectrumAt, type Iterate } from '../riptrm/iterate.ts';
import type { Model, Spectrum } from '../riptrm/steps/model.ts';
import type { Operator } from './conjugate-gradients.ts';
import { hasCurvatureBelow, negativeCurvature } from './curvature.ts';
import { preconditionerAt } from './preconditioner.ts';

/** Up to this dimension H is factorised: its n products are about what CG would take. The paper's experiments lie below it. */
export const SMALL = 60;

/** What stands in for the spectrum of a large H. */
export interface MatrixFree {
  /** An approximate inverse of H that is self-adjoint and positive, where a cheap one is known. */
  preconditioner(): Operator | undefined;
  hasCurvatureBelow(level: number): boolean;
  /** A unit vector of nearly the most negative curvature, if there is any. */
  negativeCurvature(): Vector | undefined;
}

interface Hessian {
  readonly apply: Operator;
  spectrum(): Spectrum;
  /** Absent up to `SMALL` dimensions. */
  readonly matrixFree?: MatrixFree;
}

/** What the steps of this folder make use of, if a model has it. */
export interface FastModel extends Model {
  readonly apply: Operator;
  readonly matrixFree?: MatrixFree;
  /** The residual ‖H[d] + c‖ that CG should try to reach, if its own rule would stop sooner. */
  readonly accuracy?: number;
  /** A residual below which CG need not go, once it has fallen tenfold. */
  readonly sufficient?: number;
  /** Whether a stopping test here, or a step from here, has failed on curvature alone. */
  readonly curvatureFailed?: boolean;
}

/** `barrierHessian`, in place. */
function productsAt(iterate: Iterate): Operator {
  const { x, y, space, values } = iterate;
  const weights = quotients(y, values.constraints);
  const ehess = values.lagrangianHessian(y);
  const convert = space.hessian(lagrangianEgrad(iterate, y));
  const [slopes, pull] = [zeros(y.length), zeros(y.length && x.length)];
  return (v, into) => {
    const room = roomFor(into, v.length);
    const image = copyInto(room, ehess(v, room));
    if (y.length > 0)
      accumulate(image, 1, values.jacobianTranspose(entrywise(weights, values.jacobian(v, slopes), slopes), pull));
    return copyInto(room, convert(image, v, true));
  };
}

/** H does not depend on μ or Δ, so the stopping test and every step from an iterate share it. */
export const hessianAt = oncePer((iterate: Iterate): Hessian => {
  const apply = productsAt(iterate);
  const spectrum = once(() => spectrumAt(iterate, apply));
  if (iterate.manifold.dimension <= SMALL) return { apply, spectrum };
  const preconditioner = once(() => preconditionerAt(iterate));
  const matrixFree: MatrixFree = {
    preconditioner,
    hasCurvatureBelow: (level) => hasCurvatureBelow(iterate, apply, preconditioner(), level),
    negativeCurvature: once(() => negativeCurvature(iterate, apply, preconditioner())),
  };
  return { apply, spectrum, matrixFree };
});

export function fastModel(iterate: Iterate, mu: number): FastModel {
  const { manifold, space, y } = iterate;
  const hessian = hessianAt(iterate);
  const c = barrierGradient(iterate, mu);
  // CG's residual is grad L at the trial point, to first order, and the stopping test holds that to about μ.
  // With no barrier, μ may be tiny from the start, and far from a solution a step gains nothing by reaching it.
  const slope = y.length === 0 ? length(space, c) : 0;
  return {
    ...hessian,
    dimension: manifold.dimension,
    c,
    inner: (u, v) => inner(space, u, v),
    // A large problem with no barrier saves this third of a product's time: its residuals stay far above the rounding.
    project: slope > 0 && hessian.matrixFree ? undefined : (v) => space.project(v, true),
    accuracy: slope < Infinity ? Math.max(mu / 2, slope * Math.min(slope, 0.1)) : 0,
    sufficient: slope > 0 ? mu / 2 : 0,
  };
}
