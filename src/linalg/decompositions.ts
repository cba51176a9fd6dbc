// The only door to ml-matrix, which loops on NaN, overflows and underflows, tests symmetry exactly and needs tall
// input for its SVD. Scaling by powers of two rounds nothing, so it changes no result that was in range.
import {
  CholeskyDecomposition,
  determinant as luDeterminant,
  EigenvalueDecomposition,
  LuDecomposition,
  Matrix,
  SingularValueDecomposition,
} from 'ml-matrix';
import { compiled, LONG } from './compiled.ts';
import { eigensystems } from './kernels/eigen.ts';
import { scaleColumns, symmetricPart, timesTranspose, transpose } from './matrix.ts';
import { NonFiniteMatrixError } from './non-finite.ts';
import {
  allFinite,
  binaryUnit,
  concatenate,
  mapVector,
  maxAbs,
  scale,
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

/** Far below rounding, beside an entry of 1. Smaller entries have products that underflow, and rotations made of those are wrong. */
const NEGLIGIBLE = 1e-100;
/** The SVD squares no entry, so it can work this much further from underflow. */
const HEADROOM = 2 ** 900;

/** a = unit·scaled, where the largest entry of `scaled` is near 1. */
function normalised(a: Numbers): { unit: number; scaled: Vector } {
  const unit = binaryUnit(maxAbs(a));
  return { unit, scaled: mapVector(a, (value) => (Math.abs(value / unit) < NEGLIGIBLE ? 0 : value / unit)) };
}

export interface Eigensystem {
  /** Ascending. */
  readonly values: Vector;
  /** Orthonormal eigenvectors, as columns. */
  readonly vectors: Vector;
}

const factorise = compiled(eigensystems, 2);

/** Of the symmetric part of each finite n × n matrix: the eigenvalues in no order, and the eigenvectors as rows. */
export function symmetricSpectra(matrices: Vector, n: number): { values: Vector; bases: Vector } {
  const [values, bases] = [zeros(matrices.length / n), zeros(matrices.length)];
  factorise(values, bases, matrices, values.length / n, n);
  return { values, bases };
}

/** The kernel is several times as quick as ml-matrix. */
function largeEigen(a: Numbers, n: number): Eigensystem {
  const matrix = toVector(a);
  if (!allFinite(matrix)) throw new NonFiniteMatrixError();
  const { values, bases } = symmetricSpectra(matrix, n);
  const order = [...values.keys()].sort((i, j) => values[i] - values[j]);
  const rows = concatenate(order.map((i) => bases.subarray(i * n, (i + 1) * n)));
  return { values: mapVector(order, (i) => values[i]), vectors: transpose(rows, n) };
}

/** The eigensystem of the symmetric part of an n × n matrix. */
export function symmetricEigen(a: Numbers, n: number): Eigensystem {
  if (n === 0) return { values: zeros(0), vectors: zeros(0) };
  if (n * n >= LONG) return largeEigen(a, n);
  const { unit, scaled } = normalised(a);
  // The QL iteration measures smallness against the entries that it has passed, and overflows if those are far
  // smaller than the rest. So it first passes one more, which is coupled to nothing and is taken out afterwards.
  const bordered = new Matrix(n + 1, n + 1).set(0, 0, NEGLIGIBLE);
  bordered.setSubMatrix(toMatrix(symmetricPart(scaled, n), n), 1, 1);
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(bordered, { assumeSymmetric: true });
  const extra = eigenvectorMatrix.getRow(0).findIndex((entry) => entry !== 0);
  const kept = (j: number): number => (j < extra ? j : j + 1);
  return {
    values: tabulate(n, (j) => unit * realEigenvalues[kept(j)]),
    vectors: tabulate(n * n, (k) => eigenvectorMatrix.get(1 + Math.floor(k / n), kept(k % n))),
  };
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
  const { unit, scaled } = normalised(a);
  const found = new SingularValueDecomposition(toMatrix(scale(HEADROOM, scaled), rows));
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
  const balanced = symmetricPart(
    mapVector(a, (value, k) => value / units[Math.floor(k / n)] / units[k % n]),
    n,
  );
  const cholesky = allFinite(balanced) && new CholeskyDecomposition(toMatrix(balanced, n));
  if (!cholesky || !cholesky.isPositiveDefinite()) return undefined;
  return (b) => {
    const unit = binaryUnit(maxAbs(b));
    const solved = cholesky
      .solve(
        toMatrix(
          mapVector(b, (value, i) => value / unit / units[i]),
          n,
        ),
      )
      .to1DArray();
    return mapVector(solved, (value, i) => timesUnits(value, [unit, 1 / units[i]]));
  };
}

/** A⁻¹, which is NaN for a matrix that is singular or not finite, and pivots whose product is the determinant. */
export function invert(a: Numbers, n: number): { inverse: Vector; pivots: Vector } {
  const undefinedInverse = zeros(n * n).fill(NaN);
  if (!allFinite(a)) return { inverse: undefinedInverse, pivots: zeros(n).fill(NaN) };
  const lu = new LuDecomposition(toMatrix(a, n));
  const pivots = toVector(lu.upperTriangularMatrix.diag());
  // The row exchanges' sign shows only in the determinant, where it survives even an underflow to ±0.
  const sign = Math.sign(lu.determinant) || Math.sign(1 / lu.determinant);
  pivots[0] *= pivots.reduce((product, pivot) => (pivot < 0 ? -product : product), sign || 1);
  return { inverse: lu.isSingular() ? undefinedInverse : toVector(lu.solve(Matrix.eye(n)).to1DArray()), pivots };
}

export function determinant(a: Numbers, n: number): number {
  const units = tabulate(n, (i) => binaryUnit(maxAbs(a.slice(i * n, (i + 1) * n))));
  return timesUnits(
    luDeterminant(
      toMatrix(
        mapVector(a, (value, k) => value / units[Math.floor(k / n)]),
        n,
      ),
    ),
    units,
  );
}

/** A value times some powers of two, which overflows or underflows only if the result does. */
function timesUnits(value: number, units: Numbers): number {
  const own = binaryUnit(Math.abs(value));
  const exponent = [own, ...units].reduce((total, unit) => total + Math.round(Math.log2(unit)), 0);
  return value && (value / own) * 2 ** exponent;
}
