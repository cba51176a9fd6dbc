// A sum of squares of residuals that are affine in the point, each in a few coordinates, has the constant sparse Hessian
// 2·JᵀWJ. A product with that takes a fraction of the work of a sweep through the residuals and back.
import { LONG } from '../linalg/compiled.ts';
import { GrowingRows, type Entries } from '../linalg/growing-rows.ts';
import { constantSparse, type SparseMatrix } from '../linalg/sparse.ts';
import { zeros } from '../linalg/vector.ts';
import { MOST_PER_ROW, type Local } from './operations/operation.ts';
import type { Cell } from './workspace.ts';

/** Entries of the Jacobians, and of the Hessian, which limits the memory that they take. */
const MOST_ENTRIES = 20_000_000;

/** The Jacobians in the point of the cells that have a constant one with short rows, and the row at which each begins. */
function jacobiansOf(cells: readonly Cell[], locals: readonly Local[]) {
  const rows = GrowingRows.identity(cells[0].tangent.length);
  const firsts = new Map([[cells[0], 0]]);
  for (const cell of cells.slice(1)) {
    const { sources, node, tangent } = cell;
    if (sources.some((source) => source && !firsts.has(source))) continue;
    const from = sources.map((source) => source && firsts.get(source));
    if (node.offset !== undefined) {
      firsts.set(cell, (from[0] as number) + node.offset);
      continue;
    }
    const own = locals[cell.slot].jacobian?.();
    const factors = own?.flatMap((entries, k) => (entries && from[k] !== undefined ? { entries, first: from[k] } : []));
    const [first, most] = [rows.count, Math.min(MOST_PER_ROW * tangent.length, MOST_ENTRIES - rows.stored)];
    if (factors && rows.append(tangent.length, factors, rows, most)) firsts.set(cell, first);
  }
  return { rows, firsts };
}

/** 2·JᵀW, where J is so many rows from `first` on, and W gives each of equal parts of them a weight. */
function weightedTranspose(
  { starts, indices, values }: GrowingRows,
  first: number,
  count: number,
  parts: Cell['adjoint'],
): Entries {
  const [begin, end] = [starts[first], starts[first + count]];
  const [across, weights] = [new Int32Array(end - begin), zeros(end - begin)];
  for (let i = 0, k = begin; i < count; i++) {
    const weight = 2 * parts[Math.floor((i * parts.length) / count)];
    for (; k < starts[first + i + 1]; k++) {
      across[k - begin] = i;
      weights[k - begin] = weight * values[k];
    }
  }
  return { down: indices.subarray(begin, end), across, weights };
}

/**
 * The Hessian of some of the `squares`, each weighted by its present adjoint, and which those are.
 * `below` lists the ancestors of some cells in order, from the point on.
 */
export function assembleSquares(
  squares: readonly Cell[],
  below: (cells: readonly Cell[]) => Cell[],
  locals: readonly Local[],
): { hessian: SparseMatrix; assembled: Cell[] } | undefined {
  // A sum of the point's own squares has nothing to gain.
  const long = squares.filter(({ sources: [input] }) => input && input.start > 0 && input.tangent.length >= LONG);
  if (long.length === 0) return undefined;
  const cells = below(long);
  const [size, { rows, firsts }] = [cells[0].tangent.length, jacobiansOf(cells, locals)];
  const assembled = long.filter(({ sources: [input] }) => firsts.has(input as Cell));
  const factors = assembled.map(({ sources, adjoint }) => {
    const [first, count] = [firsts.get(sources[0] as Cell) as number, (sources[0] as Cell).tangent.length];
    return { entries: weightedTranspose(rows, first, count, adjoint), first };
  });
  const hessian = new GrowingRows(size);
  if (assembled.length === 0 || !hessian.append(size, factors, rows, MOST_ENTRIES)) return undefined;
  return { hessian: constantSparse(hessian.toMatrix()), assembled };
}
