import { symmetricEigen } from '../../linalg/decompositions.ts';
import { multiply, timesTranspose, transposeTimes } from '../../linalg/matrix.ts';
import {
  combine,
  concatenate,
  dot,
  EPSILON,
  maxAbs,
  unitVector,
  withWorkVectors,
  type Vector,
} from '../../linalg/vector.ts';
import { once, oncePer } from '../../once.ts';

/** Up to this dimension, plain CG is cheap however H is conditioned, and so is factorising H. */
export const SMALL = 60;

/** The eigenvalues of H, and the change to and from its orthonormal eigenvectors. */
export interface Spectrum {
  /** Ascending. */
  readonly values: Vector;
  coordinates(v: Vector): Vector;
  expand(coordinates: Vector): Vector;
}

/** How far rounding may have moved any of these eigenvalues. Below it, an eigenvalue's sign means nothing. */
export const eigenvalueNoise = (values: Vector): number => Math.min(16 * values.length, 1e3) * EPSILON * maxAbs(values);

/** m(d) = ⟨c,d⟩ + ½⟨H[d],d⟩ on an inner-product space. */
export interface Model {
  readonly dimension: number;
  readonly c: Vector;
  inner(u: Vector, v: Vector): number;
  /** H[v]. It may be written to `into`, which is not v. */
  apply(v: Vector, into?: Vector): Vector;
  /** Takes out of v what rounding has left off the space. It may overwrite v. */
  project?(v: Vector): Vector;
  /** Forms and factorises H on the first call only. */
  spectrum(): Spectrum;
  /** The residual ‖H[d] + c‖ that an iterative step should try to reach, if its own rule would stop sooner. */
  readonly accuracy?: number;
  /** A residual below which an iterative step need not go, once it has fallen tenfold. */
  readonly sufficient?: number;
  /** A unit vector of nearly the most negative curvature, if there is any, found without forming H. */
  negativeCurvature?(): Vector | undefined;
  /** An approximate inverse of H that is self-adjoint and positive, where a cheap one is known. */
  preconditioner?(): ((residual: Vector) => Vector) | undefined;
}

/**
 * Lowers the model over ‖d‖ ≤ radius.
 * `curvatureFailed` says that a stopping test passed on the gradient and failed on the curvature.
 */
export type Step = (model: Model, radius: number, curvatureFailed?: boolean) => Vector;

/** What a step has worked out of −m(d) on its way to d, which saves a product. */
export const knownReductions = oncePer((_: Model) => new Map<Vector, number>());

/** pred = −m(d) */
export const predictedReduction = (model: Model, d: Vector): number =>
  knownReductions(model).get(d) ??
  -(model.inner(model.c, d) + withWorkVectors(1, d.length, ([room]) => model.inner(model.apply(d, room), d)) / 2);

/** The spectrum of a self-adjoint operator, given an orthonormal basis and its image under the metric. */
export function spectrumOf(apply: (v: Vector) => Vector, size: number, basis: Vector[], duals = basis): Spectrum {
  const n = basis.length;
  const dualRows = concatenate(duals);
  const { values, vectors } = symmetricEigen(
    timesTranspose(dualRows, concatenate(basis.map((v) => apply(v))), size),
    n,
  );
  return {
    values,
    coordinates: (v) => transposeTimes(vectors, multiply(dualRows, v, size), n),
    expand: (coordinates) => combine(size, basis, multiply(vectors, coordinates, n)),
  };
}

/** The model of a symmetric matrix, given row by row, in the Euclidean norm. */
export function denseModel(matrix: Vector, c: Vector): Model {
  const n = c.length;
  const apply = (v: Vector): Vector => multiply(matrix, v, n);
  const spectrum = once(() =>
    spectrumOf(
      apply,
      n,
      Array.from(c, (_, k) => unitVector(n, k)),
    ),
  );
  return { dimension: n, c, inner: dot, apply, spectrum };
}
