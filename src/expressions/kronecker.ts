import { rowIndices } from '../linalg/sparse.ts';
import { timesEntrywise } from './entrywise.ts';
import { entriesAt } from './factors.ts';
import { requireWithin, type Node, type Shape } from './graph.ts';
import { linear } from './operations/linear.ts';
import { isSparse, sparseAt } from './sparse-nodes.ts';
import { indices, picked } from './views.ts';

/** The rows and the columns of the entries that may be other than zero. */
function placesIn(a: Node): Int32Array[] {
  if (isSparse(a)) return [rowIndices(a.pattern), a.pattern.indices];
  return [indices(a.size, (k) => Math.floor(k / a.columns)), indices(a.size, (k) => k % a.columns)];
}

function sparseKronecker(a: Node, b: Node, shape: Shape): Node {
  const [outer, inner] = [a, b].map((factor) => factor.pattern?.indices.length ?? factor.size);
  requireWithin(Math.max(outer * inner, ...shape));
  const [[aDown, aAcross], [bDown, bAcross]] = [a, b].map(placesIn);
  const [p, q] = [indices(outer * inner, (k) => Math.floor(k / inner)), indices(outer * inner, (k) => k % inner)];
  const places = [
    p.map((i, k) => aDown[i] * b.rows + bDown[q[k]]),
    p.map((i, k) => aAcross[i] * b.columns + bAcross[q[k]]),
  ];
  const values = timesEntrywise(picked(entriesAt(a, aDown, aAcross), p), picked(entriesAt(b, bDown, bAcross), q));
  return sparseAt(['kron'], [a, b], shape, places, values);
}

/** In each pass, the matrix whose entry (i, j) is the flat entry `source(i, j)` of `a`. */
function gather(name: string, a: Node, [rows, columns]: Shape, source: (i: number, j: number) => number): Node {
  const size = rows * columns;
  const from = (k: number): number =>
    Math.floor(k / size) * a.size + source(Math.floor((k % size) / columns), k % columns);
  const build = () => linear(a.count * size, [{ weight: 1, from: indices(a.count * size, from) }]);
  return a.graph.apply([name], [a], [rows, columns], build);
}

export function kronecker(a: Node, b: Node): Node {
  const shape: Shape = [a.rows * b.rows, a.columns * b.columns];
  if ((isSparse(a) || isSparse(b)) && a.count === 1 && b.count === 1) return sparseKronecker(a, b, shape);
  return timesEntrywise(
    gather('outer factor', a, shape, (i, j) => Math.floor(i / b.rows) * a.columns + Math.floor(j / b.columns)),
    gather('inner factor', b, shape, (i, j) => (i % b.rows) * b.columns + (j % b.columns)),
  );
}
