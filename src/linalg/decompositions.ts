// Dense factorisations. The SVD and Cholesky's are ml-matrix's, which loops on NaN, overflows and underflows, and needs
// tall input for its SVD. Scaling by powers of two rounds nothing, so it changes no result that was in range.
import { CholeskyDecomposition, Matrix, SingularValueDecomposition } from 'ml-matrix';
import { compiled } from './compiled.ts';
import { eigensystem } from './kernels/eigen.ts';
import { identity, scaleColumns, symmetricPart, timesTranspose, transpose } from './matrix.ts';
import { NonFiniteMatrixError } from './non-finite.ts';
import {
  allFinite,
  asVector,
  quotients,
  binaryUnit,
  mapVector,
  maxAbs,
  tabulate,
  toVector,
  zeros,
  type Numbers,
  type Vector,
} from './vector.ts';

export { NonFiniteMatrixError };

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

const factorise = compiled(eigensystem, 2);

/** The eigensystem of the symmetric part of an n × n matrix. */
export function symmetricEigen(a: Numbers, n: number): Eigensystem {
  if (n === 0) return { values: zeros(0), vectors: zeros(0) };
  if (!allFinite(a)) throw new NonFiniteMatrixError();
  const [values, bases] = [zeros(n), zeros(n * n)];
  factorise(values, bases, asVector(a), n);
  const order = [...values.keys()].sort((i, j) => values[i] - values[j]);
  const vectors = zeros(n * n);
  for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) vectors[i * n + j] = bases[order[j] * n + i];
  return { values: mapVector(order, (i) => values[i]), vectors };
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

/** Far below rounding, beside an entry of 1. Smaller entries have products that underflow, and rotations made of those are wrong. */
const NEGLIGIBLE = 1e-100;
/** The SVD squares no entry, so it can work this much further from underflow. */
const HEADROOM = 2 ** 900;

export function singularSystem(a: Numbers, rows: number): SingularSystem {
  const columns = a.length / rows;
  if (rows < columns) {
    const { left, values, right } = singularSystem(transpose(a, rows), columns);
    return { left: right, values, right: left };
  }
  const unit = binaryUnit(maxAbs(a));
  const scaled = mapVector(a, (value) => (Math.abs(value / unit) < NEGLIGIBLE ? 0 : HEADROOM * (value / unit)));
  const found = new SingularValueDecomposition(toMatrix(scaled, rows));
  return {
    left: toVector(found.leftSingularVectors.to1DArray()),
    values: mapVector(found.diagonal, (value) => (value / HEADROOM) * unit),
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
  // Each row and column has its own unit, which brings the diagonal near 1.
  const units = tabulate(n, (i) => binaryUnit(Math.sqrt(a[i * n + i])));
  if (!allFinite(a)) throw new NonFiniteMatrixError();
  const balanced = mapVector(symmetricPart(a, n), (value, k) => value / units[Math.floor(k / n)] / units[k % n]);
  const cholesky = allFinite(balanced) && new CholeskyDecomposition(toMatrix(balanced, n));
  if (!cholesky || !cholesky.isPositiveDefinite()) return undefined;
  return (b) => quotients(cholesky.solve(toMatrix(quotients(b, units), n)).to1DArray(), units);
}

/**
 * A⁻¹, which is NaN for a matrix that is singular or not finite, and pivots whose product is the determinant.
 * Gauss and Jordan's elimination with partial pivoting, which on small matrices is far quicker than ml-matrix's objects.
 */
export function invert(a: Numbers, n: number): { inverse: Vector; pivots: Vector } {
  const [left, inverse, pivots] = [toVector(a), identity(n), zeros(n)];
  if (!allFinite(a)) return { inverse: inverse.fill(NaN), pivots: pivots.fill(NaN) };
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(left[i * n + k]) > Math.abs(left[best * n + k])) best = i;
    const pivot = left[best * n + k];
    if (pivot === 0) return { inverse: inverse.fill(NaN), pivots };
    pivots[k] = best === k ? pivot : -pivot;
    for (const rows of [left, inverse]) {
      for (let j = 0; j < n; j++) {
        const entry = rows[best * n + j] / pivot;
        rows[best * n + j] = rows[k * n + j];
        rows[k * n + j] = entry;
      }
    }
    for (let i = 0; i < n; i++) {
      const factor = i === k ? 0 : left[i * n + k];
      for (let j = k; j < n; j++) left[i * n + j] -= factor * left[k * n + j];
      for (let j = 0; j < n; j++) inverse[i * n + j] -= factor * inverse[k * n + j];
    }
  }
  return { inverse, pivots };
}

export const determinant = (a: Numbers, n: number): number =>
  invert(a, n).pivots.reduce((product, pivot) => product * pivot, 1);
