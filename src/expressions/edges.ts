// Inner products of pairs of one matrix's columns, or of its rows, such as dot(X[:, i], X[:, j]) over a graph's edges.
// The gradient of their weighted sum is the product of X with the weighted adjacency matrix, and so is a Hessian product.
// Without this, the benchmark's max-cut-800, written as a loop over its edges, takes 4.6 times as long.
import { addSparseProduct, compress, constantSparse } from '../linalg/sparse.ts';
import { zeros, type Vector } from '../linalg/vector.ts';
import { lengthOf, type Node } from './graph.ts';
import type { Operation } from './operations/operation.ts';
import { stridedProduct } from './operations/strided-product.ts';
import { block, indices, placeOf } from './views.ts';

/** The matrix has `nodes` vectors of `width` entries: its columns, or else its rows. Edge k joins ends[k] and ends[k + count]. */
function edgeProducts(ends: Int32Array, nodes: number, width: number, inColumns: boolean): Operation {
  const count = ends.length / 2;
  const [starts, step] = inColumns ? [ends, nodes] : [ends.map((node) => node * width), 1];
  const result = { starts: indices(count, (k) => k), down: 0, across: 0 };
  const row = { starts: starts.subarray(0, count), down: 0, across: step };
  const column = { starts: starts.subarray(count), down: step, across: 0 };
  const times = stridedProduct(result, row, column, 1, width, 1);
  function bothWays(out: Vector, a: Vector, b: Vector): Vector {
    times(out, a, b);
    times(out, b, a);
    return out;
  }
  const others = indices(ends.length, (k) => ends[(k + count) % ends.length]);
  const { pattern, slots } = compress(nodes, nodes, ends, others);
  function adjacency(weights: Vector): (out: Vector, x: Vector) => void {
    const matrix = { ...pattern, values: zeros(pattern.indices.length) };
    for (let k = 0; k < slots.length; k++) matrix.values[slots[k]] += weights[k % count];
    const kept = constantSparse(matrix);
    return (out, x) => addSparseProduct(out, 1, kept, x, width, inColumns);
  }
  return ([x]) => {
    const value = zeros(count);
    times(value, x, x);
    return {
      value,
      push: ([dx], out) => dx && bothWays(out, dx, x),
      pull: (adjoint, [out]) => out && adjacency(adjoint)(out, x),
      curve(adjoint) {
        const add = adjacency(adjoint);
        return ([dx], [out]) => dx && out && add(out, dx);
      },
    };
  };
}

/** row·column in each pass, if the two lie in one matrix in that way, and the passes are no fewer than half its vectors. */
export function overEdges(row: Node, column: Node): Node | undefined {
  const { count, size: width } = row;
  if (row.rows > 1 || column.columns > 1 || count === 1 || column.count !== count) return undefined;
  const [left, right] = [placeOf(row), placeOf(column)];
  const { source, across: step } = left;
  if (source !== right.source || step !== right.down || step === 0) return undefined;
  // A sum of squares joins no two vectors.
  if (left.starts.every((start, k) => start === right.starts[k])) return undefined;
  const starts = indices(2 * count, (k) => (k < count ? left.starts[k] : right.starts[k - count]));
  const least = starts.reduce((a, b) => Math.min(a, b));
  const most = starts.reduce((a, b) => Math.max(a, b));
  const inColumns = step > 1;
  const nodes = inColumns ? step : (most - least) / width + 1;
  const first = Math.min(least, lengthOf(source) - nodes * width);
  const fits = inColumns ? first >= 0 && most - first < nodes : starts.every((start) => (start - first) % width === 0);
  if (!fits || nodes > 2 * count) return undefined;
  const ends = starts.map((start) => (start - first) / (inColumns ? 1 : width));
  const traits = { inputs: [block(source, first, [nodes * width, 1])], cost: count * width };
  return row.graph.apply(['*'], [row, column], [1, 1], () => edgeProducts(ends, nodes, width, inColumns), traits);
}
