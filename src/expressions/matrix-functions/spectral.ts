// For a symmetric matrix, f(A) = V·f(Λ)·Vᵀ. In the eigenbasis its derivatives are products with divided differences of f
// (Daleckii and Krein), which are formed without cancellation, so eigenvalues may repeat or nearly repeat.
import { withWorkVectors } from '../../linalg/compiled.ts';
import { symmetricEigen, matrixFunction } from '../../linalg/decompositions.ts';
import { multiply, multiplyThree, transpose } from '../../linalg/matrix.ts';
import {
  allFinite,
  entrywise,
  EPSILON,
  mapVector,
  maxAbs,
  norm,
  sum,
  zeros,
  type Vector,
} from '../../linalg/vector.ts';
import { once } from '../../once.ts';
import type { ScalarAt } from '../operations/scalar.ts';
import { undefinedJet, type Jet, type Rounding } from './jet.ts';

export interface Scalar {
  value(a: number): number;
  /** f[a, b], for a ≥ b. */
  slope(a: number, b: number): number;
  /** The length on which f varies near b. */
  unit(b: number): number;
  /** Of its Taylor series at b + t·unit: the coefficient of t², and that of tᵏ over the one before. */
  quadratic(b: number): number;
  ratio(k: number): number;
}

export const EXP: Scalar = {
  value: Math.exp,
  slope: (a, b) => Math.exp(a) * (a === b ? 1 : Math.expm1(b - a) / (b - a)),
  unit: () => 1,
  quadratic: (b) => Math.exp(b) / 2,
  ratio: (k) => 1 / k,
};

export const LOG: Scalar = {
  value: Math.log,
  slope: (a, b) => (a === b ? 1 / a : Math.log1p((a - b) / b) / (a - b)),
  unit: (b) => b,
  quadratic: () => -1 / 2,
  ratio: (k) => (1 - k) / k,
};

export const SQRT: Scalar = {
  value: Math.sqrt,
  slope: (a, b) => 1 / (Math.sqrt(a) + Math.sqrt(b)),
  unit: (b) => b,
  quadratic: (b) => -Math.sqrt(b) / 8,
  ratio: (k) => (1.5 - k) / k,
};

/** Slopes this many units apart lose about one digit when subtracted. Nearer than that, 16⁻¹⁵ is below rounding. */
const [NEAR, TERMS] = [1 / 16, 15];

/** f[a, b, c] for a ≥ b ≥ c, given f[a, b] − f[b, c]. */
function bendOf(f: Scalar, a: number, b: number, c: number, change: number): number {
  const unit = f.unit(b);
  if (a - c > NEAR * unit) return change / (a - c);
  // The second difference of tᵐ⁺² at (x, 0, y) is the sum of all products of m factors x or y.
  const x = (a - b) / unit;
  const y = (c - b) / unit;
  let total = 0;
  for (let m = 0, coefficient = f.quadratic(b), products = 1, power = 1; m < TERMS; m++) {
    total += coefficient * products;
    coefficient *= f.ratio(m + 3);
    products = x * products + (power *= y);
  }
  return total / unit / unit;
}

/** The relative error of two products of n × n matrices, each within nε/2 and a few roundings of its factors. */
const roundingAt = (n: number): number => (4 * n + 16) * EPSILON;

/** The size of the terms that a product such as W·X·W sums for the entry (i, j), as far as the result shows it. */
export const scaleOfEntry = (a: Vector, i: number, j: number, n: number): number =>
  Math.max(Math.abs(a[i * n + j]), Math.sqrt(Math.abs(a[i * n + i])) * Math.sqrt(Math.abs(a[j * n + j])));

/** But for rounding: such a product is never exactly symmetric. */
export function isSymmetric(a: Vector, n: number): boolean {
  for (let i = 0; i < n; i++)
    for (let j = 0; j < i; j++)
      if (!(Math.abs(a[i * n + j] - a[j * n + i]) <= roundingAt(n) * scaleOfEntry(a, i, j, n))) return false;
  return true;
}

