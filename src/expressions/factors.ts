// Products of dense matrices: how one is made, how one is recognised, and how some entries are taken without the rest.
import { rowIndices } from '../linalg/sparse.ts';
import { overEdges } from './edges.ts';
import { isVector, requireWithin, type Node, type Shape } from './graph.ts';
import { matrixProduct } from './operations/products.ts';
import { isTranspose, scatter, transposed } from './rearrange.ts';
import { isSparse, lookedUp, sparseAt, type SparseNode } from './sparse-nodes.ts';
import { block, indices, placeOf, spread, view, windowOn, type Placed } from './views.ts';

/** a·b as it stands. */
export function denseProduct(a: Node, b: Node): Node {
  const paired = overEdges(a, b);
  if (paired) return paired;
  const [rows, inner, columns, count] = [a.rows, a.columns, b.columns, Math.max(a.count, b.count)];
  const [left, right] = [a, b].map((factor): Placed => {
    const placed = windowOn(factor);
    return factor.count === count ? placed : { ...placed, starts: new Int32Array(count).fill(placed.starts[0]) };
  });
  const build = () => matrixProduct(left, right, rows, inner, columns, [left.source.fixed, right.source.fixed]);
  return a.graph.apply(['*'], [a, b], [rows, columns], build, {
    inputs: [left.source, right.source],
    cost: count * a.size * columns,
    wide: rows * columns > a.size + b.size ? 1 : undefined,
  });
}

/** A weight beyond this may be what keeps a product from overflowing, so it stays. Ten such still fit a number. */
const MOVABLE = 1e30;

/** a = weight·rest, with multiples taken out from under transposes too. */
export function unscaled(a: Node): { weight: number; rest: Node } {
  let [weight, rest, isTurned] = [1, a, false];
  while (!rest.fixed || rest.wide) {
    const next = rest.label[0] === 'scale' ? weight * rest.label[1] : NaN;
    if (Math.abs(next) < MOVABLE && Math.abs(next) > 1 / MOVABLE) [weight, rest] = [next, rest.operands[0]];
    else if (isTranspose(rest)) [isTurned, rest] = [!isTurned, transposed(rest)];
    else break;
  }
  return { weight, rest: isTurned ? transposed(rest) : rest };
}

/** The operands of `a`, if it is that operation or its transpose; in the second case each is transposed. */
export function operandsOf(a: Node, name: '*' | '.*' | 'add'): { node: Node; operands: Node[] } | undefined {
  const node = isTranspose(a) ? transposed(a) : a;
  if (node.label[0] !== name) return undefined;
  if (node === a) return { node, operands: [...a.operands] };
  const operands = node.operands.map(transposed);
  return { node, operands: name === '*' ? operands.reverse() : operands };
}

/** In pass k, the part of that shape whose first entry is (down[k], across[k]). `a` has one pass, or as many. */
export function partsAt(a: Node, down: Int32Array, across: Int32Array, shape: Shape, steps: Shape = [1, 1]): Node {
  const placed = placeOf(a);
  const starts = down.map((i, k) => placed.starts[k % a.count] + i * placed.down + across[k] * placed.across);
  return view({ source: placed.source, starts, down: placed.down * steps[0], across: placed.across * steps[1] }, shape);
}

/** In pass k, the entry (down[k], across[k]) of a node with one pass. No other entry of a wide product is computed. */
export function entriesAt(a: Node, down: Int32Array, across: Int32Array): Node {
  if (isSparse(a)) return lookedUp(a, down, across);
  if (!a.wide) return partsAt(a, down, across, [1, 1]);
  if (a.remake) return a.remake(a.operands.map((operand) => entriesAt(operand, down, across)));
  if (a.layout) return entriesAt(transposed(a), across, down);
  const [[left, right], first] = [a.operands, new Int32Array(down.length)];
  return denseProduct(partsAt(left, down, first, [1, left.columns]), partsAt(right, first, across, [right.rows, 1]));
}

export const onPatternOf = ({ pattern }: SparseNode, a: Node): Node =>
  a.pattern === pattern ? a.inputs[0] : entriesAt(a, rowIndices(pattern), pattern.indices);

/** A matrix's diagonal as a column, or a vector as a diagonal matrix. */
export function diagonal(a: Node): Node {
  if (a.size === 1) return a;
  const n = isVector(a) ? a.size : Math.min(a.rows, a.columns);
  if (isVector(a) && a.count > 1) return scatter(['diag'], a, [n, n], (k) => k * (n + 1));
  if (!isVector(a) && (a.count > 1 || !(isSparse(a) || a.wide))) {
    const placed = placeOf(a);
    return view({ ...placed, down: placed.down + placed.across }, [n, 1]);
  }
  requireWithin(n);
  const each = indices(n, (k) => k);
  if (isVector(a)) return sparseAt(['diag'], [a], [n, n], [each, each], block(a, 0, [1, 1], n));
  return block(spread(entriesAt(a, each, each), n), 0, [n, 1]);
}
