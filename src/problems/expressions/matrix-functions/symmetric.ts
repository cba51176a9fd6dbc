// The eigensystem of a symmetric matrix: Householder's reduction, then the implicit QR iteration with Wilkinson's shift.
// A Karcher mean takes one for each of its matrices at each point, and on flat rows this is several times as quick as
// the general routine in linalg.
import { identity, symmetricPart, transpose } from '../../../linalg/matrix.ts';
import { binaryUnit, EPSILON, maxAbs, zeros, type Vector } from '../../../linalg/vector.ts';
import { hypotenuse } from './complex.ts';
import type { Spectrum } from './spectral.ts';

/** The size of the terms that a product such as W·X·W sums for the entry (i, j), as far as the result shows it. */
export const scaleOfEntry = (a: Vector, i: number, j: number, n: number): number =>
  Math.max(Math.abs(a[i * n + j]), Math.sqrt(Math.abs(a[i * n + i])) * Math.sqrt(Math.abs(a[j * n + j])));

/** But for rounding: such a product is never exactly symmetric. */
export function isSymmetric(a: Vector, n: number): boolean {
  for (let i = 0; i < n; i++)
    for (let j = 0; j < i; j++)
      if (Math.abs(a[i * n + j] - a[j * n + i]) > 4 * (n + 4) * EPSILON * scaleOfEntry(a, i, j, n)) return false;
  return true;
}

/** Beside an entry of 1, a coupling below this is dropped, so that no square of one underflows. */
const NEGLIGIBLE = 1e-100;
/** The iteration takes about two steps for an eigenvalue. */
const MOST_STEPS = 100;

/** Overwrites `a`. Returns the rows Z, and the diagonal and the off-diagonal of Z·A·Zᵀ. */
function tridiagonalise(a: Vector, n: number): { rows: Vector; diagonal: Vector; off: Vector } {
  const [rows, diagonal, off, weights, w] = [identity(n), zeros(n), zeros(n), zeros(n), zeros(n)];
  for (let k = 0; k < n; k++) {
    // The reflection's vector takes the place of the row that it clears.
    const v = k * n;
    let rest = 0;
    for (let j = k + 2; j < n; j++) rest += a[v + j] * a[v + j];
    diagonal[k] = a[v + k];
    if (k + 1 < n) off[k] = a[v + k + 1];
    if (rest <= NEGLIGIBLE ** 2) continue;
    off[k] = (off[k] > 0 ? -1 : 1) * Math.sqrt(rest + off[k] * off[k]);
    a[v + k + 1] -= off[k];
    weights[k] = -1 / (off[k] * a[v + k + 1]);
    let along = 0;
    for (let i = k + 1; i < n; i++) {
      let total = 0;
      for (let j = k + 1; j < n; j++) total += a[i * n + j] * a[v + j];
      along += (w[i] = weights[k] * total) * a[v + i];
    }
    for (let i = k + 1; i < n; i++) w[i] -= (weights[k] / 2) * along * a[v + i];
    for (let i = k + 1; i < n; i++) {
      const vi = a[v + i],
        wi = w[i];
      for (let j = k + 1; j < n; j++) a[i * n + j] -= vi * w[j] + wi * a[v + j];
    }
  }
  for (let k = n - 3; k >= 0; k--) {
    for (let i = k + 1; i < n; i++) {
      let total = 0;
      for (let j = k + 1; j < n; j++) total += rows[i * n + j] * a[k * n + j];
      total *= weights[k];
      for (let j = k + 1; j < n; j++) rows[i * n + j] -= total * a[k * n + j];
    }
  }
  return { rows, diagonal, off };
}

/** One step on the entries from `first` to `last`: the rotation that the shift asks for, and those that chase its bulge. */
function iterate(rows: Vector, d: Vector, e: Vector, first: number, last: number): void {
  const n = d.length,
    half = (d[last - 1] - d[last]) / 2,
    coupling = e[last - 1];
  const shift = d[last] - (coupling * coupling) / (half + (half < 0 ? -1 : 1) * hypotenuse(half, coupling));
  for (let k = first, x = d[first] - shift, bulge = e[first]; k < last; k++) {
    const length = hypotenuse(x, bulge);
    const c = length === 0 ? 1 : x / length,
      s = length === 0 ? 0 : bulge / length;
    if (k > first) e[k - 1] = length;
    const t = s * (d[k + 1] - d[k]) + 2 * c * e[k];
    d[k] += s * t;
    d[k + 1] -= s * t;
    x = e[k] = c * t - e[k];
    bulge = s * e[k + 1];
    e[k + 1] *= c;
    for (let at = k * n, end = at + n; at < end; at++) {
      const upper = rows[at],
        lower = rows[at + n];
      rows[at] = c * upper + s * lower;
      rows[at + n] = c * lower - s * upper;
    }
  }
}

/** Of the symmetric part of a finite matrix, in no order. */
export function symmetricSpectrum(matrix: Vector, n: number): Spectrum {
  const [a, unit] = [symmetricPart(matrix, n), binaryUnit(maxAbs(matrix))];
  for (let k = 0; k < a.length; k++) a[k] /= unit;
  const { rows, diagonal: values, off } = tridiagonalise(a, n);
  for (let last = n - 1, steps = 0; last > 0; steps++) {
    let first = last;
    while (
      first > 0 &&
      Math.abs(off[first - 1]) > (EPSILON / 2) * (Math.abs(values[first - 1]) + Math.abs(values[first])) + NEGLIGIBLE
    )
      first--;
    if (first > 0) off[first - 1] = 0;
    if (steps > MOST_STEPS) values.fill(NaN);
    if (first < last) iterate(rows, values, off, first, last);
    else [last, steps] = [last - 1, 0];
  }
  for (let i = 0; i < n; i++) values[i] *= unit;
  return { values, vectors: transpose(rows, n), inverse: rows, isOrthogonal: true };
}