/** Up to this size, the n³/2 second differences are kept. That trades 256 KB a matrix for forming them at each product. */
const LARGEST_TABLE = 40;

export function spectralJet(f: Scalar, a: Vector, n: number, rounded: Rounding): Jet {
  const { values: found, vectors } = symmetricEigen(a, n);
  // A semidefinite matrix has a root, although rounding makes its zero eigenvalues negative half of the time.
  const rounding = n * EPSILON * maxAbs(found);
  const values = mapVector(found, (value) => (value < 0 && value >= -rounding ? 0 : value));
  const images = rounded(mapVector(values, f.value));
  if (!allFinite(images)) return undefinedJet(n);
  const turned = once(() => transpose(vectors, n));
  /** V·(F∘(VᵀEV))·Vᵀ */
  const entrywiseInBasis = (factors: Vector, e: Vector): Vector =>
    withWorkVectors(2, n * n, ([half, whole]) => {
      entrywise(factors, multiply(multiply(turned(), e, n, half), vectors, n, whole), whole);
      return multiply(multiply(vectors, whole, n, half.fill(0)), turned(), n);
    });
  /** A symmetric matrix from its entries at i ≥ j, where the eigenvalues are in that order too. */
  function ofPairs(entry: (i: number, j: number) => number): Vector {
    const out = zeros(n * n);
    for (let i = 0; i < n; i++) for (let j = 0; j <= i; j++) out[i * n + j] = out[j * n + i] = entry(i, j);
    return out;
  }
  const slopes = once(() => ofPairs((i, j) => f.slope(values[i], values[j])));
  function bend(i: number, j: number, k: number): number {
    if (i < j) return bend(j, i, k);
    if (j < k) return bend(i, k, j);
    return bendOf(f, values[i], values[j], values[k], slopes()[i * n + j] - slopes()[j * n + k]);
  }
  const rows: Vector[] = [];
  function bendsAt(i: number, j: number): Vector {
    const row = rows[i * n + j] ?? mapVector(values, (_, k) => bend(i, j, k));
    if (n <= LARGEST_TABLE) rows[i * n + j] = rows[j * n + i] = row;
    return row;
  }

  /** Along a diagonal matrix, the second derivative is a product with these, entry by entry. A square adds its slopes. */
  const bendsAlong = (weight: (i: number) => number, squares = 0): Vector =>
    ofPairs((i, j) => weight(i) * bend(i, i, j) + weight(j) * bend(i, j, j) + squares * slopes()[i * n + j] ** 2);

  function second(e: Vector): (other: Vector) => Vector {
    const p = multiplyThree(turned(), e, vectors, n);
    // P is diagonal for any function of the eigenvalues alone, such as a norm of f(A).
    if (norm(mapVector(p, (entry, k) => (k % (n + 1) === 0 ? 0 : entry))) <= roundingAt(n) * norm(p)) {
      const factors = bendsAlong((i) => p[i * n + i]);
      return (other) => entrywiseInBasis(factors, other);
    }
    return (other) => {
      const [q, out] = [multiplyThree(turned(), other, vectors, n), zeros(n * n)];
      for (let i = 0; i < n; i++)
        for (let j = 0; j < n; j++)
          for (let k = 0, bends = bendsAt(i, j); k < n; k++)
            out[i * n + j] += bends[k] * (p[i * n + k] * q[k * n + j] + q[i * n + k] * p[k * n + j]);
      return multiplyThree(vectors, out, turned(), n);
    };
  }

  function trace(power: 1 | 2): ScalarAt {
    const weight = (i: number): number => (power === 1 ? 1 : 2 * images[i]);
    const factors = once(() => bendsAlong(weight, 2 * (power - 1)));
    return {
      value: sum(mapVector(images, (image) => image ** power)),
      gradient: () => matrixFunction({ values, vectors }, (value, i) => weight(i) * f.slope(value, value)),
      hessian: (v) => transpose(entrywiseInBasis(factors(), v), n),
    };
  }
  const value = once(() => rounded(matrixFunction({ values, vectors }, (_, i) => images[i])));
  return { value, first: (e) => entrywiseInBasis(slopes(), e), second, trace };
}
