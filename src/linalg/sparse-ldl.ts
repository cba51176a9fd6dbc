// (σI + JᵀWJ)⁻¹ for a sparse J and a positive diagonal W, through K = [σI Jᵀ; J −W⁻¹], which stays sparse though J has
// some full rows. K is quasi-definite, so it has an L·D·Lᵀ in any order (Vanderbei, 1995), and the order is that of
// minimum degree.
import { compress, rowIndices, type Pattern, type SparseMatrix } from './sparse.ts';
import { EPSILON, tabulate, zeros, type Numbers, type Vector } from './vector.ts';

/** Multiplications in one factorisation. It trades the time of a factor with much fill for unpreconditioned steps. */
const MOST_WORK = 20_000_000;

/** The least σ, as a share of the diagonal of JᵀWJ. A solve then keeps about four digits. */
const LEAST_SHARE = 1e4 * EPSILON;

/** What a factorisation needs of J's pattern. Unknowns are J's columns and then its rows. */
export interface Elimination {
  /** When each unknown is eliminated. All below is numbered so. */
  readonly turns: Int32Array;
  /** Lᵀ without its diagonal, and which of its entries each of J's is. */
  readonly upper: Pattern;
  readonly slots: Int32Array;
  /** L's pattern, and which entry of `upper` each of its own is. */
  readonly lower: Pattern;
  readonly mirrors: Int32Array;
}

/** The unknowns in order, and the pairs that are coupled by then, with the earlier first. Undefined if they are too many. */
function minimumDegree(size: number, firsts: Int32Array, seconds: Int32Array) {
  const neighbours = Array.from({ length: size }, () => new Set<number>());
  firsts.forEach((u, k) => neighbours[u].add(seconds[k]) && neighbours[seconds[k]].add(u));
  // An unknown is filed again whenever its degree changes, and stale entries are passed over.
  const byDegree: number[][] = [];
  const file = (u: number): number => (byDegree[neighbours[u].size] ??= []).push(u);
  neighbours.forEach((_, u) => file(u));
  const [turns, earlier, later] = [new Int32Array(size).fill(-1), [] as number[], [] as number[]];
  for (let turn = 0, degree = 0, work = 0; turn < size;) {
    const u = byDegree[degree]?.pop();
    if (u === undefined) degree++;
    if (u === undefined || turns[u] >= 0 || neighbours[u].size !== degree) continue;
    if ((work += degree ** 2) > MOST_WORK) return undefined;
    turns[u] = turn++;
    for (const v of neighbours[u]) {
      neighbours[v].delete(u);
      for (const w of neighbours[u]) if (w !== v) neighbours[v].add(w);
      file(v);
      earlier.push(u);
      later.push(v);
    }
    degree = Math.max(0, degree - 1);
  }
  return { turns, earlier, later };
}

/** Undefined if the factor would fill in too much. */
export function planElimination(jacobian: Pattern): Elimination | undefined {
  const size = jacobian.columns + jacobian.rows;
  const [ofRows, ofColumns] = [rowIndices(jacobian).map((i) => jacobian.columns + i), jacobian.indices];
  const order = minimumDegree(size, ofRows, ofColumns);
  if (!order) return undefined;
  const { turns, earlier, later } = order;
  const own = (pick: (a: number, b: number) => number) =>
    [...ofRows].map((u, k) => pick(turns[u], turns[ofColumns[k]]));
  const down = [...own(Math.min), ...earlier.map((u) => turns[u])];
  const across = [...own(Math.max), ...later.map((u) => turns[u])];
  const { pattern: upper, slots } = compress(size, size, down, across);
  const { pattern: lower, slots: places } = compress(size, size, upper.indices, rowIndices(upper));
  const mirrors = new Int32Array(places.length);
  places.forEach((place, k) => (mirrors[place] = k));
  return { turns, upper, slots: slots.subarray(0, ofRows.length), lower, mirrors };
}

/** b ↦ (σI + JᵀWJ)⁻¹b, with σ raised wherever it would be lost in the rounding of JᵀWJ. */
export function barrierSolver(
  { turns, upper: { starts, indices }, slots, lower, mirrors }: Elimination,
  jacobian: SparseMatrix,
  sigma: number,
  weights: Numbers,
): (b: Vector) => Vector {
  const size = turns.length;
  const columns = size - weights.length;
  const [pivots, factor, work] = [zeros(size), zeros(indices.length), zeros(size)];
  rowIndices(jacobian).forEach((i, k) => {
    factor[slots[k]] = jacobian.values[k];
    pivots[turns[jacobian.indices[k]]] += LEAST_SHARE * weights[i] * jacobian.values[k] ** 2;
  });
  turns.forEach((turn, u) => (pivots[turn] = u < columns ? Math.max(sigma, pivots[turn]) : -1 / weights[u - columns]));

  for (let j = 0; j < size; j++) {
    for (let k = starts[j]; k < starts[j + 1]; k++) work[indices[k]] = factor[k];
    let [pivot, terms] = [pivots[j], 0];
    for (let at = lower.starts[j]; at < lower.starts[j + 1]; at++) {
      const i = lower.indices[at];
      const own = mirrors[at];
      const multiple = factor[own] * pivots[i];
      pivot -= multiple * factor[own];
      terms += Math.abs(multiple * factor[own]);
      for (let k = own + 1; k < starts[i + 1]; k++) work[indices[k]] -= multiple * factor[k];
    }
    // Elimination only moves a pivot away from zero. One that has cancelled is rounding, and is kept above that.
    const sign = Math.sign(pivots[j]);
    pivots[j] = sign * Math.max(sign * pivot, sign * pivots[j], 16 * EPSILON * terms);
    for (let k = starts[j]; k < starts[j + 1]; k++) factor[k] = work[indices[k]] / pivots[j];
  }

  return (b) => {
    work.fill(0);
    for (let u = 0; u < columns; u++) work[turns[u]] = b[u];
    for (let j = 0; j < size; j++)
      for (let k = starts[j]; k < starts[j + 1]; k++) work[indices[k]] -= factor[k] * work[j];
    for (let j = size - 1; j >= 0; j--) {
      let total = work[j] / pivots[j];
      for (let k = starts[j]; k < starts[j + 1]; k++) total -= factor[k] * work[indices[k]];
      work[j] = total;
    }
    return tabulate(columns, (u) => work[turns[u]]);
  };
}
