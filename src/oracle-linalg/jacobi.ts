// Factorisations by plane rotations (Golub and Van Loan, Matrix Computations, 4th edition, sections 8.5 and 8.6.3).
// They are short, and the quickest for a small matrix. Each takes finite entries, the largest of them near 1.
import type { Eigensystem, SingularSystem } from '../linalg/decompositions.ts';
import { identity, transpose } from '../linalg/matrix.ts';
import { concatenate, dot, EPSILON, mapVector, norm, tabulate, unitVector, type Vector } from '../linalg/vector.ts';
import { orthonormalise } from './orthonormalise.ts';

/** The sweeps converge quadratically, in about ten. */
const MOST_SWEEPS = 60;
/** Beside 1, an entry or a column below this counts as zero, so that no square underflows. */
const TINY = 1e-120;

/** Rows i and j, of this width, become c·i − s·j and s·i + c·j. */
function rotateRows(a: Vector, width: number, i: number, j: number, c: number, s: number): void {
  for (let p = i * width, q = j * width, end = p + width; p < end; p++, q++) {
    const first = a[p];
    a[p] = c * first - s * a[q];
    a[q] = s * first + c * a[q];
  }
}

/** The tangent of the smaller angle that makes [first coupling; coupling second] diagonal. */
function tangentFor(first: number, second: number, coupling: number): number {
  const cotangent = (second - first) / (2 * coupling);
  const size = Math.abs(cotangent);
  return (cotangent < 0 ? -1 : 1) / (size + (size < 1e8 ? Math.sqrt(1 + size * size) : size));
}

/** Visits every pair i < j, again and again, until `rotate` has found nothing to do for any. */
function sweep(n: number, rotate: (i: number, j: number) => boolean): void {
  for (let count = 0, busy = true; busy && count < MOST_SWEEPS; count++) {
    busy = false;
    for (let i = 0; i < n; i++) for (let j = i + 1; j < n; j++) busy = rotate(i, j) || busy;
  }
}

const asColumns = (rows: Vector, order: readonly number[]): Vector => {
  const n = order.length;
  return tabulate(n * n, (k) => rows[order[k % n] * n + Math.floor(k / n)]);
};

/** Of a symmetric matrix, which is overwritten. */
export function eigenByRotations(a: Vector, n: number): Eigensystem {
  const axes = identity(n);
  sweep(n, (i, j) => {
    const first = a[i * n + i];
    const second = a[j * n + j];
    const coupling = a[i * n + j];
    if (Math.abs(coupling) <= (EPSILON / 2) * Math.sqrt(Math.abs(first * second)) + TINY) return false;
    const t = tangentFor(first, second, coupling);
    const c = 1 / Math.sqrt(1 + t * t);
    rotateRows(a, n, i, j, c, t * c);
    rotateRows(axes, n, i, j, c, t * c);
    a[i * n + i] = first - t * coupling;
    a[j * n + j] = second + t * coupling;
    a[i * n + j] = a[j * n + i] = 0;
    for (let k = 0; k < n; k++) {
      a[k * n + i] = a[i * n + k];
      a[k * n + j] = a[j * n + k];
    }
    return true;
  });
  const order = [...Array(n).keys()].sort((i, j) => a[i * n + i] - a[j * n + j]);
  return { values: mapVector(order, (i) => a[i * n + i]), vectors: asColumns(axes, order) };
}

/** Of a matrix with no more columns than rows. Its columns are rotated until they are orthogonal. */
export function singularByRotations(a: Vector, rows: number): SingularSystem {
  const n = a.length / rows;
  const [turned, axes] = [transpose(a, rows), identity(n)];
  const columns = Array.from({ length: n }, (_, j) => turned.subarray(j * rows, (j + 1) * rows));
  sweep(n, (i, j) => {
    const first = dot(columns[i], columns[i]);
    const second = dot(columns[j], columns[j]);
    const coupling = dot(columns[i], columns[j]);
    if (Math.min(first, second) <= TINY ** 2) return false;
    if (Math.abs(coupling) <= EPSILON * Math.sqrt(rows * first) * Math.sqrt(second)) return false;
    const t = tangentFor(first, second, coupling);
    const c = 1 / Math.sqrt(1 + t * t);
    rotateRows(turned, rows, i, j, c, t * c);
    rotateRows(axes, n, i, j, c, t * c);
    return true;
  });
  const lengths = columns.map(norm);
  const order = [...lengths.keys()].sort((i, j) => lengths[j] - lengths[i]);
  const units = order.filter((j) => lengths[j] > 2 * TINY).map((j) => mapVector(columns[j], (v) => v / lengths[j]));
  if (units.length < n) {
    const spare = columns.map((_, j) => unitVector(rows, j));
    units.push(...orthonormalise(spare, { against: units, limit: n - units.length }));
  }
  return {
    left: transpose(concatenate(units), n),
    values: mapVector(order, (j) => lengths[j]),
    right: asColumns(axes, order),
  };
}
