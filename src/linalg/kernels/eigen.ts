// Eigensystems of symmetric matrices: Householder's reduction, then the implicit QR iteration with Wilkinson's shift.
import { minus, pairAt, plus, put, room, SIMD, times, twice, twiceAt } from './machine.ts';
import type { double, Doubles, int } from './machine.ts';
import { dotRuns, largestIn, mixRuns } from './vectors.ts';

/** Beside an entry of 1, a coupling below this is dropped, so that no square of one underflows. */
const NEGLIGIBLE = 1e-100;
/** The iteration takes about two steps for an eigenvalue. */
const MOST_STEPS = 100;

/** @inline Math.hypot is slow, and is needed only where the squares overflow or underflow. */
function hypotenuse(a: double, b: double): double {
  const length = Math.sqrt(a * a + b * b);
  return length > 1e-140 && length < Infinity ? length : Math.hypot(a, b);
}

/** Overwrites `a`. It leaves the rows Z, and the diagonal d and the off-diagonal e of Z·A·Zᵀ. */
function tridiagonalise(a: Doubles, rows: Doubles, d: Doubles, e: Doubles, weights: Doubles, w: Doubles, n: int): void {
  for (let k = 0; k < n; k++) {
    // The reflection's vector takes the place of the row that it clears.
    const next = k + 1,
      v = k * n + next,
      length = n - next;
    d[k] = a[k * n + k];
    e[k] = length > 0 ? a[v] : 0;
    weights[k] = 0;
    const rest = dotRuns(a, v + 1, a, v + 1, length - 1);
    if (rest <= NEGLIGIBLE * NEGLIGIBLE) continue;
    e[k] = e[k] > 0 ? -Math.sqrt(rest + e[k] * e[k]) : Math.sqrt(rest + e[k] * e[k]);
    a[v] -= e[k];
    weights[k] = -1 / (e[k] * a[v]);
    for (let i = 0; i < length; i++) w[i] = weights[k] * dotRuns(a, v + (i + 1) * n, a, v, length);
    mixRuns(w, 0, a, v, length, 1, (-weights[k] / 2) * dotRuns(w, 0, a, v, length));
    for (let i = 0; i < length; i++) {
      const row = v + (i + 1) * n,
        vi = twiceAt(a, v + i),
        wi = twiceAt(w, i);
      let j = 0;
      for (; SIMD && j + 2 <= length; j += 2)
        put(a, row + j, minus(pairAt(a, row + j), plus(times(vi, pairAt(w, j)), times(wi, pairAt(a, v + j)))));
      for (; j < length; j++) a[row + j] -= a[v + i] * w[j] + w[i] * a[v + j];
    }
  }
  for (let k = 0; k < n * n; k++) rows[k] = 0;
  for (let k = 0; k < n; k++) rows[k * n + k] = 1;
  for (let k = n - 3; k >= 0; k--) {
    for (let i = k + 1, v = k * n + i, length = n - i; i < n; i++)
      mixRuns(rows, i * n + k + 1, a, v, length, 1, -weights[k] * dotRuns(rows, i * n + k + 1, a, v, length));
  }
}

/** One step on the entries from `first` to `last`: the rotation that the shift asks for, and those that chase its bulge. */
function iterate(rows: Doubles, d: Doubles, e: Doubles, first: int, last: int, n: int): void {
  const half = (d[last - 1] - d[last]) / 2,
    coupling = e[last - 1],
    root = hypotenuse(half, coupling);
  const shift = d[last] - (coupling * coupling) / (half < 0 ? half - root : half + root);
  for (let k = first, x = d[first] - shift, bulge = e[first]; k < last; k++) {
    const length = hypotenuse(x, bulge);
    const c: double = length === 0 ? 1 : x / length,
      s: double = length === 0 ? 0 : bulge / length;
    if (k > first) e[k - 1] = length;
    const t = s * (d[k + 1] - d[k]) + 2 * c * e[k];
    d[k] += s * t;
    d[k + 1] -= s * t;
    x = e[k] = c * t - e[k];
    bulge = s * e[k + 1];
    e[k + 1] *= c;
    let at = k * n;
    const end = at + n;
    for (; SIMD && at + 2 <= end; at += 2) {
      const upper = pairAt(rows, at),
        lower = pairAt(rows, at + n);
      put(rows, at, plus(times(twice(c), upper), times(twice(s), lower)));
      put(rows, at + n, minus(times(twice(c), lower), times(twice(s), upper)));
    }
    for (; at < end; at++) {
      const upper = rows[at];
      rows[at] = c * upper + s * rows[at + n];
      rows[at + n] = c * rows[at + n] - s * upper;
    }
  }
}

function diagonalise(rows: Doubles, d: Doubles, e: Doubles, n: int): void {
  for (let last = n - 1, steps = 0; last > 0; steps++) {
    let first = last;
    while (first > 0) {
      const rounding = (Number.EPSILON / 2) * (Math.abs(d[first - 1]) + Math.abs(d[first]));
      if (!(Math.abs(e[first - 1]) > rounding + NEGLIGIBLE)) break;
      first--;
    }
    if (first > 0) e[first - 1] = 0;
    for (let i = 0; i < n && steps > MOST_STEPS; i++) d[i] = NaN;
    if (first < last) iterate(rows, d, e, first, last, n);
    else {
      last--;
      steps = 0;
    }
  }
}

/** Of the symmetric part of a finite matrix: its eigenvalues in no order, and its eigenvectors as rows. */
export function eigensystem(values: Doubles, rows: Doubles, matrix: Doubles, n: int): void {
  const a = room(n * n),
    e = room(n),
    largest = largestIn(matrix, 0, n * n);
  const unit: double = largest > 0 ? Math.pow(2, Math.min(1023, Math.floor(Math.log2(largest)))) : 1;
  for (let i = 0; i < n; i++)
    for (let j = 0; j <= i; j++)
      a[i * n + j] = a[j * n + i] = (matrix[i * n + j] / unit + matrix[j * n + i] / unit) / 2;
  tridiagonalise(a, rows, values, e, room(n), room(n), n);
  diagonalise(rows, values, e, n);
  for (let i = 0; i < n; i++) values[i] *= unit;
}
