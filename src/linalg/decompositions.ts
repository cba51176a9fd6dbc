// The only door to ml-matrix, which loops on NaN, tests symmetry exactly and needs tall input for its SVD.
import {
  CholeskyDecomposition,
  determinant as luDeterminant,
  EigenvalueDecomposition,
  Matrix,
  SingularValueDecomposition,
} from 'ml-matrix';
import { scaleColumns, symmetricPart, timesTranspose, transpose } from './matrix.ts';
import { allFinite, toVector, zeros, type Numbers, type Vector } from './vector.ts';

export class NonFiniteMatrixError extends Error {
  constructor() {
    super('cannot factorise a matrix with a NaN or infinite entry');
  }
}

function toMatrix(a: Numbers, rows: number): Matrix {
  if (!allFinite(a)) throw new NonFiniteMatrixError();
  return Matrix.from1DArray(rows, a.length / rows, a as number[]);
}

export interface Eigensystem {
  /** Ascending. */
  readonly values: Vector;
  /** Orthonormal eigenvectors, as columns. */
  readonly vectors: Vector;
}

/** The eigensystem of the symmetric part of an n × n matrix. */
export function symmetricEigen(a: Numbers, n: number): Eigensystem {
  if (n === 0) return { values: zeros(0), vectors: zeros(0) };
  const found = new EigenvalueDecomposition(toMatrix(symmetricPart(a, n), n), { assumeSymmetric: true });
  return { values: toVector(found.realEigenvalues), vectors: toVector(found.eigenvectorMatrix.to1DArray()) };
}

/** f(A) = Q·f(Λ)·Qᵀ, exactly symmetric. */
export function matrixFunction({ values, vectors }: Eigensystem, f: (value: number, index: number) => number): Vector {
  const n = values.length;
  return symmetricPart(timesTranspose(scaleColumns(vectors, values.map(f)), vectors, n), n);
}

export interface SingularSystem {
  /** rows × k, where k is the smaller side. */
  readonly left: Vector;
  /** Descending. */
  readonly values: Vector;
  /** columns × k. */
  readonly right: Vector;
}

export function singularSystem(a: Numbers, rows: number): SingularSystem {
  const columns = a.length / rows;
  if (rows < columns) {
    const { left, values, right } = singularSystem(transpose(a, rows), columns);
    return { left: right, values, right: left };
  }
  const found = new SingularValueDecomposition(toMatrix(a, rows));
  return {
    left: toVector(found.leftSingularVectors.to1DArray()),
    values: toVector(found.diagonal),
    right: toVector(found.rightSingularVectors.to1DArray()),
  };
}

/** The nearest matrix with orthonormal columns. */
export function polarFactor(a: Numbers, rows: number): Vector {
  const { left, values, right } = singularSystem(a, rows);
  return timesTranspose(left, right, values.length);
}

/** b ↦ A⁻¹b for the symmetric part of an n × n matrix, or undefined if that is not positive definite. */
export function positiveDefiniteSolver(a: Numbers, n: number): ((b: Numbers) => Vector) | undefined {
  if (n === 0) return toVector;
  const cholesky = new CholeskyDecomposition(toMatrix(symmetricPart(a, n), n));
  return cholesky.isPositiveDefinite() ? (b) => toVector(cholesky.solve(toMatrix(b, n)).to1DArray()) : undefined;
}

export const determinant = (a: Numbers, n: number): number => luDeterminant(toMatrix(a, n));
