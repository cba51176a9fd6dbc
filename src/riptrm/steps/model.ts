// The trust-region subproblem (Section 3.3): lower m(d) = ⟨c,d⟩ + ½⟨H[d],d⟩ over ‖d‖ ≤ Δ.
import { symmetricEigen } from '../../linalg/decompositions.ts';
import { multiply, timesTranspose, transposeTimes } from '../../linalg/matrix.ts';
import { combine, concatenate, dot, EPSILON, maxAbs, unitVector, type Vector } from '../../linalg/vector.ts';

/** The eigenvalues of H, and the change to and from its orthonormal eigenvectors. */
export interface Spectrum {
  /** Ascending. */
  readonly values: Vector;
  coordinates(v: Vector): Vector;
  expand(coordinates: Vector): Vector;
}

export interface Model {
  readonly dimension: number;
  readonly c: Vector;
  inner(u: Vector, v: Vector): number;
  /** H[v] */
  apply(v: Vector): Vector;
  /** v without what rounding has left off the tangent space. */
  project?(v: Vector): Vector;
  spectrum(): Spectrum;
  /** The objective's scale, for the ratio test's allowance for rounding. The paper has none, so the default is 1. */
  readonly unit?: number;
}

/** A d with ‖d‖ ≤ radius and the Cauchy decrease (Section 4.1). This folder has the paper's four. */
export type Step = (model: Model, radius: number) => Vector;

/** pred = m(0) − m(d) (Section 3.3). */
export const predictedReduction = ({ c, inner, apply }: Model, d: Vector): number =>
  -(inner(c, d) + inner(apply(d), d) / 2);

/**
 * How far rounding may have moved any of these eigenvalues: a modest multiple of ε‖H‖ that grows slowly with the
 * dimension (LAPACK Users' Guide, section 4.7). Below it, an eigenvalue's sign means nothing.
 */
export const eigenvalueNoise = (values: Vector): number => Math.min(16 * values.length, 1e3) * EPSILON * maxAbs(values);

/** The spectrum of a self-adjoint operator, from the symmetric part of its matrix in a basis that is orthonormal for ⟨u,v⟩ = lower(u)·v. */
export function spectrumOf(apply: Model['apply'], size: number, basis: Vector[], lower = (v: Vector) => v): Spectrum {
  const n = basis.length;
  const duals = concatenate(basis.map((v) => lower(v)));
  const images = concatenate(basis.map((v) => apply(v)));
  const { values, vectors } = symmetricEigen(timesTranspose(duals, images, size), n);
  return {
    values,
    coordinates: (v) => transposeTimes(vectors, multiply(duals, v, size), n),
    expand: (coordinates) => combine(size, basis, multiply(vectors, coordinates, n)),
  };
}

/** The model of a symmetric matrix, given row by row, in the Euclidean norm. */
export function denseModel(matrix: Vector, c: Vector): Model {
  const n = c.length;
  const apply = (v: Vector): Vector => multiply(matrix, v, n);
  const axes = (): Vector[] => Array.from(c, (_, k) => unitVector(n, k));
  return { dimension: n, c, inner: dot, apply, spectrum: () => spectrumOf(apply, n, axes()) };
}
