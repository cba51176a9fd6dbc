// Factorisations that do not rest on the solver's. A small matrix is factorised here. For a large one the solver's
// quicker routine proposes the factors, which are used only if they multiply back to the matrix.
import { LuDecomposition } from 'ml-matrix';
import * as proposed from '../linalg/decompositions.ts';
import type { Eigensystem, SingularSystem } from '../linalg/decompositions.ts';
import {
  identity,
  multiply,
  scaleColumns,
  symmetricPart,
  timesTranspose,
  toRows,
  transpose,
  transposeTimes,
} from '../linalg/matrix.ts';
import { NonFiniteMatrixError } from '../linalg/non-finite.ts';
import {
  binaryUnit,
  EPSILON,
  mapVector,
  maxAbs,
  norm,
  quotients,
  scale,
  subtract,
  tabulate,
  toVector,
  type Numbers,
  type Vector,
} from '../linalg/vector.ts';
import { eigenByRotations, singularByRotations } from './jacobi.ts';

/** Up to this many columns, rotations are as quick as a proposal and its check. */
const FEW_COLUMNS = 8;

/** a = unit·scaled, where the largest entry of `scaled` is near 1. The unit is a power of two, so nothing is rounded. */
function inOwnUnit(a: Numbers): [unit: number, scaled: Vector] {
  const largest = maxAbs(a);
  if (!Number.isFinite(largest)) throw new NonFiniteMatrixError();
  const unit = binaryUnit(largest);
  return [unit, mapVector(a, (entry) => entry / unit)];
}

/** To the backward error of a stable factorisation of this many rows, as in LAPACK's test ratios. */
const agrees = (found: Vector, exact: Vector, rows: number): boolean =>
  found.length === exact.length && norm(subtract(found, exact)) <= 4 * (rows + 8) * EPSILON * norm(exact);

const isOrthonormal = (q: Vector, rows: number, columns: number): boolean =>
  q.length === rows * columns && agrees(transposeTimes(q, q, rows), identity(columns), rows);

/** A·right = left·diag(values), with orthonormal columns in both factors, of which `right` is square. */
function factorises(a: Vector, rows: number, { left, values, right }: SingularSystem): boolean {
  const columns = a.length / rows;
  return (
    values.length === columns &&
    isOrthonormal(right, columns, columns) &&
    (left === right || isOrthonormal(left, rows, columns)) &&
    agrees(scaleColumns(left, values), multiply(a, right, columns), rows)
  );
}

function checkedEigen(a: Vector, n: number): Eigensystem | undefined {
  const { values, vectors } = proposed.symmetricEigen(toVector(a), n);
  const ascends = values.every((value, k) => k === 0 || value >= values[k - 1]);
  return ascends && factorises(a, n, { left: vectors, values, right: vectors }) ? { values, vectors } : undefined;
}

function checkedSingular(a: Vector, rows: number): SingularSystem | undefined {
  const found = proposed.singularSystem(toVector(a), rows);
  const descends = found.values.every((value, k) => value >= (found.values[k + 1] ?? 0));
  return descends && factorises(a, rows, found) ? found : undefined;
}

/** The eigensystem of the symmetric part of an n × n matrix. */
export function symmetricEigen(a: Numbers, n: number): Eigensystem {
  const [unit, scaled] = inOwnUnit(a);
  symmetricPart(scaled, n, scaled);
  const { values, vectors } = (n > FEW_COLUMNS && checkedEigen(scaled, n)) || eigenByRotations(scaled, n);
  return { values: scale(unit, values), vectors };
}

/** Q·f(Λ)·Qᵀ, exactly symmetric. */
export function matrixFunction({ values, vectors }: Eigensystem, f: (value: number) => number): Vector {
  const product = timesTranspose(vectors, scaleColumns(vectors, mapVector(values, f)), values.length);
  return symmetricPart(product, values.length, product);
}

export function singularSystem(a: Numbers, rows: number): SingularSystem {
  const columns = a.length / rows;
  const isWide = columns > rows;
  const [unit, tall] = inOwnUnit(isWide ? transpose(a, rows) : a);
  const height = Math.max(rows, columns);
  const { left, values, right } =
    (Math.min(rows, columns) > FEW_COLUMNS && checkedSingular(tall, height)) || singularByRotations(tall, height);
  return { left: isWide ? right : left, values: scale(unit, values), right: isWide ? left : right };
}

/** The nearest matrix with orthonormal columns. */
export function polarFactor(a: Numbers, rows: number): Vector {
  const system = singularSystem(a, rows);
  return timesTranspose(system.left, system.right, system.values.length);
}

/** The sign of the determinant. Scaling only raises a rotation's, so that cannot underflow. The solver has no use for this LU. */
export const orientation = (a: Numbers, n: number): number =>
  Math.sign(new LuDecomposition(toRows(inOwnUnit(a)[1], n)).determinant) + 0;

/** b ↦ A⁻¹b for the symmetric part of an n × n matrix, or undefined if that is not positive definite. */
export function positiveDefiniteSolver(a: Numbers, n: number): ((b: Numbers) => Vector) | undefined {
  // With a diagonal near 1, no row's unit can hide a small eigenvalue in the rounding of a large one.
  const units = tabulate(n, (i) => binaryUnit(Math.sqrt(a[i * n + i])));
  const balanced = mapVector(a, (entry, k) => entry / units[k % n] / units[Math.floor(k / n)]);
  const { values, vectors } = symmetricEigen(balanced, n);
  if (values[0] <= 0) return undefined;
  return (b) =>
    quotients(multiply(vectors, quotients(transposeTimes(vectors, quotients(b, units), n), values), n), units);
}
